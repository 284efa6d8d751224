#include "saddle/ldlt.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/error.hpp"
#include "core/validation.hpp"
#include "kkt/symmetric_system.hpp"
#include "linalg/csc.hpp"
#include "linalg/equilibration.hpp"

namespace saddle {

using internal::refuse;

namespace {

// Refinement goes on to rounding error: the caller has named no lesser need.
constexpr double full_accuracy = 1e-15;

SparseMatrix upper_with_diagonal(const SparseMatrix& full) {
  SparseMatrix identity(full.rows(), full.cols());
  identity.setIdentity();
  return SparseMatrix(full.triangularView<Eigen::Upper>()) + 0.0 * identity;
}

}  // namespace

struct Ldlt::State {
  explicit State(LdltOptions given)
      : options(std::move(given)),
        context({.threads = options.threads, .factorization = options.factorization}) {}

  [[nodiscard]] SparseMatrix checked(const SparseMatrix& K) const {
    return internal::checked_symmetric(K, K.rows(), options.storage, "K");
  }

  [[nodiscard]] internal::Signs signs_for(const SparseMatrix& full) const {
    if (!options.signs.empty() && std::ssize(options.signs) != full.rows()) {
      refuse("there are {} signs for the {} rows of K", options.signs.size(), full.rows());
    }
    internal::Signs signs(full.rows());
    for (Index j = 0; j < full.rows(); ++j) {
      const bool positive = options.signs.empty() ? full.coeff(j, j) > 0 : options.signs[j] > 0;
      signs[j] = positive ? 1 : -1;
    }
    return signs;
  }

  void analyze(const SparseMatrix& full) {
    internal::Signs signs = signs_for(full);
    factored = false;
    try {
      system.emplace(upper_with_diagonal(full), std::move(signs), context);
    } catch (const internal::Interruption& interruption) {
      throw Error(interruption.message);
    }
  }

  // Returns false, having changed nothing, if the pattern is not the analyzed one.
  bool factor(const SparseMatrix& full) {
    SparseMatrix upper = upper_with_diagonal(full);
    if (!system || !internal::same_pattern(upper, system->upper())) return false;
    scaling = internal::equilibrate(full, SparseMatrix(0, full.cols())).columns;
    internal::scale(upper, scaling, scaling);
    std::copy_n(upper.valuePtr(), upper.nonZeros(), system->values().begin());
    const double shift = options.regularization;
    system->factor({shift, shift, {.enforce_signs = options.enforce_signs}});
    factored = true;
    return true;
  }

  [[nodiscard]] const internal::FactorSummary& summary() const {
    if (!system) refuse("no matrix has been analyzed; call analyze or factor first");
    return system->summary();
  }

  void require_factor() const {
    if (!factored) refuse("no matrix has been factored; call factor first");
  }

  LdltOptions options;
  internal::Context context;
  std::optional<internal::SymmetricSystem> system;
  Vector scaling;
  bool factored = false;
  double residual = 0;
};

Ldlt::Ldlt(LdltOptions options) : state_(std::make_unique<State>(std::move(options))) {
  const LdltOptions& given = state_->options;
  if (!(given.regularization >= 0 && std::isfinite(given.regularization))) {
    refuse("regularization is {}; it must be a finite number, 0 or more", given.regularization);
  }
  for (std::size_t i = 0; i < given.signs.size(); ++i) {
    if (std::abs(given.signs[i]) != 1) refuse("signs[{}] is {}; use 1 or -1", i, given.signs[i]);
  }
}

Ldlt::Ldlt(Ldlt&&) noexcept = default;
Ldlt& Ldlt::operator=(Ldlt&&) noexcept = default;
Ldlt::~Ldlt() = default;

void Ldlt::analyze(const SparseMatrix& K) { state_->analyze(state_->checked(K)); }

void Ldlt::factor(const SparseMatrix& K) {
  const SparseMatrix full = state_->checked(K);
  if (state_->factor(full)) return;
  state_->analyze(full);
  state_->factor(full);
}

void Ldlt::refactor(const SparseMatrix& K) {
  if (!state_->factor(state_->checked(K))) {
    refuse("K does not have the pattern that was analyzed; call factor, which analyzes it");
  }
}

Matrix Ldlt::solve(const Eigen::Ref<const Matrix>& B) {
  state_->require_factor();
  internal::SymmetricSystem& system = *state_->system;
  if (B.rows() != system.size()) refuse("B has {} rows, but K has {}", B.rows(), system.size());
  if (!B.allFinite()) refuse("B has an entry that is not finite");

  const Matrix scaled = state_->scaling.asDiagonal() * B;
  Matrix X = scaled;
  system.solve_in_place(X);
  state_->residual = 0;
  for (Index c = 0; c < B.cols(); ++c) {
    const double error = system.refine(scaled.col(c), X.col(c),
                                       {state_->options.max_refinement_steps, full_accuracy});
    state_->residual = std::max(state_->residual, std::isnan(error) ? infinity : error);
  }
  return state_->scaling.asDiagonal() * X;
}

double Ldlt::residual() const { return state_->residual; }

Inertia Ldlt::inertia() const {
  state_->require_factor();
  Vector pivots(state_->system->size());
  state_->system->pivots(pivots);
  // A zero eigenvalue leaves a pivot of about the regularization's size. So does a zero on the
  // diagonal that is eliminated early, but then a huge pivot of the other sign makes up for it.
  const double shift = state_->options.regularization;
  const double replaced = internal::PivotRule{}.replacement;
  const auto unmatched = [&](double sign) {
    const auto oriented = sign * pivots.array();
    const Index tiny = ((oriented > 0 && oriented <= 100 * shift) || oriented == replaced).count();
    const Index huge = (-oriented * std::cbrt(std::max(shift, 1e-14)) > 1).count();
    return std::max<Index>(tiny - huge, 0);
  };
  return {.positive = (pivots.array() > 0).count() - unmatched(1),
          .negative = (pivots.array() < 0).count() - unmatched(-1),
          .zero = unmatched(1) + unmatched(-1)};
}

FactorizationOptions Ldlt::choices() const { return state_->summary().choices; }
std::int64_t Ldlt::nonzeros() const { return state_->summary().nonzeros; }
double Ldlt::flops() const { return state_->summary().flops; }

}  // namespace saddle
