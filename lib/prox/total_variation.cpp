// One-dimensional total variation, by Johnson's (2013) dynamic program: exact, in linear time.
//
// Let cₖ(b) be the least cost of the first k entries given xₖ = b. Its derivative is piecewise
// linear and increasing, and c′ₖ(b) = b − vₖ + clamp(c′ₖ₋₁(b), −λ, λ). Clamping removes knots from
// both ends and adds one at each, so the knots live in a double-ended queue. Going back, xₖ is
// xₖ₊₁ clamped to the interval where |c′ₖ| ≤ λ.
#include "prox/common.hpp"

namespace saddle::internal {
namespace {

class TotalVariation final : public BlockFunction {
 public:
  explicit TotalVariation(double weight) : weight_(weight) {}

  void prepare(const BlockSettings& settings) override {
    knots_.resize(2 * settings.size);
    upper_.resize(settings.size);
  }

  void prox(ConstVectorView v, double step, VectorView x) override {
    const Index n = v.size();
    if (n == 0) return;
    // The answer is flat for any larger λ, which would only swamp v in rounding.
    const double lambda = std::min(step * weight_, (v.array() - v.mean()).abs().sum());
    front_ = back_ = n;
    for (Index k = 0; k + 1 < n; ++k) {
      const double edge = k == 0 ? 0 : lambda;
      const Line left = piece_from_left({1, -v[k] - edge}, -lambda);
      const Line right = piece_from_right({1, -v[k] + edge}, lambda);
      x[k] = left.reaches(-lambda);
      upper_[k] = right.reaches(lambda);
      knots_[--front_] = {x[k], {left.slope, left.intercept + lambda}};
      knots_[back_++] = {upper_[k], {-right.slope, lambda - right.intercept}};
    }
    x[n - 1] = piece_from_left({1, -v[n - 1] - lambda}, 0).reaches(0);
    for (Index k = n - 2; k >= 0; --k) x[k] = std::min(std::max(x[k + 1], x[k]), upper_[k]);
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    const Index steps = std::max<Index>(x.size() - 1, 0);
    return weight_ * (x.tail(steps) - x.head(steps)).lpNorm<1>();
  }

  double recession(VectorView d) override { return value(d); }

 private:
  struct Line {
    [[nodiscard]] double at(double b) const { return slope * b + intercept; }
    [[nodiscard]] double reaches(double level) const { return (level - intercept) / slope; }
    double slope;
    double intercept;
  };

  struct Knot {
    double position;
    Line change;  // from the piece on its left to the piece on its right
  };

  // Each finds the piece on which the derivative reaches `level`, dropping the knots on the way.
  Line piece_from_left(Line piece, double level) {
    for (; front_ < back_ && piece.at(knots_[front_].position) < level; ++front_) {
      piece.slope += knots_[front_].change.slope;
      piece.intercept += knots_[front_].change.intercept;
    }
    return piece;
  }

  Line piece_from_right(Line piece, double level) {
    for (; front_ < back_ && piece.at(knots_[back_ - 1].position) > level; --back_) {
      piece.slope -= knots_[back_ - 1].change.slope;
      piece.intercept -= knots_[back_ - 1].change.intercept;
    }
    return piece;
  }

  double weight_;
  std::vector<Knot> knots_;
  Index front_ = 0;
  Index back_ = 0;
  Vector upper_;
};

}  // namespace
}  // namespace saddle::internal

saddle::Function saddle::functions::total_variation(double weight) {
  return internal::TotalVariation(internal::nonnegative(weight, "total_variation's weight"));
}
