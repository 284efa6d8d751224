#include "optimality/monitor.hpp"

#include <utility>

namespace saddle::internal {
namespace {

constexpr std::int64_t default_iteration_limit = 200;

// The log shows every one of the first iterations; then ever fewer, but one at least this often.
constexpr std::int64_t iterations_all_logged = 100;
constexpr double longest_silence = 2;

// With a provisional optimum, a method must halve its distance from the aims within the longest of:
// a few iterations, a share of those taken, and a share of those that it asked for.
constexpr std::int64_t least_patience = 3;
constexpr std::int64_t taken_per_patience = 4;
constexpr std::int64_t allowed_per_patience = 500;

bool is_round(std::int64_t number) {
  while (number > 10 && number % 10 == 0) number /= 10;
  return number <= 10;
}

// A part that the claim does not have, or gives no meaning, is zero.
void take(Vector& part, const Vector& offered, bool meaningful) {
  if (meaningful && offered.size() > 0) {
    part = offered;
  } else {
    part.setZero();
  }
}

std::string_view standard_message(Status status) {
  switch (status) {
    case Status::optimal:
      return "Every optimality condition holds to the tolerances.";
    case Status::infeasible:
      return "No point satisfies the constraints; the multipliers prove it.";
    case Status::unbounded:
      return "The problem is feasible, and its objective improves without limit along x.";
    case Status::iteration_limit:
      return "The iteration limit was reached; this is the best point seen.";
    case Status::time_limit:
      return "The time limit was reached; this is the best point seen.";
    case Status::cancelled:
      return "The solve was cancelled; this is the best point seen.";
    case Status::out_of_memory:
      return "An allocation failed. Free some memory, or try a method that needs less.";
    default:
      return "The method could get no closer; this is the best point seen. Try rescaling the "
             "data, or looser tolerances.";
  }
}

}  // namespace

Monitor::Scope::Scope(Monitor& monitor, Transformation& transformation)
    : monitor_(monitor),
      transformation_(transformation),
      outer_(std::exchange(monitor.innermost_, this)) {}

Monitor::Scope::~Scope() { monitor_.innermost_ = outer_; }

Monitor::Monitor(Context& context, Verifier& verifier, Sense sense)
    : context_(context),
      verifier_(verifier),
      sense_(sense == Sense::maximize ? -1 : 1),
      iteration_limit_(context.options().max_iterations.value_or(default_iteration_limit)),
      candidate_(verifier.origin()),
      best_point_(candidate_),
      witness_(candidate_.x.size()) {}

void Monitor::allow_iterations(std::int64_t count) {
  iteration_limit_ = context_.options().max_iterations.value_or(iterations_ + count);
  patience_ = count / allowed_per_patience;
}

bool Monitor::wants_point() const { return static_cast<bool>(context_.options().on_iteration); }

bool Monitor::proceed(Iteration iteration) {
  if (finished()) return false;
  if (context_.logging() || wants_point()) {
    iteration.number = iterations_;
    iteration.seconds = context_.seconds();
    iteration.objective = sense_ * (iteration.objective + verifier_.constant());
  }
  if (context_.logging()) log(iteration);
  if (wants_point()) {
    if (iteration.point != nullptr) {
      verifier_.present(candidate(*iteration.point, Claim::solution));
      iteration.point = &candidate_;
    }
    if (!context_.options().on_iteration(iteration)) stop(Status::cancelled);
  }
  return advance();
}

bool Monitor::advance(std::int64_t count) {
  if (const auto interruption = context_.interruption()) stop(*interruption);
  if (iterations_ >= iteration_limit_) stop(Status::iteration_limit);
  if (provisional_until_ && iterations_ >= *provisional_until_) stop(Status::inaccurate);
  if (!finished()) iterations_ = std::min(iterations_ + count, iteration_limit_);
  return !finished();
}

void Monitor::log(const Iteration& iteration) {
  if (lines_logged_ >= iterations_all_logged && !is_round(iteration.number) &&
      iteration.seconds - last_logged_at_ < longest_silence) {
    return;
  }
  if (lines_logged_++ == 0) {
    context_.log(fmt::format("{:>6} {:>16} {:>9} {:>9} {:>9} {:>9} {:>9} {:>8}", "iter",
                             "objective", "primal", "dual", "gap",
                             iteration.penalty > 0 ? "penalty" : "barrier", "step", "seconds"));
  }
  last_logged_at_ = iteration.seconds;
  const auto& [primal, dual, gap] = iteration.residuals;
  const std::string mark = iteration.restoring   ? "  restoring"
                           : iteration.shift > 0 ? fmt::format("  shift {:.1e}", iteration.shift)
                                                 : "";
  context_.log(fmt::format("{:6} {:>16.8e} {:>9.2e} {:>9.2e} {:>9.2e} {:9.2e} {:9.2e} {:8.3f}{}",
                           iteration.number, iteration.objective, primal, dual, gap,
                           iteration.penalty > 0 ? iteration.penalty : iteration.barrier,
                           iteration.step, iteration.seconds, mark));
}

const Point& Monitor::restored(const Point& point, Claim claim) {
  const Point* current = &point;
  for (const Scope* scope = innermost_; scope != nullptr; scope = scope->outer_) {
    current = &scope->transformation_.restore(*current, claim);
  }
  return *current;
}

Point& Monitor::candidate(const Point& point, Claim claim) {
  const Point& offered = restored(point, claim);
  // A proof with quadratic constraints needs the x at which it takes their tangents.
  take(candidate_.x, offered.x, claim != Claim::infeasibility || offered.v.size() > 0);
  take(candidate_.z, offered.z,
       claim != (verifier_.z_is_primal() ? Claim::infeasibility : Claim::ray));
  for (const auto part : {&Point::y, &Point::w, &Point::v}) {
    take(candidate_.*part, offered.*part, claim != Claim::ray);
  }
  return candidate_;
}

bool Monitor::offer(const Point& solution) {
  if (proved()) return false;
  const ScopedTimer timer(context_.statistics.verify_seconds);
  last_ = verifier_.assess(candidate(solution, Claim::solution), context_.tolerance());
  if (last_.witness && !std::exchange(has_witness_, true)) witness_ = candidate_.x;
  if (last_.beats(best_) || std::isnan(best_.objective)) {
    best_ = last_;
    std::swap(best_point_, candidate_);
    basis_ = {};
  }
  if (has_ray_) {
    if (has_witness_) conclude(Status::unbounded);
    return has_witness_;
  }
  // Without convexity the conditions show no more than a stationary point.
  if (!last_.optimal() || status_ == Status::nonconvex) return false;
  if (last_.aim() <= 1) conclude(Status::optimal);
  if (last_.aim() < aim_record_ / 2) {
    aim_record_ = last_.aim();
    provisional_until_ =
        iterations_ + std::max({least_patience, patience_, iterations_ / taken_per_patience});
  }
  return status_ == Status::optimal;
}

bool Monitor::offer_vertex(const Point& solution, const Basis& basis) {
  const Assessment earlier = best_;
  offer(solution);
  const bool beyond_doubt =
      !last_.doubtful || doubt_dismissed_ || (earlier.optimal() && !earlier.doubtful);
  if (!last_.optimal() || !beyond_doubt || proved() || has_ray_) return false;
  if (!last_.beats(earlier) && !std::isnan(earlier.objective)) std::swap(best_point_, candidate_);
  best_ = last_;
  // Polyhedral cones are lowered to rows, for which the caller's basis has no place.
  basis_ = std::ssize(basis.rows) == best_point_.y.size() ? basis : Basis{};
  conclude(Status::optimal);
  return true;
}

void Monitor::reopen() {
  if (status_ == Status::optimal) status_.reset();
}

bool Monitor::offer_infeasibility(const Point& certificate) {
  if (proved() || status_ == Status::optimal) return false;
  const ScopedTimer timer(context_.statistics.verify_seconds);
  if (!verifier_.proves_infeasibility(candidate(certificate, Claim::infeasibility))) return false;
  certificate_ = candidate_;
  conclude(Status::infeasible);
  return true;
}

bool Monitor::offer_ray(const Point& ray) {
  if (proved() || status_ == Status::optimal || has_ray_) return false;
  const ScopedTimer timer(context_.statistics.verify_seconds);
  if (!verifier_.is_improving_ray(candidate(ray, Claim::ray))) return false;
  certificate_ = candidate_;
  has_ray_ = true;
  if (has_witness_) conclude(Status::unbounded);
  stop(Status::inaccurate);
  return true;
}

bool Monitor::settle() {
  const bool open = !proved() && !has_ray_ && status_ != Status::nonconvex;
  if (open && best_.optimal() && (!best_.doubtful || doubt_dismissed_)) conclude(Status::optimal);
  return status_ == Status::optimal;
}

bool Monitor::proved() const {
  return status_ == Status::infeasible || status_ == Status::unbounded;
}

void Monitor::conclude(Status verdict) {
  status_ = verdict;
  message_.clear();
  provisional_until_.reset();
}

void Monitor::stop(Status status, std::string message) {
  if (finished()) return;
  const bool verdict =
      status == Status::optimal || status == Status::infeasible || status == Status::unbounded;
  status_ = verdict ? Status::inaccurate : status;
  message_ = std::move(message);
}

void Monitor::stop_at(const Point& point, Status status, std::string message) {
  if (finished()) return;
  if (!best_.optimal()) best_ = {};
  offer(point);
  stop(status, std::move(message));
}

bool Monitor::resume() {
  if (status_ == Status::inaccurate) status_.reset();
  provisional_until_.reset();
  return !finished();
}

void Monitor::declare_contradiction(std::string message) {
  certificate_ = verifier_.origin();
  status_ = Status::infeasible;
  message_ = std::move(message);
}

Result Monitor::result() {
  if (!proved() && std::isnan(best_.objective)) offer(verifier_.origin());
  settle();
  Result result;
  result.status = status_.value_or(Status::inaccurate);
  result.message =
      (message_.empty() ? std::string(standard_message(result.status)) : message_) + notes_;
  static_cast<Point&>(result) = std::move(proved() ? certificate_ : best_point_);
  verifier_.present(result);
  if (proved()) {
    result.objective = sense_ * (status_ == Status::infeasible ? infinity : -infinity);
    if (status_ == Status::unbounded) result.feasible_x = std::move(witness_);
  } else {
    result.objective = sense_ * (best_.objective + verifier_.constant());
    result.residuals = best_.residuals;
    result.basis = std::move(basis_);
  }
  result.iterations = iterations_;
  result.choices = context_.choices;
  result.statistics = context_.statistics;
  result.seconds = context_.seconds();
  return result;
}

}  // namespace saddle::internal
