#include "explain/inspector/curvature.hpp"

#include "explain/inspector/subspace.hpp"
#include "linalg/csc.hpp"
#include "linalg/dense.hpp"
#include "smooth/krylov.hpp"

namespace saddle::internal::inspector {
namespace {

// A unit direction may leave the cone by this much, which is rounding.
constexpr double cone_rounding = 1e-9;
// The faces of a cone are searched if their number times their dimension cubed is under this.
constexpr double most_face_work = 2e8;
constexpr int most_one_sided = 16;
constexpr int most_search_steps = 300;

/// Takes d or −d as the upper bound, if it is in the cone and better.
void consider(const Vector& d, const SparseMatrix& H, const PolyhedralCone& cone,
              LeastCurvature& least) {
  const Vector unit = d.normalized();
  const double curvature = unit.dot(H * unit);
  if (!(unit.norm() > 0.5 && curvature < least.at_most)) return;
  if (!(max_norm(cone.fixed.transpose() * unit) <= cone_rounding)) return;
  const Vector pushes = cone.one_sided.transpose() * unit;
  for (const double sign : {1.0, -1.0}) {
    if ((sign * pushes.array() < -cone_rounding).any()) continue;
    least.at_most = curvature;
    least.direction = sign * unit;
  }
}

/// An orthonormal basis of the directions that are orthogonal to the columns of N, which are at
/// most of unit length.
Matrix null_space(const Matrix& N) {
  if (N.size() == 0 || N.norm() <= cone_rounding) return Matrix::Identity(N.rows(), N.rows());
  const dense::PivotedQr qr = dense::pivoted_qr(N, 1e-10);
  return qr.Q.rightCols(N.rows() - qr.rank);
}

Matrix product(const Matrix& A, const Matrix& B, bool transpose_a = false) {
  Matrix C = Matrix::Zero(transpose_a ? A.cols() : A.rows(), B.cols());
  if (A.size() > 0 && B.size() > 0) dense::multiply(A, B, C, {.transpose_a = transpose_a});
  return C;
}

// The minimum lies inside some face, and is there the lowest eigenvector of that face's span.
LeastCurvature by_faces(const SparseMatrix& H, const PolyhedralCone& cone, double threshold,
                        const Context& context) {
  const Matrix Z = null_space(cone.fixed);
  const Matrix reduced = product(Z, H * Z, true);
  const Matrix walls = product(Z, cone.one_sided, true);
  LeastCurvature least;
  dense::SymmetricEigen eigen(Z.cols());
  const auto search_face = [&](const Matrix& face_walls) {
    context.checkpoint();
    const Matrix basis = null_space(face_walls);
    if (basis.cols() == 0) return infinity;
    Matrix form = product(basis, product(reduced, basis), true);
    Vector values(form.rows());
    if (!eigen.decompose(form, values)) return -infinity;
    consider(product(Z, product(basis, form.col(0))), H, cone, least);
    return values[0];
  };

  least.at_least = search_face(Matrix(Z.cols(), 0));
  if (least.at_least > threshold || least.at_least == -infinity || walls.cols() == 0) return least;
  if (walls.cols() > most_one_sided ||
      std::ldexp(std::pow(Z.cols(), 3), static_cast<int>(walls.cols())) > most_face_work) {
    search_face(walls);
    return least;
  }
  for (unsigned face = 1; face < 1U << walls.cols(); ++face) {
    std::vector<Index> touched;
    for (Index k = 0; k < walls.cols(); ++k) {
      if ((face >> k & 1U) != 0) touched.push_back(k);
    }
    search_face(walls(Eigen::indexing::all, touched));
  }
  least.at_least = least.at_most;
  return least;
}

// Conjugate gradients on H + threshold·I, within the cone's largest subspace, sooner or later meet
// any direction of negative curvature that it has.
void search_subspace(const SparseMatrix& H, const PolyhedralCone& cone, double threshold,
                     const Context& context, LeastCurvature& least) {
  SaddleSystem projection(identity(H.rows()), side_by_side(cone.fixed, cone.one_sided), context);
  Vector r =
      projection.solve(Vector::NullaryExpr(H.rows(), [](Index j) { return irregular(j); })).d;
  Vector p = r;
  const double negligible = 1e-20 * H.rows();
  for (int step = 0; step < most_search_steps && r.squaredNorm() > negligible; ++step) {
    context.checkpoint();
    consider(p, H, cone, least);
    const Vector image = H * p + 2 * threshold * p;
    const double curvature = p.dot(image);
    if (!(curvature > 0)) return;
    const double before = r.squaredNorm();
    const Vector next = r - before / curvature * image;
    if (!next.allFinite()) return;
    r = projection.solve(next).d;
    p = r + r.squaredNorm() / before * p;
  }
}

// H is positive on a subspace just if a heavy enough penalty for leaving it makes H positive
// everywhere (Finsler's lemma).
LeastCurvature by_factors(const SparseMatrix& H, const PolyhedralCone& cone, double threshold,
                          const Context& context) {
  LeastCurvature least;
  const double size = std::max(column_norm(H), threshold);
  for (const double bound : {2 * threshold, -threshold}) {
    for (const double weight : {1e2, 1e5}) {
      if (least.at_least < bound && shown_definite(H, cone.fixed, weight * size, bound, context)) {
        least.at_least = bound;
      }
    }
  }
  if (least.at_least <= threshold) search_subspace(H, cone, threshold, context, least);
  return least;
}

}  // namespace

LeastCurvature least_curvature(const SparseMatrix& H, const PolyhedralCone& cone, double threshold,
                               const Context& context) {
  return H.rows() <= most_dense_variables ? by_faces(H, cone, threshold, context)
                                          : by_factors(H, cone, threshold, context);
}

}  // namespace saddle::internal::inspector
