// x is the proximal point of v exactly when s = (v − x)/step is a subgradient at x. So every
// property follows from one inequality, f(w) ≥ f(x) + sᵀ(w − x), tried between proximal points.
#include <array>
#include <random>
#include <tuple>

#include "prox/common.hpp"

namespace saddle::internal {
namespace {

constexpr std::array check_steps{1.0, 0.03, 20.0, 0.4};
constexpr std::array check_magnitudes{1.0, 0.1, 10.0};

// Near points show an error in the slope that curvature would hide between far ones.
constexpr double nearby_fraction = 1e-2;

class ProxChecker {
 public:
  ProxChecker(Function function, Index size, const ProxCheckOptions& options)
      : f_(std::move(function)), size_(size), options_(options), random_(options.seed) {
    f_->prepare({.size = size});
  }

  ProxCheck run() {
    Sample previous = sample(random_vector(options_.scale), 1);
    for (int trial = 0; trial < options_.trials && check_.passed; ++trial) {
      // Steps change seldom, as in a solve, since each change may cost a factorization.
      const double step = check_steps[trial * check_steps.size() / options_.trials];
      const double magnitude = options_.scale * check_magnitudes[trial % check_magnitudes.size()];
      Sample here = sample(random_vector(magnitude), step);
      compare(here, sample(here.v + random_vector(nearby_fraction * magnitude), step));
      compare(here, previous);
      check_directions(here);
      if (f_->acts_by_entry()) check_entries(here, previous);
      previous = std::move(here);
    }
    return check_;
  }

 private:
  struct Sample {
    Vector v;
    double step;
    Vector x;
    Vector subgradient{};
    double value = 0;
    ProxError error{};
  };

  Vector random_vector(double magnitude) {
    std::normal_distribution<double> normal(0, magnitude);
    Vector v(size_);
    for (double& entry : v) entry = normal(random_);
    return v;
  }

  void fail(const Sample& at, std::string message) {
    if (check_.passed) check_ = {false, std::move(message), at.v, at.step};
  }

  Sample sample(Vector v, double step) {
    Sample s{std::move(v), step, Vector::Constant(size_, std::nan(""))};
    s.error = f_->approximate_prox(s.v, step, s.x, {});
    if (!s.x.allFinite()) fail(s, "prox left an entry of x unset, or not finite");
    s.subgradient = (s.v - s.x) / step;
    s.value = f_->value(s.x);
    if (!std::isfinite(s.value)) {
      fail(s, fmt::format("value is {} at a point that prox returned; it must be finite there, "
                          "rounding included",
                          s.value));
    }
    return s;
  }

  void compare(const Sample& a, const Sample& b) {
    check_subgradient(a, b);
    check_subgradient(b, a);
  }

  void check_subgradient(const Sample& at, const Sample& other) {
    const Vector move = other.x - at.x;
    const double shortfall = at.value + at.subgradient.dot(move) - other.value;
    const double terms = std::abs(at.value) + std::abs(other.value) +
                         at.subgradient.norm() * (at.x.norm() + other.x.norm()) +
                         at.v.norm() / at.step * move.norm();
    const double admitted = at.error.gap + at.error.residual * move.lpNorm<1>();
    if (shortfall <= admitted + options_.tolerance * terms) return;
    fail(at, fmt::format("(v - x)/step is not a subgradient of value at x = prox(v, step = {}): "
                         "its tangent lies {:.3g} above the function at another point. prox must "
                         "minimize value(x) + |x - v|^2/(2 step), for a convex value",
                         at.step, shortfall));
  }

  // Entries taken in turn from two samples must land as they did there.
  void check_entries(const Sample& even, const Sample& odd) {
    Vector v(size_), steps(size_), expected(size_), x(size_);
    for (Index i = 0; i < size_; ++i) {
      const Sample& source = i % 2 == 0 ? even : odd;
      std::tie(v[i], steps[i], expected[i]) = std::tie(source.v[i], source.step, source.x[i]);
    }
    f_->prox_by_entry(v, steps, x);
    if (!((x - expected).norm() <= options_.tolerance * (v.norm() + expected.norm()))) {
      fail(even, "acts_by_entry is true, but prox_by_entry does not agree with prox in each entry");
    }
  }

  void check_directions(const Sample& at) {
    Vector y = random_vector(1);
    const double support = f_->domain_support(y);
    if (!(y.dot(at.x) <= support + options_.tolerance * (1 + at.x.norm()) * (1 + y.norm()))) {
      fail(at, fmt::format("domain_support returned {:.6g}, but a point that prox returned has "
                           "y'x = {:.6g}",
                           support, y.dot(at.x)));
    }
    Vector d = random_vector(1);
    const double slope = f_->recession(d);
    const double terms = (at.v.norm() + at.x.norm()) / at.step * (1 + d.norm());
    const double admitted = at.error.residual * d.lpNorm<1>() + options_.tolerance * terms;
    if (!(at.subgradient.dot(d) <= slope + admitted)) {
      fail(at,
           fmt::format("recession returned {:.6g}, but the slope along d already reaches {:.6g}",
                       slope, at.subgradient.dot(d)));
    }
  }

  Function f_;
  Index size_;
  ProxCheckOptions options_;
  std::mt19937_64 random_;
  ProxCheck check_;
};

}  // namespace
}  // namespace saddle::internal

saddle::ProxCheck saddle::check_prox(const Function& function, Index size,
                                     const ProxCheckOptions& options) {
  using namespace internal;
  if (size < 1 || function->size().value_or(size) != size) {
    refuse("check_prox's size is {}; it must be positive, and the function's own if it has one",
           size);
  }
  if (options.trials < 1) refuse("trials is {}; it must be 1 or more", options.trials);
  positive(options.scale, "scale");
  nonnegative(options.tolerance, "tolerance");
  return ProxChecker(function, size, options).run();
}
