#include "simplex/crossover.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "simplex/ratio_tests.hpp"

namespace saddle::internal::simplex {
namespace {

// The starting basis is chosen from many, so it can afford to refuse columns that nearly depend on
// others. More candidates than this for each row would only add fill to the choice.
constexpr lu::PivotRule choosy_pivots{.threshold = 0.3, .least = 1e-3};
constexpr double candidates_per_row = 1.5;

// A push that ignores a small pivot makes a small violation, which the simplex method removes. One
// that takes it may spoil the basis.
constexpr double push_tolerance = 1e-9;
constexpr double least_push_pivot = 1e-5;

// Less than this is not worth a push.
constexpr double least_push = 1e-11;

// The rounding of such a value is about the tolerance.
constexpr double remote_value = 1e8;

double distance_to_bounds(const Tableau& t, int j) { return -t.primal_violation(j); }

// Each variable goes to the bound that its reduced cost points at, or that cost to zero, whichever
// is the smaller change.
void make_complementary(Tableau& t) {
  for (int j = 0; j < t.variables; ++j) {
    t.x[j] = std::clamp(t.x[j], t.lower[j], t.upper[j]);
    const double bound = t.d[j] < 0 ? t.upper[j] : t.lower[j];
    if (std::abs(t.x[j] - bound) <= std::abs(t.d[j])) {
      t.x[j] = bound;
    } else {
      t.d[j] = 0;
    }
    if (std::abs(t.d[j]) < least_push) t.d[j] = 0;
    if (distance_to_bounds(t, j) < least_push) t.rest_at(j, t.nearest_side(j));
  }
}

// The variables between their bounds, the farthest first.
std::vector<int> interior_variables(const Tableau& t) {
  std::vector<std::pair<double, int>> ranked;
  for (int j = 0; j < t.variables; ++j) {
    const double distance = distance_to_bounds(t, j);
    if (distance > 0) ranked.emplace_back(-distance, j);
  }
  std::ranges::sort(ranked);
  std::vector<int> variables(ranked.size());
  std::ranges::transform(ranked, variables.begin(), &std::pair<double, int>::second);
  return variables;
}

void choose_starting_basis(Tableau& t, const Basis& guess) {
  if (!guess.empty()) return t.choose_basis(basic_variables(guess), {});
  std::vector<int> candidates = interior_variables(t);
  const auto most = static_cast<std::size_t>(candidates_per_row * t.rows);
  if (candidates.size() > most) candidates.resize(most);
  t.choose_basis(std::move(candidates), choosy_pivots);
}

// Brings each basic variable's reduced cost to zero, or that variable out of the basis.
int push_duals(Tableau& t, const Context& context) {
  DualRatioTest ratio_test;
  int pushes = 0;
  for (int position = 0; position < t.rows; ++position) {
    const int variable = t.basic[position];
    if (t.d[variable] == 0) continue;
    context.checkpoint();
    ++pushes;
    const double direction = std::copysign(1, t.d[variable]), length = std::abs(t.d[variable]);
    t.compute_inverse_row(position);
    t.compute_row();
    const Blocker entering =
        ratio_test.choose(t, direction, 0, {push_tolerance, least_push_pivot, length});
    t.move_dual(position,
                direction * (entering.index < 0 ? length : std::max(entering.length, 0.0)));
    if (entering.index < 0) continue;
    t.exchange(position, entering.index, t.row[entering.index]);
    if (t.needs_factor()) t.factor();
  }
  return pushes;
}

// Brings a nonbasic variable to its bound on one side, or into the basis. Returns whether it had
// any way to go.
bool push_primal(Tableau& t, int variable, BasisStatus side) {
  const double from = t.x[variable];
  t.rest_at(variable, side);
  const double target = t.x[variable], direction = std::copysign(1, target - from);
  if (target == from) return false;
  t.compute_column(variable);
  const Blocker leaving =
      primal_ratio_test(t, direction, {push_tolerance, least_push_pivot, std::abs(target - from)});
  t.x[variable] = from;
  if (leaving.index < 0) {
    t.move_primal(variable, target - from);
    t.x[variable] = target;
    return true;
  }
  const int blocker = t.basic[leaving.index];
  const double pivot = t.column[leaving.index];
  t.move_primal(variable, direction * std::max(leaving.length, 0.0));
  t.x[blocker] = direction * pivot > 0 ? t.lower[blocker] : t.upper[blocker];
  t.exchange(leaving.index, variable, pivot);
  if (t.needs_factor()) t.factor();
  return true;
}

int push_primals(Tableau& t, const Context& context) {
  int pushes = 0;
  for (const int variable : interior_variables(t)) {
    if (t.motion[variable] != either) continue;
    context.checkpoint();
    pushes += push_primal(t, variable, t.nearest_side(variable));
  }
  return pushes;
}

}  // namespace

void cross_over(Tableau& tableau, const Point& point, const Vector& activities, const Basis& guess,
                const Context& context) {
  tableau.x.head(tableau.columns) = point.x;
  tableau.x.tail(tableau.rows) = activities;
  tableau.d.head(tableau.columns) = -point.z;
  tableau.d.tail(tableau.rows) = -point.y;
  make_complementary(tableau);
  choose_starting_basis(tableau, guess);
  const int dual_pushes = push_duals(tableau, context);
  const int primal_pushes = push_primals(tableau, context);
  tableau.rest_at_nearest_bounds();
  if (context.logging()) {
    context.log(
        fmt::format("A basis after {} dual and {} primal pushes.", dual_pushes, primal_pushes));
  }
}

void leave_remote_bounds(Tableau& tableau) {
  Tableau& t = tableau;
  for (int j = 0; j < t.variables; ++j) {
    const bool is_idle = !t.is_basic(j) && std::abs(t.d[j]) <= push_tolerance;
    if (!is_idle || std::abs(t.x[j]) < remote_value) continue;
    push_primal(t, j, t.x[j] > 0 ? BasisStatus::lower : BasisStatus::upper);
  }
}

}  // namespace saddle::internal::simplex
