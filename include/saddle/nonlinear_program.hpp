#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "saddle/function.hpp"
#include "saddle/types.hpp"

namespace saddle {

/// Where a sparse derivative may be nonzero. Its callback writes one value for each entry, in this
/// order. The values of a repeated entry are added.
struct PatternEntry {
  Index row = 0;
  Index column = 0;
};
using Pattern = std::vector<PatternEntry>;

/// minimize f(x)  subject to  l ≤ c(x) ≤ u,  lb ≤ x ≤ ub.
///
/// The first rows of c come from `constraints`, and the last are Ax. Only `variables` and
/// `objective` are required; an omitted bound is absent. The start is `Options::start`.
///
/// Callbacks run on the calling thread, only between lb and ub, in no promised order. Each output
/// arrives filled with zeros. A NaN or infinity shortens the step; an exception passes through.
struct NonlinearProgram {
  Index variables = 0;

  std::function<double(ConstVectorView x)> objective{};

  /// ∇f(x). Without it, finite differences.
  std::function<void(ConstVectorView x, VectorView gradient)> gradient{};

  /// The nonlinear rows of c(x): as many as l and u have, less the rows of A.
  std::function<void(ConstVectorView x, VectorView values)> constraints{};

  /// Of `constraints` alone. An empty pattern is the whole matrix, row after row. Without the
  /// callback, finite differences, of all the columns that share no row at once.
  Pattern jacobian_pattern{};
  std::function<void(ConstVectorView x, VectorView values)> jacobian{};

  /// One triangle of σ∇²f(x) + Σ yᵢ∇²cᵢ(x). An empty pattern is the whole lower triangle, row after
  /// row. A pattern without the callback asks for finite differences; with neither, limited-memory
  /// BFGS stands in.
  Pattern hessian_pattern{};
  std::function<void(ConstVectorView x, double sigma, ConstVectorView y, VectorView values)>
      hessian{};

  SparseMatrix A{};
  Vector l{};
  Vector u{};
  Vector lb{};
  Vector ub{};
  Sense sense = Sense::minimize;

  /// For the stochastic gradient method: f is the mean of this many terms, and `batch_gradient` is
  /// the gradient of the mean of the listed ones.
  Index terms = 0;
  std::function<void(ConstVectorView x, std::span<const Index> batch, VectorView gradient)>
      batch_gradient{};

  /// A convex g(x), smooth or not, that is added to the cost: min f + g, or max f − g. It takes the
  /// place of rows and bounds, and the z of the result is a subgradient of it. For the proximal and
  /// the stochastic gradient method.
  Function regularizer{};
};

/// An entry of a derivative that finite differences contradict.
struct DerivativeError {
  enum class Kind { gradient, jacobian, hessian };

  Kind kind = Kind::gradient;
  Index row = 0;  ///< 0 in a gradient
  Index column = 0;
  double given = 0;  ///< 0 where the pattern lacks the entry
  double estimated = 0;
  std::string message{};  ///< all of the above, and the function at fault, in a sentence
};

/// Compares the derivatives and their patterns with finite differences at x, moved into the bounds.
/// Returns the wrong entries. It costs a few evaluations for each variable: use a small instance.
[[nodiscard]] std::vector<DerivativeError> check_derivatives(const NonlinearProgram& problem,
                                                             const Vector& x,
                                                             double tolerance = 1e-5);

}  // namespace saddle
