#include "interior_point/quadratic/quadratic_interior_point.hpp"

#include "interior_point/quadratic/path_following.hpp"

namespace saddle::internal {
namespace {

class QuadraticInteriorPoint final : public QuadraticMethod {
 public:
  QuadraticInteriorPoint(const QuadraticProgram& problem, Context& context)
      : path_(problem, context) {}

  void run(const Point* start, Monitor& monitor) override {
    monitor.allow_iterations(500);
    if (start != nullptr) path_.run(start, monitor);
    if (!monitor.finished()) path_.run(nullptr, monitor);
  }

  void reload(bool matrices) override { path_.reload(matrices); }

 private:
  quadratic::PathFollowing path_;
};

}  // namespace

std::unique_ptr<QuadraticMethod> make_quadratic_interior_point(const QuadraticProgram& standard,
                                                               Context& context) {
  return std::make_unique<QuadraticInteriorPoint>(standard, context);
}

}  // namespace saddle::internal
