// Indicators of convex sets, whose proximal operator is the projection.
#include "core/validation.hpp"
#include "prox/common.hpp"

namespace saddle::internal {
namespace {

// Bounds is a double for all entries, or a Vector with one for each.
template <class Bounds>
class BoxSet final : public Entrywise<BoxSet<Bounds>> {
 public:
  BoxSet(Bounds lower, Bounds upper) : lower_(std::move(lower)), upper_(std::move(upper)) {
    for (Index i = 0; i < BoxSet::size().value_or(1); ++i) {
      if (!(low(i) <= high(i) && low(i) < infinity && high(i) > -infinity)) {
        refuse("box's entry {} has the bounds [{}, {}], which hold no number", i, low(i), high(i));
      }
    }
  }

  [[nodiscard]] std::optional<Index> size() const override {
    if constexpr (std::is_same_v<Bounds, Vector>) return lower_.size();
    return std::nullopt;
  }

  [[nodiscard]] double prox_entry(Index i, double v, double /*step*/) const {
    return std::clamp(v, low(i), high(i));
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    return (x.array() >= array_of(lower_) && x.array() <= array_of(upper_)).all() ? 0 : infinity;
  }

  double domain_support(VectorView y) override {
    double sum = 0;
    for (Index i = 0; i < y.size(); ++i) {
      const double bound = y[i] > 0 ? high(i) : low(i);
      if (std::isinf(bound)) y[i] = 0;
      if (y[i] != 0) sum += y[i] * bound;
    }
    return sum;
  }

  double recession(VectorView d) override {
    for (Index i = 0; i < d.size(); ++i) {
      if (std::isfinite(d[i] > 0 ? high(i) : low(i))) d[i] = 0;
    }
    return 0;
  }

 private:
  static double array_of(double bound) { return bound; }
  static auto array_of(const Vector& bounds) { return bounds.array(); }
  [[nodiscard]] double low(Index i) const { return entry_of(lower_, i); }
  [[nodiscard]] double high(Index i) const { return entry_of(upper_, i); }

  Bounds lower_;
  Bounds upper_;
};

class BallSet final : public BlockFunction {
 public:
  explicit BallSet(double radius) : radius_(radius) {}

  void prox(ConstVectorView v, double /*step*/, VectorView x) override {
    const double length = v.norm();
    x = (length > radius_ ? radius_ / length : 1) * v;
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    return indicator_value(x.norm() - radius_, radius_);
  }

  double domain_support(VectorView y) override { return radius_ * y.norm(); }

 private:
  double radius_;
};

class SimplexSet final : public BlockFunction {
 public:
  explicit SimplexSet(double total) : total_(total) {}

  void prox(ConstVectorView v, double /*step*/, VectorView x) override {
    if (v.size() == 0) return;
    x = v.array() - v.maxCoeff();  // so that a large v cannot swamp the total
    x = (x.array() - water_level(x, total_)).max(0);
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    return (x.array() >= 0).all() ? indicator_value(std::abs(x.sum() - total_), total_) : infinity;
  }

  double domain_support(VectorView y) override { return y.size() == 0 ? 0 : total_ * y.maxCoeff(); }

 private:
  double total_;
};

class HalfSpace final : public BlockFunction {
 public:
  HalfSpace(const Vector& a, double b) : normal_(a / a.blueNorm()), offset_(b / a.blueNorm()) {}

  [[nodiscard]] std::optional<Index> size() const override { return normal_.size(); }

  void prox(ConstVectorView v, double /*step*/, VectorView x) override {
    x = v;
    // The second pass removes the rounding error of a long first one.
    for (int pass = 0; pass < 2; ++pass) x -= std::max(normal_.dot(x) - offset_, 0.0) * normal_;
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    return indicator_value(normal_.dot(x) - offset_, normal_.cwiseProduct(x).lpNorm<1>());
  }

  double domain_support(VectorView y) override {
    const double multiple = std::max(normal_.dot(y), 0.0);
    y = multiple * normal_;
    return multiple * offset_;
  }

  double recession(VectorView d) override {
    d -= std::max(normal_.dot(d), 0.0) * normal_;
    return 0;
  }

 private:
  Vector normal_;
  double offset_;
};

class ProjectedSet final : public BlockFunction {
 public:
  using Projection = std::function<void(ConstVectorView, VectorView)>;

  explicit ProjectedSet(Projection project) : project_(std::move(project)) {}

  void prepare(const BlockSettings& settings) override { nearest_.resize(settings.size); }

  void prox(ConstVectorView v, double /*step*/, VectorView x) override { project_(v, x); }

  [[nodiscard]] double value(ConstVectorView x) const override {
    nearest_.resize(x.size());
    project_(x, nearest_);
    return indicator_value((x - nearest_).norm(), x.norm());
  }

  // A point far along y projects to where a normal close to y supports the set.
  double domain_support(VectorView y) override {
    constexpr double far = 1e11;
    y *= far;
    project_(y, nearest_);
    const double rounding = 4 * std::numeric_limits<double>::epsilon() * y.norm();
    y = (y - nearest_) / far;
    return y.dot(nearest_) + rounding * (y.norm() + nearest_.norm() / far);
  }

 private:
  Projection project_;
  mutable Vector nearest_;
};

}  // namespace
}  // namespace saddle::internal

namespace saddle::functions {

using namespace internal;

Function box(double lower, double upper) {
  const auto bound = [](double b) { return std::abs(b) >= infinite_bound ? b * infinity : b; };
  return BoxSet(bound(lower), bound(upper));
}

Function box(const Vector& lower, const Vector& upper) {
  const Index size = std::max(lower.size(), upper.size());
  if (size == 0) return {};
  return BoxSet(checked_bounds(lower, size, -infinity, "box's lower"),
                checked_bounds(upper, size, infinity, "box's upper"));
}

Function equal_to(const Vector& point) {
  return BoxSet(checked_vector(point, point.size(), "equal_to's point"), point);
}

Function ball(double radius) { return BallSet(nonnegative(radius, "ball's radius")); }

Function simplex(double total) { return SimplexSet(nonnegative(total, "simplex's total")); }

Function half_space(const Vector& a, double b) {
  if (checked_vector(a, a.size(), "half_space's a").isZero(0)) {
    refuse("half_space's a is zero; it needs a nonzero entry");
  }
  if (!std::isfinite(b)) refuse("half_space's b is {}; it must be finite", b);
  return HalfSpace(a, b);
}

Function indicator(std::function<void(ConstVectorView v, VectorView x)> project) {
  if (!project) refuse("indicator needs a projection to call");
  return ProjectedSet(std::move(project));
}

}  // namespace saddle::functions
