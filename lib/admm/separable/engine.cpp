#include "admm/separable/engine.hpp"

#include <array>

namespace saddle::internal {
namespace {

constexpr std::int64_t separable_iteration_limit = 20'000;
constexpr double first_penalty = 1;

// A check costs about one iteration. One comes when the residual promises success, and otherwise
// after this many iterations or this share of all so far, whichever is more.
constexpr std::int64_t check_interval = 10;
constexpr std::int64_t checks_per_doubling = 8;

// Proofs are tried when a check finds this much of the last one's residual left, and one half of
// the iterate moving this many times as far as the other.
constexpr double stagnant_fraction = 0.5;
constexpr double suspicious_imbalance = 10;

// The iterates diverge if, for this long, the residual keeps this much of its size.
constexpr std::int64_t drift_iterations = 1000;
constexpr double drift_fraction = 0.9999;

std::unique_ptr<Coupling> make_coupling(SeparableForm& form) {
  if (form.kind == SeparableForm::Kind::consensus) return make_consensus_coupling(form);
  if (auto direct = make_direct_coupling(form)) return direct;
  return make_projection_coupling(form);
}

std::string drifting_apart(bool multipliers) {
  return fmt::format(
      "The {} grow without limit, so the problem appears to be {}, but no proof was found. A "
      "function of your own takes part in one by defining {}.",
      multipliers ? "multipliers" : "variables", multipliers ? "infeasible" : "unbounded",
      multipliers ? "domain_support" : "recession");
}

}  // namespace

SeparableAdmm::SeparableAdmm(SeparableForm& form, Context& context)
    : form_(form), context_(context), coupling_(make_coupling(form)) {
  form.blocks.set_penalty(first_penalty);
}

void SeparableAdmm::run(const Point* start, Monitor& monitor) {
  std::array anywhere{start != nullptr ? 1.0 : 0.0, monitor.wants_point() ? 1.0 : 0.0};
  form_.team.max(anywhere);
  const bool warm = anywhere[0] > 0;
  has_callback_ = anywhere[1] > 0;
  form_.team.together([&] { prepare(warm); });
  monitor.allow_iterations(separable_iteration_limit);

  monitor.guard([&] {
    if (start != nullptr) point_ = *start;
    iteration_->start(point_);
    if (warm && monitor.offer(point_)) return;
    iterate(monitor, context_.options().admm.adaptive_penalty);
    if (!monitor.has_ray() || !monitor.resume()) return;

    context_.log("Found an improving ray; now seeking a feasible point.");
    form_.blocks.set_penalty(PenaltyRule(first_penalty).largest());
    iteration_->start(form_.origin());
    iterate(monitor, false);
  });
  if (monitor.status() == Status::optimal || std::isnan(iteration_->residual())) return;
  iteration_->read(point_);
  monitor.offer(point_);
}

void SeparableAdmm::prepare(bool warm) {
  const Options& options = context_.options();
  const AdmmOptions& admm = options.admm;
  if (!iteration_ || admm.relaxation != built_for_.relaxation ||
      admm.dual_step != built_for_.dual_step ||
      admm.acceleration_memory != built_for_.acceleration_memory) {
    iteration_.emplace(form_, *coupling_, admm);
    built_for_ = admm;
  }
  point_ = checked_ = direction_ = form_.origin();
  form_.blocks.set_penalty(
      admm.initial_penalty.value_or(warm ? form_.blocks.penalty() : first_penalty));
  coupling_->prepare(settings_of(context_));
  form_.blocks.prepare(context_, coupling_->block_count());
}

void SeparableAdmm::iterate(Monitor& monitor, bool adapt) {
  PenaltyRule rule(context_.options().admm.initial_penalty.value_or(first_penalty));
  checked_at_ = drifting_since_ = 0;
  residual_at_check_ = residual_at_drift_ = infinity;
  movement_ = {};

  for (std::int64_t k = 1; proceed(monitor); ++k) {
    iteration_->step();
    if (std::isnan(iteration_->residual())) return explain_breakdown(monitor);
    const bool review = rule.due(k);
    if (review) movement_ = iteration_->mark();
    if (check_due(k, monitor) && check(k, monitor)) return;
    if (!review) continue;
    const double current = form_.blocks.penalty();
    const double penalty = rule.review(k, current, movement_, monitor.last().residuals);
    if (adapt && penalty != current) iteration_->set_penalty(penalty);
  }
}

// A member whose limit is reached carries on to the next reduction, where all stop.
bool SeparableAdmm::proceed(Monitor& monitor) {
  const double residual = iteration_->residual();
  const double penalty = form_.blocks.penalty();
  Iteration report{.objective = monitor.last().objective,
                   .residuals = {residual / (1 + movement_.primal_size),
                                 penalty * residual / (1 + penalty * movement_.dual_size),
                                 monitor.last().residuals.gap},
                   .penalty = penalty};
  if (monitor.wants_point()) {
    iteration_->read(point_);
    report.point = &point_;
  }
  if (form_.team.size() == 1) return monitor.proceed(report);
  // Callbacks may talk to each other, so a held failure must not skip one of them alone.
  if (has_callback_) form_.team.sum({});
  form_.team.attempt([&] {
    if (!monitor.proceed(report)) throw Interruption{*monitor.status(), {}};
  });
  return true;
}

bool SeparableAdmm::check_due(std::int64_t iteration, const Monitor& monitor) const {
  const std::int64_t waited = iteration - checked_at_;
  if (checked_at_ == 0) return iteration >= check_interval / 2;
  const bool promising = monitor.last().excess * iteration_->residual() < residual_at_check_;
  return (promising && waited > 1) ||
         waited >= std::max(check_interval, iteration / checks_per_doubling);
}

bool SeparableAdmm::check(std::int64_t iteration, Monitor& monitor) {
  iteration_->read(point_);
  if (monitor.offer(point_)) return true;

  const double residual = iteration_->residual();
  const double imbalance = movement_.dual / movement_.primal;
  if (residual > stagnant_fraction * residual_at_check_ && offer_proof(monitor, imbalance)) {
    return true;
  }
  checked_ = point_;
  checked_at_ = iteration;
  residual_at_check_ = residual;

  const double kept = residual / residual_at_drift_;
  if (!(kept >= drift_fraction && kept <= 1 / drift_fraction)) {
    drifting_since_ = iteration;
    residual_at_drift_ = residual;
  }
  if (iteration - drifting_since_ < drift_iterations) return false;
  // A residual that is stuck at the level of rounding is no divergence.
  constexpr double rounding = 1e-13;
  const bool stuck = residual <= rounding * (movement_.primal_size + movement_.dual_size);
  monitor.stop(Status::inaccurate, stuck ? "" : drifting_apart(imbalance > 1));
  return true;
}

// Without a solution the iterates drift along a proof of that (Banjac, Goulart, Stellato and Boyd
// 2019).
bool SeparableAdmm::offer_proof(Monitor& monitor, double imbalance) {
  direction_.x = point_.x - checked_.x;
  direction_.y = point_.y - checked_.y;
  direction_.z = point_.z - checked_.z;
  if (imbalance > suspicious_imbalance) return monitor.offer_infeasibility(direction_);
  return imbalance < 1 / suspicious_imbalance && monitor.offer_ray(direction_);
}

// A function that is finite nowhere returns NaN, and needs no multipliers to prove it.
void SeparableAdmm::explain_breakdown(Monitor& monitor) {
  if (monitor.offer_infeasibility(form_.origin())) return;
  std::string culprit = "A proximal operator";
  if (const Block* block = iteration_->broken_block(); block && block != &form_.blocks.g()) {
    culprit = fmt::format("The proximal operator of block {}", block - &form_.blocks[0]);
  }
  monitor.stop(Status::inaccurate,
               culprit + " returned a number that is not finite. Test it with check_prox.");
}

void SeparableAdmm::add_statistics(Statistics& total) const {
  coupling_->add_statistics(total);
  form_.blocks.add_statistics(total);
}

}  // namespace saddle::internal
