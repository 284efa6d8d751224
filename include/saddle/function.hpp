// Convex functions that are known by their proximal operators: the blocks of a separable problem.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <utility>

#include "saddle/options/factorization.hpp"
#include "saddle/result.hpp"
#include "saddle/types.hpp"

namespace saddle {

/// What a function is told before each solve.
struct BlockSettings {
  Index size = 0;                  ///< the length of every vector that it will be given
  int threads = 1;                 ///< that it may use itself; the bits must not depend on it
  double time_limit = infinity;    ///< seconds from now
  double memory_limit = infinity;  ///< bytes that a factor may take
  std::stop_token stop{};
  FactorizationOptions factorization{};
};

/// How far x is from the proximal point of v: some s within `residual` of (v − x)/step, in every
/// entry, has f(w) ≥ f(x) + sᵀ(w − x) − `gap` for all w.
///
/// A gradient method reports the largest entry of its gradient as `residual`; a dual method
/// reports its duality gap as `gap`.
struct ProxError {
  double residual = 0;
  double gap = 0;
};

/// A closed convex function. Derive from it, and define at least `prox` and `value`.
///
/// Each block of each solve works on its own copy, from one thread at a time, so a function may
/// keep factors and warm starts without locks. Hold large data through a shared pointer to const.
class BlockFunction {
 public:
  virtual ~BlockFunction() = default;

  /// Sets x to the minimizer of f(x) + ‖x − v‖²/(2·step), or to NaN if f is nowhere finite.
  /// The step is positive and seldom changes. v and x never overlap.
  virtual void prox(ConstVectorView v, double step, VectorView x) = 0;

  /// f(x), which must be finite wherever `prox` lands, rounding included. Where x breaks a
  /// constraint of f, return infinity or ignore the constraint.
  [[nodiscard]] virtual double value(ConstVectorView x) const = 0;

  /// The number of variables, if only one number will do.
  [[nodiscard]] virtual std::optional<Index> size() const { return std::nullopt; }

  /// Called before each solve: the place to allocate. It should keep what earlier solves cached.
  virtual void prepare(const BlockSettings& /*settings*/) {}

  /// What the solvers call. An iterative operator overrides it to stop once its error is within
  /// `wanted`, or it can get no closer, or time is up, and returns the error that is left.
  virtual ProxError approximate_prox(ConstVectorView v, double step, VectorView x,
                                     ProxError /*wanted*/) {
    prox(v, step, x);
    return {};
  }

  /// A sum of functions of single entries may say so, and define `prox_by_entry`: the exact `prox`
  /// with a step for each entry. Saddle can then undo bad scaling in the matrices around it.
  [[nodiscard]] virtual bool acts_by_entry() const { return false; }
  virtual void prox_by_entry(ConstVectorView /*v*/, ConstVectorView /*steps*/, VectorView x) {
    x.setConstant(std::numeric_limits<double>::quiet_NaN());
  }

  /// For proofs of infeasibility. Moves y, as little as it can, to where sup{yᵀx : f(x) < ∞} is
  /// finite, and returns that supremum or more. The default is true of every function.
  virtual double domain_support(VectorView y) {
    y.setZero();
    return 0;
  }

  /// For proofs of unboundedness. Moves d, as little as it can, to where the slope
  /// lim f(x + td)/t is finite, and returns that slope or more. The default is always true.
  virtual double recession(VectorView d) {
    d.setZero();
    return 0;
  }

  /// Adds the factorizations and solves since `prepare` to a total.
  virtual void add_statistics(Statistics& /*total*/) const {}
};

/// Any BlockFunction, as a plain value: a copy is independent of the original.
/// saddle/functions.hpp has the built-in ones.
class Function {
 public:
  using Prox = std::function<void(ConstVectorView v, double step, VectorView x)>;
  using Value = std::function<double(ConstVectorView x)>;

  /// The zero function.
  Function() = default;

  /// From a copyable class of your own.
  template <std::derived_from<BlockFunction> Derived>
  Function(Derived function)
      : function_(std::make_unique<Derived>(std::move(function))),
        clone_([](const BlockFunction& original) -> std::unique_ptr<BlockFunction> {
          return std::make_unique<Derived>(static_cast<const Derived&>(original));
        }) {}

  /// From two lambdas, with the contracts of BlockFunction's `prox` and `value`.
  Function(Prox prox, Value value);

  Function(const Function& other);
  Function& operator=(const Function& other);
  Function(Function&&) noexcept = default;
  Function& operator=(Function&&) noexcept = default;
  ~Function() = default;

  /// Whether this is the default, zero function.
  [[nodiscard]] bool absent() const { return !function_; }

  /// The proximal point of v, and the value at x. Both check their arguments.
  [[nodiscard]] Vector prox(ConstVectorView v, double step = 1);
  [[nodiscard]] double value(ConstVectorView x) const;

  /// The function itself, unchecked. Call its `prepare` first.
  [[nodiscard]] BlockFunction* operator->() { return function_ ? function_.get() : zero(); }
  [[nodiscard]] const BlockFunction* operator->() const {
    return function_ ? function_.get() : zero();
  }

 private:
  static BlockFunction* zero();

  std::unique_ptr<BlockFunction> function_;
  std::unique_ptr<BlockFunction> (*clone_)(const BlockFunction&) = nullptr;
};

struct ProxCheckOptions {
  int trials = 100;         ///< random points, spread over several steps and magnitudes
  double scale = 1;         ///< the size of a typical entry of x
  double tolerance = 1e-7;  ///< relative to the terms of each inequality
  std::uint64_t seed = 1;
};

struct ProxCheck {
  bool passed = true;
  std::string message{};  ///< which property failed, and by how much
  Vector v{};             ///< the argument that shows it,
  double step = 0;        ///< and its step
};

/// Tests at random points that `prox` is the proximal operator of a convex `value`, and that
/// `domain_support` and `recession` agree with both.
[[nodiscard]] ProxCheck check_prox(const Function& function, Index size,
                                   const ProxCheckOptions& options = {});

}  // namespace saddle
