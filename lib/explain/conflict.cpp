// The irreducible infeasible subsystems are the supports of the vertices of the polyhedron of
// Farkas proofs (Gleeson and Ryan, 1990). So one LP over that polyhedron ranks the inequalities,
// and a deletion filter (Chinneck and Dravnieks, 1991) then settles each by a solve whose status is
// checked.
#include "explain/conflict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "io/entries.hpp"

namespace saddle::internal::explanation {
namespace {

/// minimize Σ wₖyₖ over the proofs: y ≥ 0, Σ yₖ·signₖ·aₖ = 0 and Σ yₖ·signₖ·boundₖ = −margin. Each
/// yₖ is in units of its row's scale.
QuadraticProgram sparsest_proof_program(const InequalitySystem& system, double margin) {
  const Inequalities& all = system.all();
  const int n = static_cast<int>(system.normals().rows());
  const int count = static_cast<int>(all.size());
  FileEntries entries;
  Vector costs(count);
  for (int k = 0; k < count; ++k) {
    const double factor = all[k].sign / system.scale(all[k]);
    for (SparseMatrix::InnerIterator it(system.normals(), all[k].row); it; ++it) {
      entries.push_back({it.index(), k, factor * it.value()});
    }
    entries.push_back({n, k, factor * all[k].bound / margin});
    costs[k] = 1 + tie_breaker(k);
  }
  const Vector sides = -Vector::Unit(n + 1, n);
  return {.q = costs,
          .A = assembled(entries, n + 1, count),
          .l = sides,
          .u = sides,
          .lb = Vector::Zero(count)};
}

/// For each inequality, a number that is larger the more surely it is in a small conflict.
Vector suspicion(const InequalitySystem& system, const Point& proof, const Context& context) {
  const Inequalities& all = system.all();
  Vector weights(std::ssize(all));
  double margin = 0;
  for (Index k = 0; k < weights.size(); ++k) {
    const double multiplier = system.multiplier(all[k], proof);
    weights[k] = multiplier * system.scale(all[k]);
    margin -= multiplier * all[k].sign * all[k].bound;
  }
  // With the known proof's margin, the sparse one has entries of about 1, however thin the gap is.
  margin = margin > 0 ? margin / weights.maxCoeff() : 1;
  const Result sparse =
      solve_auxiliary(sparsest_proof_program(system, margin), context, sparse_solution_tolerance);
  context.log(fmt::format("the sparsest proof: {}", to_string(sparse.status)));
  const bool usable = sparse.status == Status::optimal || sparse.status == Status::inaccurate ||
                      sparse.status == Status::iteration_limit;
  if (!usable || sparse.x.size() != weights.size() || !sparse.x.allFinite()) return weights;

  // An entry and its reduced cost are complementary, so their ratio tells zeros twice as sharply.
  return sparse.x.array() / (sparse.z.array().abs() + sparse_solution_tolerance);
}

/// Tolerances grow with a row's terms, so a point that is far enough away can pass them where no
/// solution exists. This test measures each violation against its bound alone.
bool plainly_satisfies(const Vector& x, const QuadraticProgram& problem) {
  constexpr double tolerance = 1e-8;
  const Eigen::ArrayXd activity = problem.A * x;
  const Eigen::ArrayXd nearest = activity.max(problem.l.array()).min(problem.u.array());
  return ((activity - nearest).abs() <= tolerance * (1 + nearest.abs())).all();
}

Status feasibility(const QuadraticProgram& problem, const Context& context) {
  constexpr double tighter = 1e-12;
  for (const std::optional<double> tolerance : {std::optional<double>(), std::optional(tighter)}) {
    const Result result = solve_auxiliary(problem, context, tolerance);
    if (result.status != Status::optimal || plainly_satisfies(result.x, problem))
      return result.status;
  }
  return Status::inaccurate;
}

class Search {
 public:
  Search(const InequalitySystem& system, const Context& context)
      : system_(system), context_(context) {}

  /// Sorts the inequalities by falling suspicion, and keeps a short infeasible head of that list.
  void start(const Vector& suspicion) {
    std::vector<Index> order(suspicion.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](Index k) { return suspicion[k]; });
    for (const Index k : order) members_.push_back(system_.all()[k]);

    const std::size_t suspects = (suspicion.array() > 1).count();
    for (std::size_t count = std::max<std::size_t>(suspects, 1); count < members_.size();
         count *= 2) {
      if (try_subset({members_.begin(), members_.begin() + count}) == Status::infeasible) return;
    }
  }

  /// Tries to do without the least suspect members, in groups that grow while that succeeds.
  void filter() {
    std::size_t group = 1;
    while (members_.size() > kept_.size() && !context_.interruption()) {
      const std::size_t open = members_.size() - kept_.size();
      group = std::min(group, open);
      Inequalities rest = members_;
      rest.erase(rest.begin() + (open - group), rest.begin() + open);
      const Status status = try_subset(std::move(rest));
      if (status == Status::infeasible) {
        group *= 2;
      } else if (group > 1) {
        group /= 2;
      } else {
        kept_.push_back({members_[open - 1], status == Status::optimal, members_.size()});
      }
    }
  }

  /// Tries again each member that was kept while the conflict was larger. A set that was feasible
  /// only within the tolerance, or gave no verdict, may have a part that is provably infeasible.
  void confirm() {
    for (;;) {
      std::erase_if(kept_, [&](const Kept& kept) { return kept.among > members_.size(); });
      if (kept_.size() == members_.size() || context_.interruption()) return;
      std::ranges::stable_partition(members_, [&](const Inequality& member) {
        return std::ranges::count(kept_, member, &Kept::member) == 0;
      });
      filter();
    }
  }

  /// If no part was proved infeasible, the first proof still shows which inequalities can go.
  void fall_back_on(const Point& proof) {
    const auto is_unused = [&](const Inequality& m) { return system_.multiplier(m, proof) == 0; };
    if (members_.size() == system_.all().size()) std::erase_if(members_, is_unused);
  }

  [[nodiscard]] Conflict conflict() const {
    Conflict found{members_,
                   kept_.size() == members_.size() && std::ranges::all_of(kept_, &Kept::needed)};
    std::ranges::sort(found.members, {},
                      [](const Inequality& m) { return std::pair(m.row, m.sign); });
    return found;
  }

 private:
  struct Kept {
    Inequality member;
    bool needed = false;    ///< whether the others were found feasible without it
    std::size_t among = 0;  ///< the size of the conflict then
  };

  /// Makes the subset the conflict, if it is proved infeasible.
  Status try_subset(Inequalities subset) {
    const Status status = feasibility(system_.restricted_to(subset), context_);
    if (status != Status::infeasible && status != Status::optimal) {
      context_.log(
          fmt::format("no verdict on {} constraints: {}", subset.size(), to_string(status)));
    }
    if (status == Status::infeasible) {
      members_ = std::move(subset);
      context_.log(fmt::format("conflict of {} constraints", members_.size()));
    }
    return status;
  }

  const InequalitySystem& system_;
  const Context& context_;
  Inequalities members_;  // those not yet tried, then those of `kept_`
  std::vector<Kept> kept_;
};

}  // namespace

Conflict find_conflict(const InequalitySystem& system, const Point& proof, const Context& context) {
  const Inequalities& all = system.all();
  const auto crossed = std::ranges::adjacent_find(
      all,
      [](const Inequality& a, const Inequality& b) { return a.row == b.row && a.bound > b.bound; });

  Search search(system, context);
  if (crossed == all.end()) {
    search.start(suspicion(system, proof, context));
    search.fall_back_on(proof);
  } else {
    Vector certain = Vector::Zero(std::ssize(all));
    certain.segment(crossed - all.begin(), 2).setConstant(infinity);
    search.start(certain);
  }
  search.filter();
  search.confirm();
  return search.conflict();
}

}  // namespace saddle::internal::explanation
