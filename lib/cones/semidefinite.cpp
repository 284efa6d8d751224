#include "cones/semidefinite.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/packing.hpp"
#include "core/parallel.hpp"

namespace saddle::internal {
namespace {

// BLAS multiplies about this many times faster than a loop over a sparse matrix's entries.
constexpr Index blas_advantage = 12;

// Up to this bound on the condition number of U, its square times the rounding error is small.
constexpr double benign_condition = 1e7;

// Smaller blocks are not worth two threads each.
constexpr Index least_parallel_order = 80;

// Columns of a sparse product that are worth a thread.
constexpr Index sparse_product_grain = 64;

double step_within(double least_eigenvalue, double limit) {
  if (std::isnan(least_eigenvalue)) return 0;
  return limit * least_eigenvalue < -1 ? -1 / least_eigenvalue : limit;
}

}  // namespace

SemidefiniteGroup::SemidefiniteGroup(Index order, std::vector<bool> read_rows,
                                     const Context& context)
    : ConeGroup(Cone::semidefinite(order).size),
      context_(context),
      order_(order),
      read_rows_(std::move(read_rows)),
      sides_{Side(order), Side(order)},
      Vt_(order, order),
      U_(Matrix::Zero(order, order)),
      lambda_(order),
      inverse_root_(order),
      predictor_(Matrix::Zero(order, order)),
      eigen_(order) {}

double SemidefiniteGroup::bytes(Index order) {
  constexpr double matrices = 9;  // two of them are the eigensolver's
  return matrices * sizeof(double) * static_cast<double>(order * order);
}

int SemidefiniteGroup::threads() const {
  return order_ < least_parallel_order ? 1 : context_.threads();
}

bool SemidefiniteGroup::is_sparse(Index entries) const { return blas_advantage * entries < rows(); }

void SemidefiniteGroup::center(double* v) const {
  view(v).setZero();
  for (Index j = 0; j < order_; ++j) v[packed_index(j, j)] = 1;
}

// With lead = LLᵀ and Lᵀ·follow·L = QΛ²Qᵀ, V = L⁻ᵀQΛ^(1/2). Near the central path the eigenvalues
// are all of one size, so they lose nothing by being squares.
bool SemidefiniteGroup::scale(ConePair point) {
  const int team = threads();
  std::array<bool, 2> definite{};
  parallel_for(team, 2, [&](Index k) {
    unpack_into(view(k == 0 ? point.lead : point.follow), sides_[k].factor);
    definite[k] = dense::cholesky(sides_[k].factor);
  });
  if (!definite[0] || !definite[1]) return false;

  const Matrix& L = sides_[0].factor;
  Matrix &half = sides_[0].work, &V = sides_[1].work;
  half = L.triangularView<Eigen::Lower>();
  dense::multiply_triangular(sides_[1].factor, half, {.transpose = true, .threads = team});
  dense::gram(half, V, {.transpose_a = true, .threads = team});
  context_.checkpoint();
  if (!eigen_.decompose(V, lambda_) || !(lambda_[0] > 0)) return false;
  context_.checkpoint();

  lambda_ = lambda_.cwiseSqrt();
  inverse_root_ = lambda_.cwiseSqrt().cwiseInverse();
  for (Index j = 0; j < order_; ++j) V.col(j) *= std::sqrt(lambda_[j]);
  dense::solve_triangular(L, V, {.transpose = true, .threads = team});
  dense::gram(V, U_, {.threads = team});
  dense::mirror_lower(U_);
  Vt_ = V.transpose();
  condition_ = U_.norm() * view(point.lead).norm() / lambda_[0];
  return true;
}

// product = left·X, for the symmetric X that v packs.
void SemidefiniteGroup::multiply_packed(const Matrix& left, const double* v, Matrix& product,
                                        Matrix& scratch) const {
  unpack_into(view(v), scratch);
  if (!is_sparse((view(v).array() != 0).count())) {
    return dense::multiply(left, scratch, product, {.threads = threads()});
  }
  parallel_tiles(threads(), order_, sparse_product_grain, [&](Index begin, Index end) {
    for (Index j = begin; j < end; ++j) {
      product.col(j).setZero();
      for (Index i = 0; i < order_; ++i) {
        if (scratch(i, j) != 0) product.col(j) += scratch(i, j) * left.col(i);
      }
    }
  });
}

// scaled = VᵀXV.
void SemidefiniteGroup::to_scaled(const double* v, Matrix& scaled) {
  multiply_packed(Vt_, v, sides_[0].work, scaled);
  dense::multiply_lower(sides_[0].work, Vt_, scaled, {.transpose_b = true, .threads = threads()});
  dense::mirror_lower(scaled);
}

// v packs V·scaled·Vᵀ, which is B + Bᵀ for B = V·T·Vᵀ and T the lower half of `scaled`.
void SemidefiniteGroup::from_scaled(Matrix& scaled, double* v) {
  Matrix& half = sides_[0].work;
  half = Vt_;
  scaled.diagonal() /= 2;
  dense::multiply_triangular(scaled, half, {.threads = threads()});
  dense::multiply(Vt_, half, scaled, {.transpose_a = true, .threads = threads()});
  for (Index j = 0; j < order_; ++j) {
    for (Index i = 0; i < j; ++i) *v++ = std::numbers::sqrt2 * (scaled(i, j) + scaled(j, i));
    *v++ = 2 * scaled(j, j);
  }
  context_.checkpoint();
}

// Through U is several times cheaper. Through V it must be, once the rounding error of that would
// exceed the follower's least eigenvalues.
void SemidefiniteGroup::weigh(const double* v, double* product) {
  if (condition_ < benign_condition) {
    multiply_packed(U_, v, sides_[0].work, sides_[1].work);
    return complete_weighing(product);
  }
  to_scaled(v, sides_[1].work);
  from_scaled(sides_[1].work, product);
}

// The first side's work is UX.
void SemidefiniteGroup::complete_weighing(double* product) {
  dense::multiply_lower(sides_[0].work, U_, sides_[1].work, {.threads = threads()});
  dense::mirror_lower(sides_[1].work);
  pack_into(sides_[1].work, view(product));
}

void SemidefiniteGroup::weigh_by_root(const double* v, double* product) {
  view(product).setZero();
  if (view(v).isZero(0)) return;
  to_scaled(v, sides_[1].work);
  pack_into(sides_[1].work, view(product));
  context_.checkpoint();
}

void SemidefiniteGroup::weigh_sparsely(const double* v, double* product) {
  view(product).setZero();
  if (view(v).isZero(0)) return;
  Matrix &half = sides_[0].work, &whole = sides_[1].work;
  multiply_packed(U_, v, half, whole);
  const auto wanted = [&](Index row) { return v[row] != 0 || read_rows_[row]; };
  Index count = 0;
  for (Index row = 0; row < rows(); ++row) count += wanted(row) ? 1 : 0;
  if (!is_sparse(count)) return complete_weighing(product);
  whole = half.transpose();
  parallel_tiles(threads(), order_, sparse_product_grain, [&](Index begin, Index end) {
    for (Index j = begin; j < end; ++j) {
      for (Index i = 0, row = packed_index(0, j); i <= j; ++i, ++row) {
        if (!wanted(row)) continue;
        product[row] = (i == j ? 1 : std::numbers::sqrt2) * U_.col(i).dot(whole.col(j));
      }
    }
  });
}

// Scaled, the follower's step is −Λ minus the lead's, so one spectrum bounds both.
double SemidefiniteGroup::predict(ConePair /*point*/, const double* lead_step,
                                  double* /*follow_step*/) {
  to_scaled(lead_step, predictor_);
  Side& side = sides_[0];
  const auto [least, greatest] = side.lanczos.extremes(
      [&](ConstVectorView v, VectorView product) {
        side.solved = inverse_root_.cwiseProduct(v);
        dense::multiply_vector(predictor_, side.solved, product);
        product.array() *= inverse_root_.array();
      },
      true);
  return step_within(least, step_within(-1 - greatest, 1));
}

// With D the lead's scaled step, Λ \ (D ∘ (−Λ − D)) has the entries −Dᵢⱼ − 2(D²)ᵢⱼ/(λᵢ + λⱼ).
void SemidefiniteGroup::correct(ConePair point, ConePair /*predictor*/, Aim aim, double* target) {
  Matrix& scaled = sides_[1].work;
  dense::gram(predictor_, scaled, {.alpha = 2, .threads = threads()});
  for (Index j = 0; j < order_; ++j) {
    const Index below = order_ - j;
    auto column = scaled.col(j).tail(below).array();
    column = aim.curvature * (predictor_.col(j).tail(below).array() +
                              column / (lambda_.tail(below).array() + lambda_[j]));
    scaled(j, j) += aim.barrier / lambda_[j];
  }
  from_scaled(scaled, target);
  view(target) -= view(point.follow);
}

// Of L⁻¹·work·L⁻ᵀ.
double SemidefiniteGroup::Side::least_eigenvalue_of_step() {
  const auto apply = [&](ConstVectorView v, VectorView product) {
    solved = v;
    dense::solve_triangular(factor, solved, {.transpose = true});
    dense::multiply_vector(work, solved, product);
    dense::solve_triangular(factor, product);
  };
  return lanczos.extremes(apply, false).least;
}

double SemidefiniteGroup::max_step(ConePair /*point*/, ConePair step, double limit) {
  std::array<double, 2> least{};
  parallel_for(threads(), 2, [&](Index k) {
    unpack_into(view(k == 0 ? step.lead : step.follow), sides_[k].work);
    least[k] = sides_[k].least_eigenvalue_of_step();
  });
  return step_within(least[0], step_within(least[1], limit));
}

}  // namespace saddle::internal
