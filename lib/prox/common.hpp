// What the built-in functions share.
#pragma once

#include <cmath>
#include <memory>
#include <string_view>

#include "core/error.hpp"
#include "saddle/functions.hpp"

namespace saddle::internal {

/// Workspace or a cache, built on demand. A copy starts empty, so copying a function stays cheap.
template <class T>
class Scratch {
 public:
  Scratch() = default;
  Scratch(const Scratch& /*other*/) {}
  Scratch& operator=(const Scratch&) = delete;

  /// Builds it from the arguments, unless it is there.
  template <class... Args>
  T& get(Args&&... args) const {
    if (!item_) item_ = std::make_unique<T>(std::forward<Args>(args)...);
    return *item_;
  }

  explicit operator bool() const { return static_cast<bool>(item_); }
  T* operator->() const { return item_.get(); }

 private:
  mutable std::unique_ptr<T> item_;
};

/// A sum over the entries, whose operators follow from `Derived::prox_entry(index, v, step)`.
template <class Derived>
class Entrywise : public BlockFunction {
 public:
  [[nodiscard]] bool acts_by_entry() const final { return true; }

  void prox(ConstVectorView v, double step, VectorView x) final {
    const auto& self = static_cast<const Derived&>(*this);
    for (Index i = 0; i < v.size(); ++i) x[i] = self.prox_entry(i, v[i], step);
  }

  void prox_by_entry(ConstVectorView v, ConstVectorView steps, VectorView x) final {
    const auto& self = static_cast<const Derived&>(*this);
    for (Index i = 0; i < v.size(); ++i) x[i] = self.prox_entry(i, v[i], steps[i]);
  }
};

/// The value of a set's indicator, which forgives the rounding of a projection.
[[nodiscard]] inline double indicator_value(double violation, double terms) {
  constexpr double rounding = 1e-9;
  return violation <= rounding * (1 + terms) ? 0 : infinity;
}

/// Of a parameter that is one number for all entries, or one for each.
[[nodiscard]] inline double entry_of(double common, Index /*i*/) { return common; }
[[nodiscard]] inline double entry_of(const Vector& each, Index i) { return each[i]; }

[[nodiscard]] inline bool same_bits(ConstVectorView a, ConstVectorView b) {
  return a.size() == b.size() && a == b;
}

inline double nonnegative(double value, std::string_view name) {
  if (!(value >= 0 && std::isfinite(value))) {
    refuse("{} is {}; it must be a finite number, 0 or more", name, value);
  }
  return value;
}

inline double positive(double value, std::string_view name) {
  if (!(value > 0 && std::isfinite(value))) {
    refuse("{} is {}; it must be a positive, finite number", name, value);
  }
  return value;
}

/// The level at which the parts of v above it add up to `total`, by Michelot's (1986) iteration:
/// Newton's method on a convex, piecewise linear equation, so the count above only falls.
template <class Entries>
[[nodiscard]] double water_level(const Entries& v, double total) {
  double level = v.maxCoeff() - total;
  for (Index before = v.size() + 1;;) {
    double excess = -total;
    Index count = 0;
    for (Index i = 0; i < v.size(); ++i) {
      const bool above = v[i] > level;
      excess += above ? v[i] - level : 0;
      count += above ? 1 : 0;
    }
    if (count == 0 || count >= before) return level;
    level += excess / static_cast<double>(count);
    before = count;
  }
}

}  // namespace saddle::internal
