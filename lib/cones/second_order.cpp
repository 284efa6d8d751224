// Second-order cones under Nesterov-Todd scaling. With J = diag(1, −I) and det v = vᵀJv,
//
//     M = η²(2wwᵀ − J) = W²,   det w = 1,   λ = W·lead = W⁻¹·follow,
//
// as in Vandenberghe, "The CVXOPT linear and quadratic cone program solvers" (2010).
//
// A rotated cone (t, u, s) is turned into a plain one afresh at each point, after t and u are
// balanced. A fixed rotation would lose the smaller of them in their sum.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "cones/cone_group.hpp"

namespace saddle::internal {
namespace {

constexpr double root_half = std::numbers::sqrt2 / 2;

struct SecondOrderCone {
  Index first = 0;
  Index size = 0;
  bool rotated = false;
  double balance = 1;
  double eta = 1;
  double det_lambda = 1;

  /// The inner product of all but the first `skipped` entries.
  [[nodiscard]] double dot(const double* u, const double* v, Index skipped) const {
    double sum = 0;
    for (Index i = skipped; i < size; ++i) sum += u[i] * v[i];
    return sum;
  }

  /// uᵀJv, in the cone's own coordinates.
  [[nodiscard]] double form(const double* u, const double* v) const {
    return rotated ? u[0] * v[1] + u[1] * v[0] - dot(u, v, 2) : u[0] * v[0] - dot(u, v, 1);
  }

  void lead_to_plain(double* v) const { to_plain(v, balance); }
  void follow_to_plain(double* v) const { to_plain(v, 1 / balance); }

  void to_plain(double* v, double factor) const {
    if (!rotated) return;
    const double t = root_half * factor * v[0], u = root_half / factor * v[1];
    v[0] = t + u;
    v[1] = t - u;
  }

  void follow_from_plain(double* v) const {
    if (!rotated) return;
    const double t = v[0] + v[1], u = v[0] - v[1];
    v[0] = root_half * balance * t;
    v[1] = root_half / balance * u;
  }

  /// v ← Wv/η for direction 1, and ηW⁻¹v for direction −1.
  void boost(const double* w, double direction, double* v) const {
    const double tails = direction * dot(w, v, 1);
    const double along = direction * (v[0] + tails / (1 + w[0]));
    v[0] = w[0] * v[0] + tails;
    for (Index i = 1; i < size; ++i) v[i] += along * w[i];
  }

  /// v ← Mv.
  void weigh(const double* w, double* v) const {
    lead_to_plain(v);
    const double along = 2 * dot(w, v, 0), square = eta * eta;
    v[0] = square * (along * w[0] - v[0]);
    for (Index i = 1; i < size; ++i) v[i] = square * (along * w[i] + v[i]);
    follow_from_plain(v);
  }

  /// The smaller of `limit` and the first positive root of det(v + α·step).
  [[nodiscard]] double max_step(const double* v, const double* step, double limit) const {
    const double a = form(step, step), b = form(v, step), c = form(v, v);
    const double root = std::sqrt(std::max(0.0, b * b - a * c));
    const double inverse = b > 0 ? -a / (root + b) : (root - b) / c;
    return inverse * limit > 1 ? 1 / inverse : limit;
  }
};

class SecondOrderGroup final : public ConeGroup {
 public:
  SecondOrderGroup(std::vector<SecondOrderCone> cones, Index rows)
      : ConeGroup(rows),
        cones_(std::move(cones)),
        w_(rows),
        lambda_(rows),
        lead_scratch_(rows),
        follow_scratch_(rows) {}

  [[nodiscard]] Index degree() const override { return std::ssize(cones_); }

  void center(double* v) const override {
    view(v).setZero();
    for (const SecondOrderCone& cone : cones_) {
      v[cone.first] = 1;
      cone.to_plain(v + cone.first, 1);  // the rotation is its own inverse
    }
  }

  bool scale(ConePair point) override {
    lambda_ = view(point.lead);
    w_ = view(point.follow);
    return std::ranges::all_of(cones_, [&](SecondOrderCone& cone) { return scale(cone); });
  }

  void write_scaling(double* entries) const override {
    for (const SecondOrderCone& cone : cones_) {
      entries = cone.size <= largest_dense_cone ? write_dense(cone, entries)
                                                : write_low_rank(cone, entries);
    }
  }

  void weigh(const double* v, double* product) override {
    view(product) = view(v);
    for (const SecondOrderCone& cone : cones_) cone.weigh(&w_[cone.first], product + cone.first);
  }

  // target = W(λ \ (barrier·e − WΔlead ∘ W⁻¹Δfollow)) − follow, in the Jordan algebra.
  void correct(ConePair point, ConePair predictor, Aim aim, double* target) override {
    view(target) = view(predictor.lead);
    follow_scratch_ = view(predictor.follow);
    for (const SecondOrderCone& cone : cones_) {
      double* v = target + cone.first;
      scaled_product(cone, v, &follow_scratch_[cone.first]);
      for (Index i = 0; i < cone.size; ++i) v[i] *= -aim.curvature;
      v[0] += aim.barrier;
      product_to_target(cone, v);
    }
    view(target) -= view(point.follow);
  }

  // A product has two eigenvalues, and each is corrected as in the orthant.
  void recenter(ConePair point, ConePair step, Trial trial, double* target) override {
    lead_scratch_ = view(point.lead) + trial.length * view(step.lead);
    follow_scratch_ = view(point.follow) + trial.length * view(step.follow);
    for (const SecondOrderCone& cone : cones_) {
      double* v = &lead_scratch_[cone.first];
      scaled_product(cone, v, &follow_scratch_[cone.first]);
      const double spread = std::sqrt(cone.dot(v, v, 1));
      const double high = trial.correction(v[0] + spread, trial.barrier);
      const double low = trial.correction(v[0] - spread, trial.barrier);
      const double stretch = spread > 0 ? (high - low) / (2 * spread) : 0;
      v[0] = (high + low) / 2;
      for (Index i = 1; i < cone.size; ++i) v[i] *= stretch;
      if (high != 0 || low != 0) product_to_target(cone, v);
    }
    view(target) += lead_scratch_;
  }

  double max_step(ConePair point, ConePair step, double limit) override {
    for (const SecondOrderCone& cone : cones_) {
      limit = cone.max_step(point.lead + cone.first, step.lead + cone.first, limit);
      limit = cone.max_step(point.follow + cone.first, step.follow + cone.first, limit);
    }
    return limit;
  }

 private:
  // lead ← W·lead ∘ W⁻¹·follow. Destroys `follow`.
  void scaled_product(const SecondOrderCone& cone, double* lead, double* follow) const {
    cone.lead_to_plain(lead);
    cone.follow_to_plain(follow);
    cone.boost(&w_[cone.first], 1, lead);
    cone.boost(&w_[cone.first], -1, follow);
    const double head = cone.dot(lead, follow, 0);
    for (Index i = 1; i < cone.size; ++i) lead[i] = lead[0] * follow[i] + follow[0] * lead[i];
    lead[0] = head;
  }

  // v ← W(λ \ v).
  void product_to_target(const SecondOrderCone& cone, double* v) const {
    const double* lambda = &lambda_[cone.first];
    const double quotient = (lambda[0] * v[0] - cone.dot(lambda, v, 1)) / cone.det_lambda;
    const double factor = cone.eta / lambda[0];
    v[0] = cone.eta * quotient;
    for (Index i = 1; i < cone.size; ++i) v[i] = factor * (v[i] - quotient * lambda[i]);
    cone.boost(&w_[cone.first], 1, v);
    cone.follow_from_plain(v);
  }

  // Overwrites lead with λ, and follow with w.
  bool scale(SecondOrderCone& cone) {
    double *lead = &lambda_[cone.first], *follow = &w_[cone.first];
    const double lead_size = std::sqrt(cone.form(lead, lead));
    const double follow_size = std::sqrt(cone.form(follow, follow));
    if (!(lead_size > 0 && follow_size > 0 && lead[0] > 0 && follow[0] > 0)) return false;
    if (cone.rotated) cone.balance = std::sqrt(lead[1] / lead[0]);
    cone.lead_to_plain(lead);
    cone.follow_to_plain(follow);
    cone.eta = std::sqrt(follow_size / lead_size);
    cone.det_lambda = lead_size * follow_size;

    const double gamma = std::sqrt((1 + cone.dot(lead, follow, 0) / cone.det_lambda) / 2);
    const double l0 = lead[0] / lead_size, f0 = follow[0] / follow_size;
    const double lambda_size = std::sqrt(cone.det_lambda);
    const double mix = lambda_size / (l0 + f0 + 2 * gamma), half = 1 / (2 * gamma);
    const double per_lead = 1 / lead_size, per_follow = 1 / follow_size;
    for (Index i = 1; i < cone.size; ++i) {
      const double l = per_lead * lead[i], f = per_follow * follow[i];
      lead[i] = mix * ((gamma + f0) * l + (gamma + l0) * f);
      follow[i] = half * (f - l);
    }
    lead[0] = lambda_size * gamma;
    follow[0] = std::sqrt(1 + cone.dot(follow, follow, 1));
    return std::isfinite(follow[0]);
  }

  double* write_dense(const SecondOrderCone& cone, double* entries) const {
    std::array<double, largest_dense_cone> w{};
    std::copy_n(&w_[cone.first], cone.size, w.begin());
    cone.follow_from_plain(w.data());
    const double square = cone.eta * cone.eta;
    for (Index j = 0; j < cone.size; ++j) {
      for (Index i = 0; i <= j; ++i) entries[packed_index(i, j)] = 2 * square * w[i] * w[j];
      if (j > (cone.rotated ? 1 : 0)) entries[packed_index(j, j)] += square;
    }
    entries[packed_index(0, cone.rotated ? 1 : 0)] -= square;
    return entries + packed_index(0, cone.size);
  }

  // M/η² is the identity but for the eigenvalues β and 1/β, at (1, ±w₁/‖w₁‖). As 1 − 1/β < 1,
  // diag(d) − vvᵀ is positive definite, and the expanded system stays quasi-definite.
  double* write_low_rank(const SecondOrderCone& cone, double* entries) const {
    const double* w = &w_[cone.first];
    double *d = entries, *u = d + cone.size, *v = u + cone.size;
    const double norm = std::sqrt(cone.dot(w, w, 1)), root_beta = w[0] + norm;
    u[0] = cone.eta * std::sqrt(norm * root_beta);
    v[0] = u[0] / root_beta;
    const double per_norm = norm > 0 ? 1 / norm : 0;
    for (Index i = 1; i < cone.size; ++i) {
      u[i] = u[0] * per_norm * w[i];
      v[i] = -v[0] * per_norm * w[i];
    }
    cone.follow_from_plain(u);
    cone.follow_from_plain(v);
    std::fill_n(d, cone.size, cone.eta * cone.eta);
    d[0] *= cone.balance * cone.balance;
    d[1] /= cone.balance * cone.balance;
    return v + cone.size;
  }

  std::vector<SecondOrderCone> cones_;
  Vector w_;
  Vector lambda_;
  Vector lead_scratch_;
  Vector follow_scratch_;
};

}  // namespace

std::unique_ptr<ConeGroup> make_second_order_group(std::span<const Cone> cones) {
  std::vector<SecondOrderCone> members;
  Index rows = 0;
  for (const Cone& cone : cones) {
    members.push_back({rows, cone.size, cone.kind == ConeKind::rotated_second_order});
    rows += cone.size;
  }
  return std::make_unique<SecondOrderGroup>(std::move(members), rows);
}

}  // namespace saddle::internal
