#include "optimality/convex/verifier.hpp"

#include <functional>

#include "core/bounds.hpp"
#include "linalg/csc.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal {
namespace {

// Each multiplier of a solution may move into its cone by this share of the cone's largest.
constexpr double least_multiplier_room = 1e-8;

// Multipliers so large that rounding hides this share of the gradient show nothing.
constexpr double most_hidden_gradient = 1e-4;

}  // namespace

ConvexVerifier::ConvexVerifier(const ConvexProgram& problem, const Context& context)
    : problem_(problem),
      partition_(partition_of(problem.qp)),
      context_(context),
      yardsticks_(problem) {
  if (!problem.cones.empty()) entry_.emplace(problem.cones);
  reload(true);
}

void ConvexVerifier::reload(bool matrices) {
  yardsticks_.measure(matrices);
  for (Vector* v : {&activity_.values, &activity_.terms}) v->resize(problem_.qp.l.size());
  for (Vector* v : {&slack_.values, &slack_.terms, &room_, &moved_}) v->resize(problem_.h.size());
  for (Vector* v : {&pull_.values, &pull_.terms, &gradient_}) v->resize(problem_.qp.q.size());
}

Point ConvexVerifier::origin() const {
  Point point = problem_.qp.origin();
  point.w.setZero(problem_.h.size());
  point.v.setZero(std::ssize(problem_.quadratic_constraints));
  return point;
}

Assessment ConvexVerifier::assess(Point& point, Tolerance tolerance) {
  for (Vector* part : {&point.x, &point.z}) partition_.take_leaders(partition_.of_variables(*part));
  point.x = point.x.cwiseMax(yardsticks_.lower).cwiseMin(yardsticks_.upper);
  tidy_multipliers(point, least_multiplier_room);
  gather_pull(point);

  Findings found{tolerance};
  check_rows(point, found);
  multiply_with_terms(problem_.G, point.x, slack_.values, slack_.terms);
  slack_.values += problem_.h;
  slack_.terms += problem_.h.cwiseAbs();
  for_each_cone(problem_.cones, 0,
                [&](const Cone& cone, Index first) { check_cone(cone, first, point.w, found); });
  check_quadratic_constraints(point, found);
  ObjectiveSize objective = check_stationarity(point, found);
  if (partition_.shared()) {
    found = partition_.fold(found, std::plus{});
    objective.terms = partition_.sum(objective.terms);
  }
  return {found.primal, found.dual, found.error, objective, tolerance};
}

// Calls check(k, findings) on each of a range of rows or variables, in parallel.
template <class Check>
void ConvexVerifier::check_each(Index first, Index end, Findings& found, const Check& check) const {
  const auto check_tile = [&](Index from, Index to) {
    Findings own{found.tolerance};
    for (Index k = first + from; k < first + to; ++k) check(k, own);
    return own;
  };
  found = found +
          parallel_reduce(context_.threads(), end - first, pass::grain, check_tile, std::plus{});
}

// Moves y, w and v into their cones. A cone's that cannot be moved become zero.
void ConvexVerifier::tidy_multipliers(Point& point, double least_room) {
  const ConicForm& qp = problem_.qp;
  partition_.take_leaders(partition_.of_rows(point.y));
  for (Index i = 0; i < qp.l.size(); ++i) point.y[i] = supported(point.y[i], qp.l[i], qp.u[i]);
  for (Index k = 0; k < point.v.size(); ++k) {
    point.v[k] = supported(point.v[k], -infinity, problem_.quadratic_constraints[k].u);
  }
  for_each_cone(problem_.cones, 0, [&](const Cone& cone, Index first) {
    auto w = point.w.segment(first, cone.size);
    if (cone.kind == ConeKind::nonnegative) w = w.cwiseMax(0);
    if (is_polyhedral(cone) || cone.size == 0) return;
    if (least_room == 0) clear_beside_zero_heads(cone, true, w);
    auto room = room_.head(cone.size);
    room = w.array().abs() + least_room * w.lpNorm<Eigen::Infinity>();
    if (entry_->enter(cone, true, w, room, context_.threads()) == infinity) w.setZero();
  });
}

void ConvexVerifier::gather_pull(const Point& point) {
  const Csc A(problem_.qp.A), G(problem_.G);
  parallel_tiles(
      context_.threads(), A.columns, column_grain(problem_.qp.A), [&](Index begin, Index end) {
        for (Index j = begin; j < end; ++j) {
          double terms = 0;
          pull_.values[j] = A.dot(j, point.y.data(), terms) - G.dot(j, point.w.data(), terms);
          pull_.terms[j] = terms;
        }
      });
  for (Vector* v : {&pull_.values, &pull_.terms}) partition_.add_up(partition_.of_variables(*v));
  for (Index k = 0; k < point.v.size(); ++k) {
    if (point.v[k] == 0) continue;
    for_each_slope(problem_.quadratic_constraints[k], point.x,
                   [&](Index j, double curvature, double terms, double q) {
                     pull_.values[j] += point.v[k] * (curvature + q);
                     pull_.terms[j] += point.v[k] * (terms + std::abs(q));
                   });
  }
}

void ConvexVerifier::gather_activity(const Vector& x) {
  multiply_with_terms(problem_.qp.A, x, activity_.values, activity_.terms);
  for (Vector* v : {&activity_.values, &activity_.terms}) partition_.add_up(partition_.of_rows(*v));
}

void ConvexVerifier::check_rows(const Point& point, Findings& found) {
  const ConicForm& qp = problem_.qp;
  gather_activity(point.x);
  check_each(partition_.first_own_row(), qp.l.size(), found, [&](Index i, Findings& own) {
    const double value = activity_.values[i], terms = activity_.terms[i], y = point.y[i];
    const bool low = qp.l[i] - value > value - qp.u[i];
    own.primal.add(low ? qp.l[i] - value : value - qp.u[i],
                   Yardsticks::of_row(terms, yardsticks_.row_data[i], low ? qp.l[i] : qp.u[i]));
    own.error.add_row(y, value, qp.l[i], qp.u[i], terms);
  });
}

void ConvexVerifier::check_cone(const Cone& cone, Index first, const Vector& w, Findings& found) {
  const auto yardstick = [&](Index i) {
    return Yardsticks::of_row(slack_.terms[i], yardsticks_.cone_data[i], problem_.h[i]);
  };
  if (is_polyhedral(cone) || cone.size == 0) {
    for (Index i = first; i < first + cone.size; ++i) {
      const double s = slack_.values[i];
      found.primal.add(cone.kind == ConeKind::zero ? std::abs(s) : -s, yardstick(i));
      found.error.add_row(-w[i], s, 0, cone.kind == ConeKind::zero ? 0 : infinity, slack_.terms[i]);
    }
    return;
  }

  const auto s = slack_.values.segment(first, cone.size);
  auto room = room_.head(cone.size), moved = moved_.head(cone.size);
  const auto excess_over = [&](double (Yardstick::*allowance)(Tolerance) const) {
    for (Index i = 0; i < cone.size; ++i) {
      room[i] = (yardstick(first + i).*allowance)(found.tolerance);
    }
    moved = s;
    return entry_->enter(cone, false, moved, room, context_.threads());
  };
  double firm = excess_over(&Yardstick::firm);
  bool dwarfed = false;
  for (Index i = 0; i < cone.size; ++i) {
    const Yardstick size = yardstick(first + i);
    if (!size.dwarfs()) continue;
    dwarfed = true;
    firm = std::max(firm, machine_epsilon * (size.terms - std::abs(s[i])) / room[i]);
  }
  const double excess = firm > 1 && dwarfed ? excess_over(&Yardstick::allowed) : firm;
  found.primal.add_excess(excess, firm, max_norm(slack_.terms.segment(first, cone.size)));

  const auto multipliers = w.segment(first, cone.size);
  const double terms = multipliers.cwiseAbs().dot(slack_.terms.segment(first, cone.size));
  const double violation = multipliers.cwiseProduct(moved - s).lpNorm<1>();
  found.error.add_cone(multipliers.dot(moved), violation, terms);
}

void ConvexVerifier::check_quadratic_constraints(const Point& point, Findings& found) const {
  for (Index k = 0; k < point.v.size(); ++k) {
    const QuadraticConstraint& constraint = problem_.quadratic_constraints[k];
    if (std::isinf(constraint.u)) continue;
    double value = -constraint.u, terms = 0, data = 0;
    Index own = 0;
    for_each_slope(constraint, point.x, [&](Index j, double curvature, double its_terms, double q) {
      value += point.x[j] * (curvature / 2 + q);
      terms += std::abs(point.x[j]) * (its_terms / 2 + std::abs(q));
      const double size = yardsticks_.variable_data[j];
      data = std::max(data, size * (std::abs(q) + size * constraint.P.coeff(own, own)));
      ++own;
    });
    found.primal.add(value, Yardsticks::of_row(terms, data, constraint.u));
    found.error.add_row(point.v[k], value, -infinity, 0, terms);
  }
}

ObjectiveSize ConvexVerifier::check_stationarity(Point& point, Findings& found) {
  const ConicForm& qp = problem_.qp;
  const Csc P(qp.P);
  ObjectiveSize objective{.constant = problem_.constant};
  if (yardsticks_.objective_unit > 0) {
    objective.unit = yardsticks_.objective_unit;
    objective.terms = std::numeric_limits<double>::min();  // even at x = 0, it varies
  }
  double data = std::max(yardsticks_.largest_cost, yardsticks_.gradient_unit);
  const Index first = partition_.first_own_variable();
  for (Index j = first; j < P.columns; ++j) {
    double terms = 0;
    const double curvature = P.dot(j, point.x.data(), terms);
    gradient_[j] = curvature + qp.q[j];
    pull_.terms[j] += terms + std::abs(qp.q[j]);
    objective.value += point.x[j] * (curvature / 2 + qp.q[j]);
    objective.terms += std::abs(point.x[j]) * (terms / 2 + std::abs(qp.q[j]));
    data = std::max(data, std::abs(curvature));
  }
  objective.value = partition_.sum(objective.value);
  data = partition_.max(data);
  // Multipliers are the objective's rates of change, so a huge objective accounts for huge ones.
  data = std::max(data, std::abs(objective.value) / std::max(yardsticks_.size, 1.0));

  for (Index j = 0; j < first; ++j) point.z[j] = supported(point.z[j], qp.lb[j], qp.ub[j]);
  check_each(first, P.columns, found, [&](Index j, Findings& own) {
    const double x = point.x[j], z = point.z[j] = supported(point.z[j], qp.lb[j], qp.ub[j]);
    const double residual = gradient_[j] + pull_.values[j] + z;
    const double terms = pull_.terms[j] + std::abs(z);
    const double unit = yardsticks_.gradient_data[j];
    // At a bound, the exact z is whatever cancels the rest, so only its sign can be in doubt.
    const double rounding = Yardstick::near_rounding * terms;
    const bool absorbed = x == (z > 0 ? qp.ub[j] : qp.lb[j]) && std::abs(z) > 2 * rounding &&
                          std::abs(residual) <= rounding;
    own.dual.add(absorbed ? 0 : std::abs(residual),
                 {.terms = absorbed ? 0 : terms,
                  .data = data,
                  .unit = unit,
                  .firm_unit = std::min(unit, yardsticks_.least_cost_unit),
                  .most_rounding = most_hidden_gradient * data});
    own.error.add_column(x, residual, terms);
    own.error.add_row(z, x, qp.lb[j], qp.ub[j], 0);
    if (qp.lb[j] > qp.ub[j]) own.primal.add(qp.lb[j] - qp.ub[j], {std::abs(x)});
  });
  return objective;
}

}  // namespace saddle::internal
