#include "presolve/presolve.hpp"

#include "linalg/csc.hpp"
#include "presolve/reductions/reductions.hpp"

namespace saddle::internal {
namespace {

// A sweep walks the whole matrix several times. Another follows if this one removed such a share,
// with each search that removed the second.
constexpr double worthwhile_share = 0.01;
constexpr double paying_share = 0.002;
constexpr int most_sweeps = 8;

// Once the substitutions that add nothing are done, one may add this many entries.
constexpr int later_fill = 8;

// In entries. In a QP with fewer than the first, the sweeps cost more than they save; with fewer
// than the second, so does all of presolve.
constexpr Index large_matrix = 20'000;
constexpr Index tiny_matrix = 64;

Eigen::ArrayXi row_sizes_of(const SparseMatrix& A) {
  Eigen::ArrayXi sizes = Eigen::ArrayXi::Zero(A.rows());
  for (Index p = 0; p < A.nonZeros(); ++p) ++sizes[A.innerIndexPtr()[p]];
  return sizes;
}

// Nearly every chain of reductions begins at a fixed variable, at a linear one outside the cones,
// or at a row of one entry.
Index count_openings(const ConicForm& problem) {
  const Csc hessian(problem.P);
  Index count = (row_sizes_of(problem.A).head(problem.linear_rows()) <= 1).count();
  const Csc jacobian(problem.A);
  for (int j = 0; j < hessian.columns; ++j) {
    const bool in_cone =
        jacobian.count(j) > 0 && jacobian.row[jacobian.start[j + 1] - 1] >= problem.linear_rows();
    if ((hessian.count(j) == 0 && !in_cone) || problem.lb[j] == problem.ub[j]) ++count;
  }
  return count;
}

void reduce_until_settled(ReducibleProgram& qp, int most_fill, const Context& context) {
  do {
    context.checkpoint();
    qp.rows.round([&](int i) { reduce_row(qp, i); });
    qp.columns.round([&](int j) { reduce_column(qp, j, most_fill); });
  } while (!(qp.rows.empty() && qp.columns.empty()) && qp.can_afford_more());
}

void revisit_columns(ReducibleProgram& qp) { qp.columns.push_all(); }

using Search = void (*)(ReducibleProgram&);

// Each looks at the whole problem. Only those that paid run again.
void search_in_sweeps(ReducibleProgram& qp, const Context& context) {
  std::vector<Search> searches{
      merge_parallel_rows, propagate_primal_bounds, revisit_columns,      sparsify,
      drop_implied_bounds, merge_parallel_columns,  propagate_dual_bounds};
  const auto size = static_cast<double>(qp.column_count() + qp.linear_rows());
  for (int sweep = 0; sweep < most_sweeps && qp.can_afford_more(); ++sweep) {
    const auto before = static_cast<double>(qp.removed);
    std::vector<Search> again;
    for (const Search search : searches) {
      const Index gains = qp.removed + qp.cancelled;
      search(qp);
      reduce_until_settled(qp, later_fill, context);
      const auto gain = static_cast<double>(qp.removed + qp.cancelled - gains);
      if (gain > paying_share * (size - before)) again.push_back(search);
    }
    if (static_cast<double>(qp.removed) - before <= worthwhile_share * (size - before)) return;
    searches = std::move(again);
  }
}

}  // namespace

std::unique_ptr<Postsolve> presolve(const ConicForm& problem, double least_share,
                                    const Context& context) {
  const auto size = static_cast<double>(problem.q.size() + problem.l.size());
  if (static_cast<double>(2 * count_openings(problem)) <= least_share * size) return nullptr;
  const auto is_qp_within = [&](Index entries) {
    return least_share > 0 && problem.P.nonZeros() > 0 && problem.A.nonZeros() <= entries;
  };
  if (is_qp_within(tiny_matrix) && problem.P.nonZeros() <= tiny_matrix && problem.cones.empty())
    return nullptr;
  ReducibleProgram qp(problem);
  reduce_until_settled(qp, 0, context);
  if (!is_qp_within(large_matrix)) search_in_sweeps(qp, context);
  // On a large matrix the copy is cheap beside the solve, and any reduction repays it.
  const bool large = problem.A.nonZeros() > large_matrix && qp.removed + qp.cancelled > 0;
  return large || static_cast<double>(qp.removed) > least_share * size ? qp.finish() : nullptr;
}

double plainly_removable_share(const ConicForm& problem) {
  const Eigen::ArrayXi sizes = row_sizes_of(problem.A);
  Index count = (sizes <= 1 || (sizes == 2 && problem.l.array() == problem.u.array())).count();
  const Csc A(problem.A);
  for (int j = 0; j < A.columns; ++j)
    count += A.count(j) <= 1 || problem.lb[j] == problem.ub[j] ? 1 : 0;
  return static_cast<double>(count) / static_cast<double>(sizes.size() + A.columns);
}

}  // namespace saddle::internal
