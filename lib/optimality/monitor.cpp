#include "optimality/monitor.hpp"

#include <utility>

namespace saddle::internal {
namespace {

constexpr std::int64_t default_iteration_limit = 200;

// The log shows every one of the first iterations; then ever fewer, but one at least this often.
constexpr std::int64_t iterations_all_logged = 100;
constexpr double longest_silence = 2;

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
      best_point_(candidate_) {}

void Monitor::allow_iterations(std::int64_t count) {
  iteration_limit_ = context_.options().max_iterations.value_or(iterations_ + count);
}

bool Monitor::wants_point() const { return static_cast<bool>(context_.options().on_iteration); }

bool Monitor::proceed(Iteration iteration) {
  if (finished()) return false;
  if (context_.logging() || wants_point()) {
    iteration.number = iterations_;
    iteration.seconds = context_.seconds();
    iteration.objective *= sense_;
  }
  if (context_.logging()) log(iteration);
  if (wants_point()) {
    if (iteration.point != nullptr) iteration.point = &restored(*iteration.point, Claim::solution);
    if (!context_.options().on_iteration(iteration)) stop(Status::cancelled);
  }
  return advance();
}

bool Monitor::advance(std::int64_t count) {
  if (const auto interruption = context_.interruption()) stop(*interruption);
  if (iterations_ >= iteration_limit_) stop(Status::iteration_limit);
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
  context_.log(fmt::format("{:6} {:16.8e} {:9.2e} {:9.2e} {:9.2e} {:9.2e} {:9.2e} {:8.3f}",
                           iteration.number, iteration.objective, primal, dual, gap,
                           iteration.penalty > 0 ? iteration.penalty : iteration.barrier,
                           iteration.step, iteration.seconds));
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
  feasible_point_seen_ = feasible_point_seen_ || last_.feasible;
  if (last_.excess < best_.excess) {
    best_ = last_;
    std::swap(best_point_, candidate_);
  }
  if (ray_found_) {
    if (last_.feasible) conclude(Status::unbounded);
    return last_.feasible;
  }
  // Without convexity the conditions show no more than a stationary point.
  if (!last_.optimal() || status_ == Status::nonconvex) return false;
  conclude(Status::optimal);
  return true;
}

bool Monitor::offer_infeasibility(const Point& proof) {
  if (proved() || status_ == Status::optimal) return false;
  const ScopedTimer timer(context_.statistics.verify_seconds);
  if (!verifier_.proves_infeasibility(candidate(proof, Claim::infeasibility))) return false;
  proof_ = candidate_;
  conclude(Status::infeasible);
  return true;
}

bool Monitor::offer_ray(const Point& ray) {
  if (proved() || status_ == Status::optimal || ray_found_) return false;
  const ScopedTimer timer(context_.statistics.verify_seconds);
  if (!verifier_.is_improving_ray(candidate(ray, Claim::ray))) return false;
  proof_ = candidate_;
  ray_found_ = true;
  if (feasible_point_seen_) {
    conclude(Status::unbounded);
  } else {
    stop(Status::inaccurate);
  }
  return true;
}

bool Monitor::proved() const {
  return status_ == Status::infeasible || status_ == Status::unbounded;
}

void Monitor::conclude(Status verdict) {
  status_ = verdict;
  message_.clear();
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
  best_ = {};
  offer(point);
  stop(status, std::move(message));
}

bool Monitor::resume() {
  if (status_ == Status::inaccurate) status_.reset();
  return !finished();
}

bool Monitor::ray_needs_feasible_point() const {
  return ray_found_ && status_ == Status::inaccurate;
}

void Monitor::seek_feasibility() {
  if (resume()) context_.log("Found an improving ray; now seeking a feasible point.");
}

void Monitor::declare_contradiction(std::string message) {
  proof_ = verifier_.origin();
  status_ = Status::infeasible;
  message_ = std::move(message);
}

Result Monitor::result() {
  if (!proved() && best_.excess == infinity) offer(verifier_.origin());
  Result result;
  result.status = status_.value_or(Status::inaccurate);
  result.message = message_.empty() ? standard_message(result.status) : message_;
  if (proved()) {
    static_cast<Point&>(result) = std::move(proof_);
    result.objective = sense_ * (status_ == Status::infeasible ? infinity : -infinity);
  } else {
    const Assessment& kept = best_.excess < infinity ? best_ : last_;
    static_cast<Point&>(result) = std::move(best_.excess < infinity ? best_point_ : candidate_);
    result.objective = sense_ * kept.objective;
    result.residuals = kept.residuals;
  }
  result.iterations = iterations_;
  result.choices = context_.choices;
  result.statistics = context_.statistics;
  result.seconds = context_.seconds();
  return result;
}

}  // namespace saddle::internal
