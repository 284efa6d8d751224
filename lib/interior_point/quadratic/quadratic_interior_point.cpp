#include "interior_point/quadratic/quadratic_interior_point.hpp"

#include "interior_point/quadratic/path_following.hpp"
#include "interior_point/quadratic/proof_search.hpp"

namespace saddle::internal {
namespace {

// For all attempts together. One that stalls ends long before.
constexpr int quadratic_iteration_limit = 1000;

// Multiples of the usual regularization, for the attempts after the first.
constexpr double cautions[] = {1e3, 1e-3};

class QuadraticInteriorPoint final : public QuadraticMethod {
 public:
  QuadraticInteriorPoint(const QuadraticProgram& problem, Context& context, Persistence persistence)
      : problem_(problem), context_(context), persistence_(persistence), path_(problem, context) {}

  void run(const Point* start, Monitor& monitor) override {
    monitor.allow_iterations(quadratic_iteration_limit);
    if (start != nullptr) path_.run(start, monitor);
    if (!monitor.finished()) path_.run(nullptr, monitor);
    if (monitor.finished() || persistence_ == Persistence::one_attempt) return;

    quadratic::seek_proof(problem_, context_, monitor);
    for (const double caution : cautions) {
      if (monitor.finished()) return;
      context_.log("Starting again with another regularization.");
      path_.run(nullptr, monitor, caution);
    }
  }

  void reload(bool matrices) override { path_.reload(matrices); }

 private:
  const QuadraticProgram& problem_;
  Context& context_;
  Persistence persistence_;
  quadratic::PathFollowing path_;
};

}  // namespace

std::unique_ptr<QuadraticMethod> make_quadratic_interior_point(const QuadraticProgram& standard,
                                                               Context& context,
                                                               Persistence persistence) {
  return std::make_unique<QuadraticInteriorPoint>(standard, context, persistence);
}

}  // namespace saddle::internal
