#include "solver/convex/methods.hpp"

#include "admm/conic/driver.hpp"
#include "interior_point/conic/cone_interior_point.hpp"
#include "interior_point/quadratic/path_following.hpp"
#include "multipliers/quadratic/proximal_multipliers.hpp"
#include "pdhg/driver.hpp"
#include "solver/blocks/admm.hpp"
#include "solver/session.hpp"
#include "solver/smooth_methods.hpp"

namespace saddle::internal {
namespace {

using Maker = std::unique_ptr<ConvexMethod> (*)(const ScaledProgram&, Context&);

struct ConvexEntry {
  Method method;
  Maker without_cones;
  Maker with_cones;  // null if it takes none
};

constexpr ConvexEntry convex_methods[] = {
    {Method::interior_point, make_quadratic_interior_point, make_cone_interior_point},
    {Method::admm, make_convex_admm, make_convex_admm},
    {Method::augmented_lagrangian, make_proximal_multipliers, nullptr},
    {Method::pdhg, make_pdhg, nullptr}};

constexpr Method smooth_methods_for_qps[] = {Method::newton,
                                             Method::uzawa,
                                             Method::lbfgs,
                                             Method::bfgs,
                                             Method::dfp,
                                             Method::conjugate_gradient,
                                             Method::gradient_descent,
                                             Method::proximal_gradient};

class SmoothAdapter final : public ConvexMethod {
 public:
  SmoothAdapter(Method method, const QuadraticProgram& qp, Context& context)
      : qp_(qp),
        evaluator_(as_nonlinear(qp), &context),
        method_(make_nonlinear_method(method, evaluator_, context, true)) {}

  void run(const Point* start, Monitor& monitor, int /*variant*/) override {
    method_->run(smooth_start(evaluator_, start), monitor);
  }

  void reload(bool matrices) override {
    evaluator_.set_bounds(qp_.l, qp_.u, qp_.lb, qp_.ub);
    if (matrices) evaluator_.set_linear_rows(qp_.A);
  }

 private:
  const QuadraticProgram& qp_;
  Evaluator evaluator_;
  std::unique_ptr<NonlinearMethod> method_;
};

bool takes(Method method, const ConicForm& form) {
  for (const ConvexEntry& entry : convex_methods) {
    if (entry.method == method) return form.cones.empty() || entry.with_cones != nullptr;
  }
  if (method == Method::simplex) return is_linear_program(form);
  if (!form.cones.empty() || form.q.size() == 0) return false;
  if (method == Method::uzawa && !(form.P.diagonal().array() > 0).all()) return false;
  return suits(method, shape_of(form));
}

}  // namespace

bool is_linear_program(const ConicForm& form) {
  return form.cones.empty() && (form.P.coeffs() == 0).all();
}

bool needs_another_run(Monitor& monitor) {
  return !monitor.has_ray() && !monitor.best().optimal() && monitor.resume();
}

bool is_convex_method(Method method) {
  return std::ranges::count(convex_methods, method, &ConvexEntry::method) > 0;
}

Method select_convex_method(Method requested, const ConicForm& form) {
  if (requested == Method::automatic) return convex_methods[0].method;
  if (takes(requested, form)) return requested;
  std::vector<Method> able;
  for (const ConvexEntry& entry : convex_methods) able.push_back(entry.method);
  able.push_back(Method::simplex);
  able.insert(able.end(), std::begin(smooth_methods_for_qps), std::end(smooth_methods_for_qps));
  std::erase_if(able, [&](Method method) { return !takes(method, form); });
  refuse_method(requested, form.cones.empty() ? "this quadratic program" : "a cone program", able);
}

std::unique_ptr<ConvexMethod> make_convex_method(Method method, const ScaledProgram& program,
                                                 Context& context) {
  if (method == Method::admm && program.form().partition != nullptr) {
    return by_blocks::make_admm(program, context);
  }
  for (const auto& [name, without_cones, with_cones] : convex_methods) {
    if (name == method)
      return (program.form().cones.empty() ? without_cones : with_cones)(program, context);
  }
  return std::make_unique<SmoothAdapter>(method, program.form(), context);
}

}  // namespace saddle::internal
