#include "kkt/natural_penalty.hpp"

#include <algorithm>
#include <cmath>

namespace saddle::internal {
namespace {

/// The geometric mean of magnitudes, which a few huge bounds or costs do not sway.
class TypicalSize {
 public:
  void add(double value) {
    if (value == 0 || std::isinf(value)) return;
    exponents_ += std::ilogb(value);
    ++count_;
  }
  void add(const Vector& values) {
    for (const double value : values) add(value);
  }
  [[nodiscard]] double value_or(double otherwise) const {
    return count_ == 0 ? otherwise : std::exp2(exponents_ / count_);
  }

 private:
  double exponents_ = 0;
  double count_ = 0;
};

/// Data that suggests a ratio beyond this, either way, is more likely misleading than right.
constexpr double most_lopsided = 1e6;

}  // namespace

double natural_penalty(const QuadraticProgram& problem) {
  TypicalSize bound;
  for (const Vector* bounds : {&problem.l, &problem.u, &problem.lb, &problem.ub}) {
    bound.add(*bounds);
  }
  TypicalSize cost;
  cost.add(problem.q);
  TypicalSize curvature;
  for (Index j = 0; j < problem.P.cols(); ++j) curvature.add(problem.P.coeff(j, j));

  const double ratio = std::max(cost.value_or(0) / bound.value_or(1), curvature.value_or(0));
  return ratio == 0 ? 1 : std::clamp(ratio, 1 / most_lopsided, most_lopsided);
}

}  // namespace saddle::internal
