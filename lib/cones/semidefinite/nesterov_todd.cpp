#include "cones/semidefinite/nesterov_todd.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/packing.hpp"
#include "core/parallel.hpp"

namespace saddle::internal {
namespace {

// Up to this bound on the condition number of U, its square times the rounding error is small.
constexpr double benign_condition = 1e7;

}  // namespace

NesterovToddGroup::NesterovToddGroup(Index order, std::optional<Pattern> pattern,
                                     const Context& context)
    : SemidefiniteGroup(order, std::move(pattern), context),
      Vt_(order, order),
      U_(Matrix::Zero(order, order)),
      lambda_(order),
      inverse_root_(order),
      scaled_step_(Matrix::Zero(order, order)),
      products_(order),
      eigen_(order) {}

// With lead = LLᵀ and Lᵀ·follow·L = QΛ²Qᵀ, V = L⁻ᵀQΛ^(1/2). Near the central path the eigenvalues
// are all of one size, so they lose nothing by being squares.
bool NesterovToddGroup::scale(ConePair point) {
  const int team = threads();
  std::array<bool, 2> definite{};
  parallel_for(team, 2, [&](Index k) {
    definite[k] = factor(sides_[k], k == 0 ? point.lead : point.follow);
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

// scaled = VᵀXV.
void NesterovToddGroup::to_scaled(const double* v, Matrix& scaled) {
  multiply_packed(Vt_, v, sides_[0].work, scaled);
  dense::multiply_lower(sides_[0].work, Vt_, scaled, {.transpose_b = true, .threads = threads()});
  dense::mirror_lower(scaled);
}

// v packs V·scaled·Vᵀ, which is B + Bᵀ for B = V·T·Vᵀ and T the lower half of `scaled`.
void NesterovToddGroup::from_scaled(Matrix& scaled, double* v) {
  Matrix& half = sides_[0].work;
  half = Vt_;
  scaled.diagonal() /= 2;
  dense::multiply_triangular(scaled, half, {.threads = threads()});
  dense::multiply(Vt_, half, scaled, {.transpose_a = true, .threads = threads()});
  pack_sum(scaled, 1, v);
  context_.checkpoint();
}

// Through U is several times cheaper. Through V it must be, once the rounding error of that would
// exceed the follower's least eigenvalues.
void NesterovToddGroup::weigh(const double* v, double* product) {
  if (condition_ < benign_condition) {
    multiply_packed(U_, v, sides_[0].work, sides_[1].work);
    return complete_weighing(product);
  }
  to_scaled(v, sides_[1].work);
  from_scaled(sides_[1].work, product);
}

void NesterovToddGroup::complete_weighing(double* product) {
  dense::multiply_lower(sides_[0].work, U_, sides_[1].work, {.threads = threads()});
  dense::mirror_lower(sides_[1].work);
  pack_into(sides_[1].work, view(product));
}

void NesterovToddGroup::weigh_by_root(const double* v, double* product) {
  view(product).setZero();
  if (view(v).isZero(0)) return;
  to_scaled(v, sides_[1].work);
  pack_into(sides_[1].work, view(product));
  context_.checkpoint();
}

// Scaled, the follower's step is −Λ minus the lead's, so one spectrum bounds both.
double NesterovToddGroup::predict(ConePair /*point*/, const double* lead_step,
                                  double* /*follow_step*/, double limit) {
  to_scaled(lead_step, scaled_step_);
  Side& side = sides_[0];
  const auto is_definite = [&](double of_step, double of_point) {
    side.work = of_step * scaled_step_;
    side.work.diagonal() += of_point * lambda_;
    return dense::cholesky(side.work);
  };
  if (is_small() && is_definite(limit, 1) && is_definite(-limit, 1 - limit)) return limit;
  const auto [least, greatest] = side.lanczos.extremes(
      [&](ConstVectorView v, VectorView product) {
        side.solved = inverse_root_.cwiseProduct(v);
        dense::multiply_vector(scaled_step_, side.solved, product);
        product.array() *= inverse_root_.array();
      },
      true);
  return step_within(least, step_within(-1 - greatest, limit));
}

// With D the lead's scaled step, Λ \ (D ∘ (−Λ − D)) has the entries −Dᵢⱼ − 2(D²)ᵢⱼ/(λᵢ + λⱼ).
void NesterovToddGroup::correct(ConePair point, ConePair /*predictor*/, Aim aim, double* target) {
  Matrix& scaled = sides_[1].work;
  dense::gram(scaled_step_, scaled, {.alpha = 2, .threads = threads()});
  for (Index j = 0; j < order_; ++j) {
    const Index below = order_ - j;
    auto column = scaled.col(j).tail(below).array();
    column = aim.curvature * (scaled_step_.col(j).tail(below).array() +
                              column / (lambda_.tail(below).array() + lambda_[j]));
    scaled(j, j) += aim.barrier / lambda_[j];
  }
  scaled_step_ = scaled.selfadjointView<Eigen::Lower>();
  scaled_step_.diagonal() -= lambda_;
  from_scaled(scaled, target);
  view(target) -= view(point.follow);
}

// The eigenvalues of the scaled trial points' Jordan product are corrected as in the orthant.
void NesterovToddGroup::recenter(ConePair /*point*/, ConePair step, Trial trial, double* target) {
  Matrix &lead = sides_[1].work, &follow = sides_[0].work, &product = spare_;
  product.resize(order_, order_);
  to_scaled(step.lead, lead);
  follow = trial.length * (scaled_step_ - lead);
  lead *= trial.length;
  for (Matrix* side : {&lead, &follow}) side->diagonal() += lambda_;
  dense::multiply(lead, follow, product);

  Matrix &vectors = lead, &weighted = follow, &change = product;
  vectors = (product + product.transpose()) / 2;
  if (!eigen_.decompose(vectors, products_)) return;
  for (double& value : products_) value = trial.correction(value, trial.barrier);
  if (products_.isZero(0)) return;
  weighted = vectors * products_.asDiagonal();
  dense::multiply(weighted, vectors, change, {.transpose_b = true, .alpha = 2});
  for (Index j = 0; j < order_; ++j) change.col(j).array() /= lambda_.array() + lambda_[j];
  scaled_step_ += change;
  from_scaled(change, lead.data());
  view(target) += view(lead.data());
}

}  // namespace saddle::internal
