// Semidefinite programs with planted optima, and checks that share nothing with the library.
#pragma once

#include <doctest/doctest.h>

#include <Eigen/Cholesky>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "saddle/cone_program.hpp"
#include "saddle/solver.hpp"
#include "support/random.hpp"

namespace saddle::testing {

using Edges = std::vector<std::pair<Index, Index>>;

/// A ring in scrambled order, and some chords.
inline Edges ring(Random& random, Index order, Index chords) {
  constexpr Index stride = 7;  // coprime with the orders in use
  Edges edges;
  for (Index i = 0; i < order; ++i)
    edges.emplace_back(stride * i % order, stride * (i + 1) % order);
  for (Index k = 0; k < chords; ++k) {
    const Index i = random.below(order);
    edges.emplace_back(i, (i + 1 + random.below(order - 1)) % order);
  }
  return edges;
}

struct PlantedMatrices {
  ConeProgram problem;
  double objective = 0;
};

/// Minimizes qᵀx over Σ xⱼFⱼ + H ⪰ 0, with a variable for each diagonal entry and one for each pair
/// of edges. The optimal slack is a weighted Laplacian whose null vector v gives the multiplier
/// vvᵀ.
inline PlantedMatrices planted_inequality(Random& random, Index order, const Edges& edges) {
  const Vector v = random.vector(order, 0.5, 2);
  const Index count = std::ssize(edges);
  Matrix slack = Matrix::Zero(order, order);
  std::vector<Eigen::Triplet<double>> entries;
  for (Index i = 0; i < order; ++i)
    entries.emplace_back(packed_index(i, i), i, random.uniform(1, 3));
  for (Index e = 0; e < count; ++e) {
    const auto [i, j] = edges[e];
    const double weight = random.uniform(0.5, 2);
    slack(i, i) += weight * v[j] / v[i];
    slack(j, j) += weight * v[i] / v[j];
    slack(j, i) = slack(i, j) -= weight;
    entries.emplace_back(packed_index(i, j), order + e / 2, e % 2 == 0 ? weight : -weight);
  }
  const Cone cone = Cone::semidefinite(order);
  const Index n = order + (count + 1) / 2;
  SparseMatrix G(cone.size, n);
  G.setFromTriplets(entries.begin(), entries.end());
  const Vector x = random.vector(n), q = G.transpose() * pack_symmetric(v * v.transpose());
  return {{.q = q,
           .lb = x - random.vector(n, 1, 2),
           .G = G,
           .h = pack_symmetric(slack) - G * x,
           .cones = {cone}},
          q.dot(x)};
}

/// A program over one matrix variable X ⪰ 0, with the rows ⟨Aᵢ, X⟩ = bᵢ.
inline ConeProgram over_matrix(const Matrix& cost, const std::vector<Matrix>& rows,
                               const Vector& b) {
  const Cone cone = Cone::semidefinite(cost.rows());
  Matrix A(b.size(), cone.size);
  for (Index i = 0; i < b.size(); ++i) A.row(i) = pack_symmetric(rows[i]);
  ConeProgram problem{.q = pack_symmetric(cost),
                      .A = A.sparseView(),
                      .l = b,
                      .u = b,
                      .G = SparseMatrix(cone.size, cone.size),
                      .h = Vector::Zero(cone.size),
                      .cones = {cone}};
  problem.G.setIdentity();
  return problem;
}

inline bool is_nearly_semidefinite(const Vector& packed) {
  Matrix matrix = unpack_symmetric(packed);
  matrix.diagonal().array() += 1e-6 + 1e-13 * packed.norm();
  return matrix.llt().info() == Eigen::Success;
}

/// For a program with one cone, which is semidefinite.
inline void check_optimum(const ConeProgram& problem, const Result& result, double objective) {
  REQUIRE(result.status == Status::optimal);
  CHECK(result.objective == doctest::Approx(objective).epsilon(2e-6));
  CHECK(is_nearly_semidefinite(problem.G * result.x + problem.h));
  CHECK(is_nearly_semidefinite(result.w));
  Vector gradient = problem.q + result.z - problem.G.transpose() * result.w;
  if (problem.A.rows() > 0) gradient += problem.A.transpose() * result.y;
  if (problem.P.rows() > 0) gradient += problem.P * result.x;
  CHECK(gradient.lpNorm<Eigen::Infinity>() < 1e-5);
}

/// Keeps what a solve has logged.
class Transcript {
 public:
  Options recording(Options options = {}) {
    text_.clear();
    options.log = [this](std::string_view line) { text_ += line; };
    return options;
  }
  [[nodiscard]] bool has(std::string_view words) const {
    return text_.find(words) != std::string::npos;
  }

 private:
  std::string text_;
};

}  // namespace saddle::testing
