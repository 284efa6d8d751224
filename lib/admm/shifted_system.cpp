#include "admm/shifted_system.hpp"

#include <array>

#include "core/error.hpp"
#include "linalg/dense.hpp"

namespace saddle::internal {
namespace {

using functions::LinearSolver;

// Up to the first order a dense factor always wins. Up to the second it does if K is dense.
constexpr Index always_dense_order = 64;
constexpr Index largest_dense_order = 3000;

// Above this density, BLAS on dense panels forms MMᵀ sooner than sparse outer products do.
constexpr double panel_density = 0.15;
constexpr Index panel_columns = 256;

// Conjugate gradients waste each step beyond this many for one system.
constexpr Index quick_steps = 10;

// In modelled nanoseconds: their step, for each entry of M; an analysis, for each entry that it
// orders; and the analysis and the factorization that are never worth putting off.
constexpr double step_cost_per_entry = 1.5;
constexpr double analysis_cost_per_entry = 300;
constexpr double negligible_analysis_cost = 1e8;
constexpr double negligible_factor_cost = 2e7;

// A factor may take this many bytes, plus so many for each entry of the data.
constexpr double free_factor_bytes = 64e6;
constexpr double factor_bytes_per_entry = 400;

// The least shift, relative to the diagonal, that keeps each kind of factor from breaking down.
constexpr double dense_shift_floor = 1e-13;
constexpr double sparse_shift_floor = 1e-11;

// Relative to the right-hand side, a smaller residual is rounding error.
constexpr double residual_floor = 1e-15;

// Relative to the diagonal's, more negative curvature than this is not rounding error.
constexpr double curvature_slack = 1e-6;

// The entries that K would have if no two outer products met.
double entries_at_most(const SparseMatrix& M, ShiftedSystem::Form form) {
  if (form == ShiftedSystem::Form::matrix) return static_cast<double>(M.nonZeros());
  const Csc m(M);
  double entries = 0;
  for (Index j = 0; j < M.cols(); ++j) entries += std::pow(m.count(j), 2);
  return entries;
}

double analysis_cost_of(const SparseMatrix& M, ShiftedSystem::Form form) {
  constexpr int longest_expanded_column = 40;  // a guess at which the analysis will condense
  if (std::min(M.rows(), M.cols()) <= largest_dense_order) return 0;
  const Csc m(M);
  double entries = 0;
  for (Index j = 0; j < M.cols(); ++j) {
    const bool expanded =
        form == ShiftedSystem::Form::gram && m.count(j) <= longest_expanded_column;
    entries += expanded ? m.count(j) * (m.count(j) + 1) / 2.0 : m.count(j);
  }
  return analysis_cost_per_entry * entries;
}

void add_outer_products(const SparseMatrix& M, Matrix& lower, const Context& context) {
  const Csc m(M);
  if (static_cast<double>(M.nonZeros()) > panel_density * static_cast<double>(M.size()) &&
      M.rows() > always_dense_order / 4) {
    for (Index first = 0; first < M.cols(); first += panel_columns) {
      context.checkpoint();
      const Matrix panel = M.middleCols(first, std::min(panel_columns, M.cols() - first));
      dense::gram(panel, lower, {.beta = 1, .threads = context.threads()});
    }
    return;
  }
  for (Index j = 0; j < M.cols(); ++j) {
    if (j % panel_columns == panel_columns - 1) context.checkpoint();
    for (int p = m.start[j]; p < m.start[j + 1]; ++p) {
      double* column = lower.col(m.row[p]).data();
      for (int r = p; r < m.start[j + 1]; ++r) column[m.row[r]] += m.value[p] * m.value[r];
    }
  }
}

}  // namespace

ShiftedSystem::Iterative::Iterative(const SparseMatrix& M, Form form)
    : gradients(M.rows()), residual(M.rows()), analysis_cost(analysis_cost_of(M, form)) {
  if (form == Form::gram) columns.emplace(M);
}

ShiftedSystem::ShiftedSystem(const SparseMatrix& M, Form form, LinearSolver solver, Team& team)
    : M_(M), form_(form), solver_(solver), team_(team) {}

void ShiftedSystem::prepare(const BlockSettings& settings) {
  context_ = Context({.time_limit = settings.time_limit,
                      .memory_limit = settings.memory_limit,
                      .threads = settings.threads,
                      .stop = settings.stop,
                      .factorization = settings.factorization});
}

const Vector& ShiftedSystem::diagonal() {
  if (diagonal_.size() == M_.rows()) return diagonal_;
  if (form_ == Form::matrix) return diagonal_ = M_.diagonal();
  Vector squares = Vector::Zero(M_.rows());
  const Csc m(M_);
  for (Index p = 0; p < M_.nonZeros(); ++p) squares[m.row[p]] += m.value[p] * m.value[p];
  team_.sum(span_of(squares));
  return diagonal_ = std::move(squares);
}

double ShiftedSystem::solve(double shift, ConstVectorView b, VectorView x, double tolerance) {
  if (!iterative_ && dense_.rows() == 0) {
    static_cast<void>(diagonal());
    if (suits_dense_factor()) {
      assemble_dense();
    } else {
      team_.together([&] { iterative_ = std::make_unique<Iterative>(M_, form_); });
    }
  }
  if (iterative_ && !iterative_->kkt) consider_sparse_factor();
  if (shift != shift_) {
    // An interrupted factorization must not pass for a finished one.
    shift_ = shift;
    try {
      team_.together([&] { iterative_ ? factor_sparse() : factor_dense(); });
    } catch (...) {
      shift_ = 0;
      throw;
    }
  }
  return iterative_ ? iterate(b, x, tolerance) : solve_dense(b, x);
}

bool ShiftedSystem::suits_dense_factor() const {
  const auto order = static_cast<double>(M_.rows());
  if (solver_ == LinearSolver::conjugate_gradient || M_.rows() > largest_dense_order) return false;
  const bool memory_is_short = sizeof(double) * order * order > context_.options().memory_limit;
  std::array<double, 2> sums{entries_at_most(M_, form_), memory_is_short ? 1.0 : 0.0};
  team_.sum(sums);
  return sums[1] == 0 && (M_.rows() <= always_dense_order || sums[0] >= order * order / 4);
}

void ShiftedSystem::assemble_dense() {
  Matrix K;
  team_.together([&] {
    K.setZero(M_.rows(), M_.rows());
    if (form_ == Form::matrix) K = M_;
    if (form_ == Form::gram) add_outer_products(M_, K, context_);
    dense::mirror_lower(K);
  });
  team_.sum({K.data(), static_cast<std::size_t>(K.size())});
  dense_ = std::move(K);
}

void ShiftedSystem::factor_dense() {
  const ScopedTimer timer(context_.statistics.factor_seconds);
  ++context_.statistics.factorizations;
  const Index order = dense_.rows();
  context_.statistics.factor_nonzeros = order * (order + 1) / 2;
  for (Index j = 0; j < order; ++j) {
    dense_(j, j) = diagonal_[j] + std::max(shift_, dense_shift_floor * diagonal_[j]);
    dense_.col(j).tail(order - j - 1) = dense_.row(j).tail(order - j - 1);
  }
  if (!dense::cholesky(dense_, context_.threads())) {
    throw Interruption{Status::inaccurate,
                       "A block's matrix is not positive definite to working precision. Rescale "
                       "its data, or choose LinearSolver::conjugate_gradient for it."};
  }
}

double ShiftedSystem::solve_dense(ConstVectorView b, VectorView x) {
  ++context_.statistics.solves;
  const Index order = dense_.rows();
  const auto below = [&](Index j) { return dense_.col(j).tail(order - j - 1); };
  x = b;
  for (Index j = 0; j < order; ++j) x.tail(order - j - 1) -= (x[j] /= dense_(j, j)) * below(j);
  double residual = 0;
  for (Index j = order - 1; j >= 0; --j) {
    x[j] = (x[j] - below(j).dot(x.tail(order - j - 1))) / dense_(j, j);
    residual = std::max(residual, dense_shift_floor * diagonal_[j] > shift_
                                      ? dense_shift_floor * diagonal_[j] * std::abs(x[j])
                                      : residual_floor * std::abs(b[j]));
  }
  return residual;
}

// Renting before buying: a costly analysis or factor waits until conjugate gradients have
// wasted as much as it would cost.
void ShiftedSystem::consider_sparse_factor() {
  Iterative& state = *iterative_;
  if (solver_ == LinearSolver::conjugate_gradient || team_.size() > 1) return;
  const double wasted = step_cost_per_entry * static_cast<double>(state.slow_steps * M_.nonZeros());
  const auto is_due = [&](double cost, double negligible) {
    return solver_ != LinearSolver::automatic || cost <= std::max(wasted, negligible);
  };
  if (!state.analysis_tried && is_due(state.analysis_cost, negligible_analysis_cost))
    analyze_sparse();
  if (!state.analyzed) return;
  if (!is_due(state.analyzed->summary().factor_cost, negligible_factor_cost)) return;
  state.kkt_right.resize(state.analyzed->size());
  state.kkt = std::move(state.analyzed);
  shift_ = 0;
}

void ShiftedSystem::analyze_sparse() {
  const bool optional = solver_ == LinearSolver::automatic;
  if (optional) {
    Options options = context_.options();
    const double affordable = free_factor_bytes + factor_bytes_per_entry * M_.nonZeros();
    options.memory_limit = std::min(options.memory_limit, affordable);
    context_.set_options(options);
  }
  try {
    // [I Mᵀ; M −σI] has −(MMᵀ + σI) as its Schur complement, and keeps dense columns harmless.
    const SparseMatrix none(form_ == Form::gram ? M_.cols() : 0, M_.cols());
    constexpr int few_factorizations = 5;
    iterative_->analyzed =
        std::make_unique<KktSystem>(form_ == Form::gram ? none : M_,
                                    form_ == Form::gram ? M_ : none, context_, few_factorizations);
  } catch (const Interruption& interruption) {
    if (!optional || interruption.status != Status::out_of_memory) throw;
  }
  iterative_->analysis_tried = true;
}

void ShiftedSystem::factor_sparse() {
  Iterative& state = *iterative_;
  if (!state.kkt) return;
  Vector& diagonals = state.kkt_right;
  diagonals.setOnes();
  diagonals.tail(M_.rows()) = (sparse_shift_floor * diagonal_).cwiseMax(shift_);
  state.kkt->set_diagonals(diagonals.head(M_.cols()), diagonals.tail(diagonals.size() - M_.cols()));
  state.kkt->factor({.pivots = {.threshold = std::min(shift_, 1.0) / 2, .replacement = shift_}});
}

void ShiftedSystem::multiply(ConstVectorView x, VectorView y) {
  if (form_ == Form::gram) {
    iterative_->columns->multiply_gram(x, y, context_.threads());
  } else {
    multiply_transposed(M_, x, y, context_.threads());
    if (x.dot(y) < -curvature_slack * x.cwiseAbs2().dot(diagonal_)) {
      throw Interruption{Status::nonconvex, "A quadratic's P is not positive semidefinite."};
    }
  }
  // Members must stop at the same step, so a deadline travels with the sum.
  if (team_.size() > 1) team_.attempt([&] { context_.checkpoint(); });
  team_.sum(span_of(y));
  y += shift_ * x;
}

void ShiftedSystem::precondition(const Vector& r, Vector& z) {
  Iterative& state = *iterative_;
  if (!state.kkt) {
    z = r.array() / (diagonal_.array() + shift_);
    return;
  }
  state.kkt_right.setZero();
  state.kkt_right.tail(r.size()) = (form_ == Form::gram ? -1.0 : 1.0) * r;
  state.kkt->solve_in_place(state.kkt_right);
  z = state.kkt_right.tail(r.size());
}

double ShiftedSystem::iterate(ConstVectorView b, VectorView x, double tolerance) {
  Iterative& state = *iterative_;
  const double floor = residual_floor * max_norm(b);
  state.residual = b;
  if (state.kkt || !x.allFinite()) {
    x.setZero();
  } else {
    multiply(x, state.residual);
    state.residual = b - state.residual;
  }

  // One step is always taken, so that x keeps following b. A zero direction ends the iteration.
  double norm = 0;
  Index steps = -1;
  const auto precondition_or_stop = [&](const Vector& r, Vector& z) {
    norm = max_norm(r);
    const bool enough = ++steps > 0 && (norm <= std::max(tolerance, floor) ||
                                        (team_.size() == 1 && context_.interruption()));
    enough ? static_cast<void>(z.setZero()) : precondition(r, z);
  };
  const auto product = [&](ConstVectorView v, VectorView y) { multiply(v, y); };
  static const Context no_limits;
  state.gradients.solve(product, precondition_or_stop, state.residual, x, 0, no_limits);
  state.slow_steps += std::max<Index>(steps - quick_steps, 0);
  return norm + floor;
}

}  // namespace saddle::internal
