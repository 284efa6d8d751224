#include "simplex/run.hpp"

namespace saddle::internal::simplex {
namespace {

// A report costs a pass over the variables, which is more than most iterations do.
constexpr int iterations_per_report = 1000;

constexpr int most_reviews = 12;  // of a run with a budget

constexpr int most_idle_steps = 30;
constexpr int most_repairs = 30;
constexpr int most_failures = 200;

// Large enough that the ratio tests tell perturbed ties apart, and small enough that few steps undo
// the perturbation.
constexpr double perturbation_per_tolerance = 5;

}  // namespace

Run::Run(Tableau& tableau, Monitor& monitor, const Context& context, double budget)
    : tableau_(tableau),
      monitor_(monitor),
      context_(context),
      work_between_reviews_(budget / most_reviews),
      next_review_(tableau.work() + work_between_reviews_ / 2),
      repairs_before_(tableau.repairs()) {}

// Where the dual method is quick, it removes violations faster than it makes new ones. The first
// review only counts them, and comes halfway to the second.
bool Run::passes_review() {
  const auto violations = static_cast<double>(std::ranges::count_if(
      tableau_.basic, [&](int j) { return tableau_.primal_violation(j) > tolerances.primal; }));
  next_review_ += reviews_ == 0 ? work_between_reviews_ / 2 : work_between_reviews_;
  const double before = std::exchange(last_violations_, violations);
  return reviews_++ < most_reviews && violations < before;
}

bool Run::proceed() {
  if (tableau_.work() > next_review_ && !passes_review()) return false;
  const bool logs = context_.logging() && monitor_.iterations() % iterations_per_report == 0;
  if (!logs && !monitor_.wants_point()) return monitor_.advance();
  const Point point = tableau_.point();
  return monitor_.proceed(
      {.objective = tableau_.objective(),
       .residuals = {tableau_.largest_primal_violation(), tableau_.largest_dual_violation(), 0},
       .point = &point});
}

bool Run::keeps_breaking() const {
  return tableau_.repairs() - repairs_before_ > most_repairs || failures_ > most_failures;
}

bool Run::stalls(bool gained) {
  idle_steps_ = gained || idle_steps_ == most_idle_steps ? 0 : idle_steps_ + 1;
  return idle_steps_ == most_idle_steps;
}

double Run::perturbation(double value, double tolerance) {
  const double fraction = static_cast<double>(random_()) / std::minstd_rand::max();
  return perturbation_per_tolerance * tolerance * (1 + std::abs(value)) * (1 + fraction);
}

bool Run::offer_infeasibility(double sign) {
  Point proof{.y = Vector::Zero(tableau_.rows)};
  for (const int i : tableau_.inverse_row.nonzeros()) proof.y[i] = sign * tableau_.inverse_row[i];
  return monitor_.offer_infeasibility(proof);
}

bool Run::offer_ray(int variable, double direction) {
  Vector ray = Vector::Zero(tableau_.variables);
  ray[variable] = direction;
  for (const int p : tableau_.column.nonzeros()) {
    ray[tableau_.basic[p]] = -direction * tableau_.column[p];
  }
  if (!monitor_.offer_ray({.x = ray.head(tableau_.columns)})) return false;
  monitor_.offer(tableau_.point());
  return true;
}

}  // namespace saddle::internal::simplex
