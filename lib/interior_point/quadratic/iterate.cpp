#include "interior_point/quadratic/iterate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parallel.hpp"
#include "linalg/csc.hpp"
#include "optimality/rules.hpp"

namespace saddle::internal::quadratic {
namespace {

// The residual that an equation may have once multiplied by `scale`. It is never zero, even with no
// absolute tolerance.
double allowance(double scale, Yardstick size, Tolerance tolerance) {
  size.unit = scale;
  return std::max(size.allowed(tolerance), 1e-30);
}

}  // namespace

Bounds::Bounds(const ConicForm& problem) : partition(partition_of(problem)) {
  std::vector<float> sides;
  const auto collect = [&](const Vector& lower, const Vector& upper, Index first_own, int offset,
                           std::vector<int>& equalities) {
    for (auto i = static_cast<int>(first_own); i < lower.size(); ++i) {
      if (lower[i] == upper[i]) {
        equalities.push_back(i);
        continue;
      }
      for (const float direction : {1.0F, -1.0F}) {
        if (std::isinf(direction > 0 ? lower[i] : upper[i])) continue;
        index.push_back(offset + i);
        sides.push_back(direction);
      }
    }
  };
  collect(problem.lb, problem.ub, partition.first_own_variable(), 0, fixed_variables);
  on_variables = std::ssize(index);
  collect(problem.l, problem.u, partition.first_own_row(), static_cast<int>(problem.q.size()),
          equality_rows);
  side = Eigen::Map<Eigen::ArrayXf>(sides.data(), std::ssize(sides));
  const Index n = problem.q.size(), size = n + problem.l.size();
  for (Index begin = 0, bound = 0; begin < size; begin = blocks.back().end) {
    const Index end = std::min(begin + block_size, begin < n ? n : size), first = bound;
    while (bound < count() && index[bound] < end) ++bound;
    blocks.push_back({begin, end, first, bound, begin >= n});
  }
  count_in_team = partition.sum(static_cast<double>(count()));
  variables_in_team = partition.sum(static_cast<double>(n - partition.first_own_variable()));
  reload(problem);
}

void Bounds::reload(const QuadraticProgram& problem) {
  const Index n = problem.q.size();
  value.resize(count());
  for (Index k = 0; k < on_variables; ++k) {
    value[k] = (side[k] > 0 ? problem.lb : problem.ub)[index[k]];
  }
  for (Index k = on_variables; k < count(); ++k) {
    value[k] = (side[k] > 0 ? problem.l : problem.u)[index[k] - n];
  }
}

Iterate::Iterate(const QuadraticProgram& problem, const Bounds& bounds)
    : variables(problem.q.size()),
      xy(Vector::Zero(variables + problem.l.size())),
      s(bounds.count()),
      z(bounds.count()) {}

void Iterate::advance(const Iterate& direction, double primal_step, double dual_step, int threads) {
  pass::assign(threads, x(), x() + primal_step * direction.x());
  pass::assign(threads, s, s + primal_step * direction.s);
  pass::assign(threads, y(), y() + dual_step * direction.y());
  pass::assign(threads, z, z + dual_step * direction.z);
}

// What a range of rows, bounds or columns adds to an evaluation.
struct Evaluation::Totals {
  void note(double residual, double limit) {
    if (std::abs(residual) > excess * limit) [[unlikely]]
      excess = std::abs(residual) / limit;
  }

  void measure(double unknown, double limit) {
    size.largest = std::max(size.largest, std::abs(unknown));
    size.squares += unknown * unknown;
    size.gap_share += limit * std::abs(unknown);
  }

  friend Totals operator+(const Totals& a, const Totals& b) {
    return {std::max(a.excess, b.excess),
            a.gap + b.gap,
            a.value + b.value,
            {std::max(a.size.largest, b.size.largest), a.size.squares + b.size.squares,
             a.size.gap_share + b.size.gap_share}};
  }

  double excess = 0;  // the worst residual over what it is allowed
  double gap = 0;     // Σ residual × multiplier
  double value = 0;   // the objective, for columns; sᵀz, for bounds
  Size size{};
};

Evaluation::Evaluation(const ScaledProgram& program, const Bounds& bounds, const SparseMatrix& kkt)
    : slack(bounds.count()),
      program_(program),
      bounds_(bounds),
      kkt_(kkt),
      long_rows_(kkt, program.form().q.size()) {
  const Index n = program.form().q.size();
  const Index m = program.form().l.size();
  point = program.form().origin();
  linear = allowed = Vector::Zero(n + m);
  activity_.setZero(m);
  shared_sums_.resize(
      2, std::max(bounds.partition.shared_variables(), bounds.partition.shared_rows()));
}

void Evaluation::update(Iterate& iterate, const Context& context) {
  const QuadraticProgram& qp = program_.form();
  const int threads = context.threads();
  tolerance_ = context.tolerance();
  extent_ = program_.extent().size();
  take_point(iterate, threads);

  const Partition& partition = bounds_.partition;
  Totals rows = evaluate_rows(threads);
  evaluate_shared_rows(rows);
  gather_shared_pull();
  Totals bounds = bounds_.sum_over_blocks(
      threads, [&](const Bounds::Block& block) { return evaluate_bounds(iterate, block); });
  Totals columns = parallel_reduce(
      threads, qp.q.size(), std::min(column_grain(qp.P), column_grain(qp.A)),
      [&](Index begin, Index end) { return evaluate_columns(begin, end); }, std::plus{});
  columns.value += qp.r;
  for (Totals* totals : {&rows, &bounds, &columns}) *totals = partition.fold(*totals, std::plus{});
  partition.distribute(allowed);

  primal_size = columns.size;
  dual_size = (rows + bounds).size;
  const double cost = program_.factors().cost;
  objective = columns.value / cost;
  complementarity = bounds.value;
  allowed_gap =
      strictness.gap * allowance(std::min(cost, 1.0), {std::abs(cost * objective)}, tolerance_);
  // The gap is sᵀz plus each residual times its multiplier. These may cancel far from the optimum,
  // so each part must be small on its own.
  const double gap = complementarity + std::abs(bounds.gap - rows.gap) + std::abs(columns.gap);
  excess = {std::max(rows.excess, bounds.excess), columns.excess, gap / allowed_gap};
}

void Evaluation::take_point(Iterate& iterate, int threads) {
  for (const int j : bounds_.fixed_variables) {
    iterate.xy[j] = program_.form().lb[j];
    point.z[j] = 0;
  }
  bounds_.for_each_block(threads, [&](const Bounds::Block& block) {
    double* multipliers = block.of_rows ? iterate.xy.data() : point.z.data();
    double sum = 0;
    for (Index k = block.first_bound, previous = -1; k < block.end_bound; ++k) {
      const int i = bounds_.index[k];
      const double of_twin = i == std::exchange(previous, i) ? 1 : 0;
      multipliers[i] = sum = of_twin * sum - bounds_.side[k] * iterate.z[k];
    }
    double* copy =
        block.of_rows ? &point.y[block.begin - iterate.variables] : &point.x[block.begin];
    std::copy_n(&iterate.xy[block.begin], block.end - block.begin, copy);
  });
  const Partition& partition = bounds_.partition;
  partition.distribute(iterate.xy);
  partition.of_variables(point.x) = partition.of_variables(iterate.x());
  partition.of_rows(point.y) = partition.of_rows(iterate.y());
}

// Scaling has brought each row's largest entry near 1.
inline double Evaluation::primal_allowance(double scale, double terms) const {
  return strictness.primal * allowance(scale, {terms, std::max(extent_, scale)}, tolerance_);
}

inline void Evaluation::note_row(Index i, const Eigen::Array2d& sums, Totals& totals) {
  const double activity = sums[0], terms = sums[1];
  const QuadraticProgram& qp = program_.form();
  const Index equation = qp.q.size() + i;
  const double limit = primal_allowance(program_.factors().rows[i], terms);
  activity_[i] = activity;
  allowed[equation] = limit;
  totals.measure(point.y[i], limit);
  if (qp.l[i] != qp.u[i]) return;
  const double residual = linear[equation] = activity - qp.l[i];
  totals.note(residual, limit);
  totals.gap += residual * point.y[i];
}

// The activity of row i and the size of its terms, or their part in a range of entries.
inline Eigen::Array2d Evaluation::row_sums(Index i, int begin, int end) const {
  const Csc kkt(kkt_);
  const int* start = kkt.start + point.x.size() + i;
  double terms = 0;
  const double activity = kkt.dot_entries(std::max(begin, start[0]), std::min(end, start[1] - 1),
                                          point.x.data(), terms);
  return {activity, terms};
}

Evaluation::Totals Evaluation::evaluate_rows(int threads) {
  const Index n = point.x.size(), shared = bounds_.partition.shared_rows();
  const auto short_rows = [&](Index begin, Index end) {
    Totals totals;
    for (Index i = std::max(begin, shared); i < end; ++i) {
      if (!long_rows_.includes(Csc(kkt_).count(n + i))) note_row(i, row_sums(i), totals);
    }
    return totals;
  };
  const Index grain =
      std::max<Index>(column_grain(program_.form().A) * point.y.size() / (n + 1), 1);
  Totals totals = parallel_reduce(threads, point.y.size(), grain, short_rows, std::plus{});
  long_rows_.add_up(
      threads, [&](int j, int begin, int end) { return row_sums(j - n, begin, end); },
      [&](int j, const Eigen::Array2d& sums) {
        if (j - n >= shared) note_row(j - n, sums, totals);
      });
  return totals;
}

void Evaluation::evaluate_shared_rows(Totals& totals) {
  const Partition& partition = bounds_.partition;
  const Index count = partition.shared_rows();
  for (Index i = 0; i < count; ++i) shared_sums_.col(i) = row_sums(i);
  partition.add_up(Eigen::Map<Vector>(shared_sums_.data(), 2 * count));
  for (Index i = partition.first_own_row(); i < count; ++i)
    note_row(i, shared_sums_.col(i), totals);
}

void Evaluation::gather_shared_pull() {
  const Csc A(program_.form().A);
  const Index count = bounds_.partition.shared_variables();
  for (Index j = 0; j < count; ++j)
    shared_sums_(0, j) = A.dot(j, point.y.data(), shared_sums_(1, j) = 0);
  bounds_.partition.add_up(Eigen::Map<Vector>(shared_sums_.data(), 2 * count));
}

Evaluation::Totals Evaluation::evaluate_bounds(const Iterate& iterate, const Bounds::Block& block) {
  const Vector& scale = program_.factors().columns;
  const Index n = point.x.size();
  Totals totals;
  for (Index k = block.first_bound; k < block.end_bound; ++k) {
    const int i = bounds_.index[k];
    const double v = i < n ? point.x[i] : activity_[i - n];
    const double distance = bounds_.side[k] * (v - bounds_.value[k]);
    const double residual = slack[k] = distance - iterate.s[k];
    totals.gap += residual * iterate.z[k];
    totals.value += iterate.s[k] * iterate.z[k];
    totals.size.squares += iterate.z[k] * iterate.z[k];
    // A slack's residual violates nothing while it is smaller than the slack.
    if (distance >= 0) continue;
    totals.note(distance, i < n ? primal_allowance(1 / scale[i], std::abs(v)) : allowed[i]);
  }
  return totals;
}

Evaluation::Totals Evaluation::evaluate_columns(Index begin, Index end) {
  const QuadraticProgram& qp = program_.form();
  const Scaling& scaling = program_.factors();
  const Tolerance asked{strictness.dual * tolerance_.absolute,
                        strictness.dual * tolerance_.relative};
  const double cost = std::min(scaling.cost, 1.0);
  const bool some_fixed = !bounds_.fixed_variables.empty();
  const bool is_linear = qp.P.nonZeros() == 0;
  const Csc hessian(qp.P);
  const Csc jacobian(qp.A);
  const Index shared = bounds_.partition.shared_variables();
  Totals totals;
  for (Index j = std::max(begin, bounds_.partition.first_own_variable()); j < end; ++j) {
    double terms = std::abs(qp.q[j]) + std::abs(point.z[j]);
    const double curvature = is_linear ? 0 : hessian.dot(j, point.x.data(), terms);
    if (j < shared) terms += shared_sums_(1, j);
    const double pull = j < shared ? shared_sums_(0, j) : jacobian.dot(j, point.y.data(), terms);
    double residual = curvature + qp.q[j] + pull + point.z[j];
    if (some_fixed && qp.lb[j] == qp.ub[j]) point.z[j] = -std::exchange(residual, 0);
    const double limit = allowed[j] = allowance(cost * scaling.columns[j], {terms}, asked);
    linear[j] = residual;
    totals.note(residual, limit);
    totals.measure(point.x[j], limit);
    totals.gap += residual * point.x[j];
    totals.value += point.x[j] * (curvature / 2 + qp.q[j]);
  }
  return totals;
}

}  // namespace saddle::internal::quadratic
