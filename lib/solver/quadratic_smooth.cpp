#include "solver/quadratic_smooth.hpp"

#include "solver/smooth_methods.hpp"

namespace saddle::internal {
namespace {

class SmoothQuadraticMethod final : public QuadraticMethod {
 public:
  SmoothQuadraticMethod(Method method, const QuadraticProgram& standard, Context& context)
      : problem_(standard),
        evaluator_(as_nonlinear(standard), &context),
        method_(make_nonlinear_method(method, evaluator_, context, true)) {}

  void run(const Point* start, Monitor& monitor) override {
    method_->run(smooth_start(evaluator_, start), monitor);
  }

  void reload(bool matrices) override {
    evaluator_.set_bounds(problem_.l, problem_.u, problem_.lb, problem_.ub);
    if (matrices) evaluator_.set_linear_rows(problem_.A);
  }

 private:
  const QuadraticProgram& problem_;
  Evaluator evaluator_;
  std::unique_ptr<NonlinearMethod> method_;
};

}  // namespace

bool smooth_method_suits(Method method, const QuadraticProgram& standard) {
  if (method == Method::interior_point || method == Method::augmented_lagrangian) return false;
  if (method == Method::uzawa && !(standard.P.diagonal().array() > 0).all()) return false;
  return standard.q.size() > 0 && suits(method, shape_of(standard));
}

std::unique_ptr<QuadraticMethod> make_smooth_method(Method method, const QuadraticProgram& standard,
                                                    Context& context) {
  return std::make_unique<SmoothQuadraticMethod>(method, standard, context);
}

}  // namespace saddle::internal
