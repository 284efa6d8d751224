#include "prox/loss/hessian.hpp"

#include <algorithm>

#include "linalg/dense.hpp"

namespace saddle::internal::loss {
namespace {

// Up to this many features the formed matrix takes them all, so a growing working set is free.
constexpr Index few_features = 512;
// Beyond this many, the matrix and its factor would take over 250 MB.
constexpr double most_formed_features = 4000;
// The passes over the working set that a solve is thought to take, until one has been counted.
constexpr double usual_passes = 12;
// What it costs to have X by rows, and to go through them.
constexpr double passes_to_transpose = 4;
// Dense multiply-adds that cost as much as one through an index.
constexpr double dense_speedup = 8;
// A sample's curvature may drift by this fraction before the formed matrix follows it. The
// errors mostly cancel, so Newton's method hardly slows, and late steps touch few samples.
constexpr double curvature_drift = 0.25;
// Of the diagonal; keeps collinear features, and the cancellation of centering, positive definite.
constexpr double rounding_shift = 1e-12;

}  // namespace

Hessian::Hessian(Problem& problem)
    : problem_(problem),
      X_(problem.samples.columns()),
      squares_(X_.columns),
      curvature_(Vector::Zero(problem.samples.count())),
      raw_diagonal_(X_.columns),
      coupling_(Vector::Zero(X_.columns)),
      shift_(Vector::Zero(X_.columns)),
      diagonal_(X_.columns),
      measured_(X_.columns),
      slot_(X_.columns, -1) {
  for (int j = 0; j < X_.columns; ++j) squares_[j] = column_square(X_, j);
  std::vector<int> lengths(curvature_.size());
  for (const int i : std::span(X_.row, X_.start[X_.columns])) pairs_ += ++lengths[i];
}

void Hessian::update(std::span<const int> working, const Vector& curvature, double damping) {
  const bool was_formed = formed_;
  formed_ = worth_forming(working);
  if (formed_) {
    if (!was_formed || std::ranges::any_of(working, [&](int j) { return slot_[j] < 0; })) {
      lay_out_gram(working);
    }
    update_gram(curvature);
  } else {
    update_columns(working, curvature);
  }

  low_rank_ = problem_.ridge > 0 && 2 * (curvature_.array() > 0).count() < std::ssize(working);
  damping *= problem_.weight;
  if (problem_.intercept) {
    const double own = curvature_.sum() + problem_.intercept_ridge + damping * curvature_.size();
    if (own != intercept_curvature_) factored_face_.clear();
    intercept_curvature_ = own;
  }
  for (const int j : working) {
    const double raw = formed_ ? gram_(slot_[j], slot_[j]) : raw_diagonal_[j];
    // An empty column has no scale of its own; any curvature takes its weight to 0.
    const double scale = squares_[j] > 0 || problem_.ridge > 0 ? squares_[j] : 1;
    const double shift = problem_.ridge + damping * scale + rounding_shift * std::abs(raw);
    if (shift != shift_[j]) factored_face_.clear();
    shift_[j] = shift;
    diagonal_[j] = std::max(raw - coupling_[j] * coupling_[j] / intercept_curvature_, 0.0) + shift;
  }
}

// As one decides to buy skis: once the rent paid has reached their price.
bool Hessian::worth_forming(std::span<const int> working) {
  double entries = 0;
  for (const int j : working) entries += X_.count(j);
  if (work_ > 0) last_work_ = work_;
  total_work_ += work_;
  work_ = 0;

  const auto order = static_cast<double>(working.size());
  const double to_apply = std::max(last_work_, usual_passes * entries);
  const double to_factor = order * order * order / 6 / dense_speedup;
  if (order > most_formed_features || to_factor > to_apply) return false;
  if (formed_) return true;

  const double all = std::max(X_.start[X_.columns], 1);
  const double to_form = pairs_ * (entries / all) * (entries / all) + passes_to_transpose * all;
  return to_form <= total_work_ + 3 * to_apply;  // exact steps are also fewer
}

void Hessian::lay_out_gram(std::span<const int> working) {
  // Features that were in stay in, unless they have come to outnumber the working set.
  if (gram_.rows() > 2 * std::ssize(working)) std::ranges::fill(slot_, -1);
  for (const int j : working) slot_[j] = 0;
  int order = 0;
  for (int& slot : slot_) {
    if (slot >= 0 || X_.columns <= few_features) slot = order++;
  }
  gram_.setZero(order, order);
  factor_.resize(order, order);
  packed_.resize(order);
  row_slots_.resize(order);
  row_values_.resize(order);
  factored_face_.clear();
  factored_face_.reserve(order);
  curvature_.setZero();
  coupling_.setZero();
  measured_.assign(measured_.size(), false);
}

void Hessian::update_gram(const Vector& curvature) {
  constexpr Index samples_between_checkpoints = 4096;
  const Csc rows = problem_.samples.rows();
  bool changed = false;
  for (Index i = 0; i < curvature.size(); ++i) {
    if (i % samples_between_checkpoints == 0) problem_.checkpoint();
    const double change = curvature[i] - curvature_[i];
    if (std::abs(change) <= curvature_drift * curvature[i]) continue;
    curvature_[i] = curvature[i];
    changed = true;
    int length = 0;
    for (int p = rows.start[i]; p < rows.start[i + 1]; ++p) {
      const int slot = slot_[rows.row[p]];
      if (slot < 0) continue;
      coupling_[rows.row[p]] += change * rows.value[p];
      row_slots_[length] = slot;
      row_values_[length++] = rows.value[p];
    }
    for (int a = 0; a < length; ++a) {
      double* column = gram_.col(row_slots_[a]).data();
      const double amount = change * row_values_[a];
      for (int b = a; b < length; ++b) column[row_slots_[b]] += amount * row_values_[b];
    }
  }
  if (!changed) return;
  dense::mirror_lower(gram_);
  factored_face_.clear();
}

void Hessian::update_columns(std::span<const int> working, const Vector& curvature) {
  if (curvature != curvature_) measured_.assign(measured_.size(), false);
  curvature_ = curvature;
  for (const int j : working) {
    if (measured_[j]) continue;
    measured_[j] = true;
    double sum = 0;
    double squares = 0;
    for (int p = X_.start[j]; p < X_.start[j + 1]; ++p) {
      const double term = X_.value[p] * curvature_[X_.row[p]];
      sum += term;
      squares += term * X_.value[p];
    }
    coupling_[j] = sum;
    raw_diagonal_[j] = squares;
  }
}

void Hessian::clear(Image& image) const {
  image.values.head(formed_ ? gram_.rows() : curvature_.size()).setZero();
  image.along = 0;
}

bool Hessian::factor(std::span<const int> face) {
  if (std::ranges::equal(face, factored_face_)) return true;
  factored_face_.clear();
  const Index order = std::ssize(face);
  for (Index a = 0; a < order; ++a) {
    const double* column = gram_.col(slot_[face[a]]).data();
    const double along = coupling_[face[a]] / intercept_curvature_;
    factor_(a, a) = diagonal_[face[a]];
    for (Index b = a + 1; b < order; ++b) {
      factor_(b, a) = column[slot_[face[b]]] - along * coupling_[face[b]];
    }
  }
  if (!dense::cholesky(factor_.topLeftCorner(order, order), problem_.threads())) return false;
  factored_face_.assign(face.begin(), face.end());
  return true;
}

bool Hessian::solve(std::span<const int> face, const Vector& r, Vector& e) {
  if (!formed_ || !factor(face)) return false;
  const Index order = std::ssize(face);
  for (Index a = 0; a < order; ++a) packed_[a] = r[face[a]];
  dense::cholesky_solve(factor_.topLeftCorner(order, order), packed_.head(order));
  for (Index a = 0; a < order; ++a) e[face[a]] = packed_[a];
  return true;
}

}  // namespace saddle::internal::loss
