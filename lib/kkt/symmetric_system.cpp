#include "kkt/symmetric_system.hpp"

#include <utility>

#include "linalg/csc.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal {
namespace {

// A refinement step that shrinks the residual by less than this is the last.
constexpr double least_refinement_gain = 3;

FactorPlan affordable_plan(const SparseMatrix& upper, const Signs& signs,
                           int expected_factorizations, Context& context,
                           const Partition& partition) {
  const ScopedTimer timer(context.statistics.analysis_seconds);
  ++context.statistics.analyses;
  FactorPlan plan =
      plan_factorization(upper, signs, expected_factorizations, context, partition.border());
  context.require_memory(sizeof(double) * static_cast<double>(plan.tree.nonzeros), "The factor");
  return plan;
}

}  // namespace

SymmetricSystem::SymmetricSystem(SparseMatrix&& upper, Signs signs, Context& context,
                                 int expected_factorizations, const Partition& partition,
                                 LayOut when)
    : context_(context),
      partition_(partition),
      signs_(std::move(signs)),
      plan_(affordable_plan(upper, signs_, expected_factorizations, context, partition)),
      long_columns_(upper),
      own_diagonal_(upper.cols()),
      added_diagonal_(Vector::Zero(upper.cols())),
      residual_(upper.cols()),
      trial_(upper.cols()) {
  upper_.swap(upper);
  if (when == LayOut::at_once) lay_out();
}

void SymmetricSystem::lay_out() {
  if (factorization_) return;
  const ScopedTimer timer(context_.statistics.analysis_seconds);
  factorization_ = make_factorization(plan_, upper_, signs_, context_, partition_.team());
  plan_ = {{}, {}, plan_.summary};
}

const Vector& SymmetricSystem::own_diagonal() {
  if (std::exchange(stale_diagonal_, false)) {
    const Csc k(upper_);
    pass::each(threads(), size(), [&](Index j) { own_diagonal_[j] = k.value[k.start[j + 1] - 1]; });
  }
  return own_diagonal_;
}

PivotCounts SymmetricSystem::factor(const Regularization& regularization) {
  Statistics& statistics = context_.statistics;
  const ScopedTimer timer(statistics.factor_seconds);
  ++statistics.factorizations;
  if (const FactorSummary& own = summary(); own.nonzeros >= statistics.factor_nonzeros) {
    statistics.factor_nonzeros = own.nonzeros;
    statistics.factor_flops = own.flops;
    context_.choices.factorization = own.choices;
  }
  const Vector& own = own_diagonal();
  const std::array shift{-regularization.negative, regularization.positive};
  Vector& diagonal = trial_;
  pass::each(threads(), size(), [&](Index j) {
    diagonal[j] = own[j] + added_diagonal_[j] + shift[signs_[j] > 0 ? 1 : 0];
  });
  partition_.clear_copies(diagonal);
  const std::span entries(upper_.valuePtr(), upper_.nonZeros());
  const PivotCounts counts =
      factorization_->factor({entries, diagonal.data(), !rewritten_}, regularization.pivots);
  rewritten_ = false;
  return counts;
}

double SymmetricSystem::solve(ConstVectorView b, VectorView x, const Refinement& refinement) {
  pass::assign(threads(), x, b);
  solve_in_place(x);
  return refinement.max_steps > 0 ? refine(b, x, refinement) : 0;
}

double SymmetricSystem::refine(ConstVectorView b, VectorView x, const Refinement& refinement) {
  const double scale = pass::max_norm(threads(), b);
  const double goal = refinement.absolute + refinement.relative * scale;
  double error = residual_of(b, x, residual_);
  for (int step = 0; step < refinement.max_steps && error > goal; ++step) {
    solve_in_place(residual_);
    pass::assign(threads(), trial_, x + residual_);
    const double previous = error;
    const double reached = residual_of(b, trial_, residual_);
    if (!(reached < previous)) break;
    pass::assign(threads(), x, trial_);
    error = reached;
    if (error * least_refinement_gain > previous) break;
  }
  return scale > 0 ? error / scale : error;
}

void SymmetricSystem::solve_in_place(Eigen::Ref<Matrix> B) {
  const ScopedTimer timer(context_.statistics.solve_seconds);
  context_.statistics.solves += B.cols();
  factorization_->solve(B);
}

void SymmetricSystem::multiply(ConstVectorView x, VectorView y) {
  const Csc k(upper_);
  // Entries above the diagonal add to their rows, and their mirror images to the sum.
  const auto add_both_ways = [&](double sum, double xj, int begin, int end) {
    for (int p = begin; p < end; ++p) {
      sum += k.value[p] * x[k.row[p]];
      y[k.row[p]] += k.value[p] * xj;
    }
    return sum;
  };
  for (int j = 0; j < k.columns; ++j) {
    const int last = k.start[j + 1] - 1;
    const int first = long_columns_.includes(k.count(j)) ? last : k.start[j];
    y[j] = add_both_ways((k.value[last] + added_diagonal_[j]) * x[j], x[j], first, last);
  }
  long_columns_.add_up(
      threads(),
      [&](int j, int begin, int end) {
        return add_both_ways(0, x[j], begin, std::min(end, k.start[j + 1] - 1));
      },
      [&](int j, double sum) { y[j] += sum; });
}

double SymmetricSystem::residual_of(ConstVectorView b, ConstVectorView x, Vector& residual) {
  const ScopedTimer timer(context_.statistics.solve_seconds);
  multiply(x, residual);
  pass::assign(threads(), residual, b - residual);
  return pass::max_norm(threads(), residual);
}

}  // namespace saddle::internal
