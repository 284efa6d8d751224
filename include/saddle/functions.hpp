// The built-in block functions. A malformed argument throws InputError.
//
// A function that takes no vector or matrix suits any number of variables. Weights are 0 or more.
#pragma once

#include <functional>
#include <vector>

#include "saddle/function.hpp"
#include "saddle/method.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::functions {

// Norms and penalties

/// weight·‖x‖₁, and Σ weightsᵢ|xᵢ|.
[[nodiscard]] Function l1(double weight = 1);
[[nodiscard]] Function l1(const Vector& weights);

/// weight·‖x‖₂.
[[nodiscard]] Function l2(double weight = 1);

/// (weight/2)·‖x‖₂².
[[nodiscard]] Function squared_l2(double weight = 1);

/// weight·‖x‖∞.
[[nodiscard]] Function linf(double weight = 1);

/// l1·‖x‖₁ + (l2/2)·‖x‖₂², and the same with two weights for each entry.
[[nodiscard]] Function elastic_net(double l1, double l2);
[[nodiscard]] Function elastic_net(const Vector& l1, const Vector& l2);

/// weight·Σ ‖x_g‖₂ over consecutive groups of the given sizes.
[[nodiscard]] Function group_lasso(const std::vector<Index>& group_sizes, double weight = 1);

/// weight·Σ |xᵢ₊₁ − xᵢ|.
[[nodiscard]] Function total_variation(double weight = 1);

/// weight × the sum of the singular values of x, read column by column as a matrix.
[[nodiscard]] Function nuclear_norm(Index rows, Index columns, double weight = 1);

// Losses and barriers

/// weight·Σ h(xᵢ), where h(r) is r²/2 up to |r| = threshold, and linear beyond.
[[nodiscard]] Function huber(double threshold = 1, double weight = 1);

/// weight·Σ max(0, 1 − labelsᵢxᵢ). Each label is +1 or −1.
[[nodiscard]] Function hinge(const Vector& labels, double weight = 1);

/// weight·Σ log(1 + exp(−labelsᵢxᵢ)). Each label is +1 or −1.
[[nodiscard]] Function logistic(const Vector& labels, double weight = 1);

/// weight·Σ xᵢ log xᵢ on x ≥ 0, for a positive weight.
[[nodiscard]] Function negative_entropy(double weight = 1);

/// −weight·Σ log xᵢ on x > 0, for a positive weight.
[[nodiscard]] Function log_barrier(double weight = 1);

// Sets: 0 inside, infinite outside

/// lower ≤ x ≤ upper. An omitted vector is no bound.
[[nodiscard]] Function box(double lower, double upper);
[[nodiscard]] Function box(const Vector& lower, const Vector& upper);

/// x = point. As the g of a SharingProblem, it makes an exchange problem.
[[nodiscard]] Function equal_to(const Vector& point);

/// ‖x‖₂ ≤ radius.
[[nodiscard]] Function ball(double radius = 1);

/// x ≥ 0 and Σ xᵢ = total.
[[nodiscard]] Function simplex(double total = 1);

/// aᵀx ≤ b.
[[nodiscard]] Function half_space(const Vector& a, double b);

/// Ax = b. Rows may repeat, or depend on one another.
[[nodiscard]] Function affine_set(const SparseMatrix& A, const Vector& b);

/// A closed convex set of your own: `project` sets x to its nearest point to v.
[[nodiscard]] Function indicator(std::function<void(ConstVectorView v, VectorView x)> project);

// Quadratics

/// How a quadratic's linear system is solved.
enum class LinearSolver {
  automatic,           ///< a factor, unless it would be too big or too slow
  factorization,       ///< cached until the step changes
  conjugate_gradient,  ///< preconditioned and warm-started; needs no more memory than the data
};

/// (weight/2)·‖Ax − b‖₂². The factor is on the smaller side of A.
[[nodiscard]] Function least_squares(const SparseMatrix& A, const Vector& b, double weight = 1,
                                     LinearSolver solver = LinearSolver::automatic);

/// ½xᵀPx + qᵀx, for a full, symmetric, positive semidefinite P.
[[nodiscard]] Function quadratic(const SparseMatrix& P, const Vector& q,
                                 LinearSolver solver = LinearSolver::automatic);

/// qᵀx.
[[nodiscard]] Function linear(const Vector& q);

/// The objective of a convex minimization where its constraints hold, and infinite elsewhere. Each
/// proximal step solves it again, warm, by the given method.
[[nodiscard]] Function quadratic_program(const QuadraticProgram& problem,
                                         Method method = Method::automatic);

// New functions from old

/// f*(y) = sup yᵀx − f(x), by Moreau's identity.
[[nodiscard]] Function conjugate(Function f);

/// weight·f(x), for a positive weight.
[[nodiscard]] Function scaled(Function f, double weight);

/// f(x − center).
[[nodiscard]] Function translated(Function f, const Vector& center);

/// f(x) + qᵀx + (curvature/2)·‖x‖₂². q may be omitted.
[[nodiscard]] Function plus_quadratic(Function f, const Vector& q, double curvature = 0);

}  // namespace saddle::functions
