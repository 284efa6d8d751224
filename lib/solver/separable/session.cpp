#include "solver/separable/session.hpp"

#include <array>

#include "admm/separable/engine.hpp"
#include "optimality/separable/verifier.hpp"
#include "smooth/krylov.hpp"
#include "solver/separable/forms.hpp"
#include "solver/session.hpp"

namespace saddle::internal {
namespace {

Vector irregular_vector(Index size) {
  return Vector::NullaryExpr(size, [](Index j) { return irregular(j); });
}

// A domain with no width along an irregular direction is a single point.
std::optional<Vector> single_point_of(Function g, Index size) {
  g->prepare({.size = size});
  const Vector direction = irregular_vector(size);
  Vector along = direction;
  Vector against = -direction;
  const double support = g->domain_support(along);
  if (along != direction || support + g->domain_support(against) != 0 || against != -direction) {
    return std::nullopt;
  }
  return g.prox(direction);
}

// Refuses, on every member, numbers that differ between members.
template <std::size_t Count>
void require_agreement(Team& team, std::array<double, Count> values, std::string_view what) {
  constexpr double rounding = 1e-9;
  std::array<double, Count> negated{};
  std::ranges::transform(values, negated.begin(), std::negate{});
  team.max(values);
  team.max(negated);
  for (std::size_t k = 0; k < Count; ++k) {
    if (values[k] + negated[k] > rounding * std::abs(values[k])) {
      refuse("the ranks disagree on {}, which must be the same on all", what);
    }
  }
}

class SeparableSession final : public Session {
 public:
  template <class Problem>
  SeparableSession(const Problem& problem, const Options& options, Team& team = Team::alone())
      : Session(options), form_(separable_form(problem, team)) {
    if (team.size() > 1) require_one_problem();
    team.together([&] {
      Block& g = form_->blocks.g();
      if (form_->kind == SeparableForm::Kind::sharing) {
        form_->fixed_total = single_point_of(g.f, g.size);
      }
      verifier_ = form_->kind == SeparableForm::Kind::consensus ? make_consensus_verifier(*form_)
                                                                : make_sharing_verifier(*form_);
      finish_setup();
    });
  }

  [[nodiscard]] bool has_run() const { return has_run_; }

 private:
  [[nodiscard]] Method select(Method requested) const override {
    if (requested != Method::automatic && requested != Method::admm) {
      refuse_method(requested, "a separable problem", {Method::admm});
    }
    return Method::admm;
  }

  [[nodiscard]] Verifier& verifier() override { return *verifier_; }

  void run(const Point* start, Monitor& monitor) override {
    has_run_ = true;
    form_->team.sum({});  // where a member with a malformed start meets the others
    if (!engine_) engine_.emplace(*form_, context());
    verifier_->set_active(true);
    monitor.guard([&] { engine_->run(start, monitor); });
    verifier_->set_active(false);
    engine_->add_statistics(context().statistics);
  }

  void apply(const Update& update) override {
    if (form_->kind != SeparableForm::Kind::split) {
      return require_only(update, {}, "a consensus or sharing problem");
    }
    require_only(update, {"c"}, "a split problem");
    if (update.c) set_right_side(*form_, *update.c);
  }

  void discard_method() override { engine_.reset(); }

  // Members that differ in g or in these options would take different branches.
  void require_one_problem() {
    const Options& given = options();
    const AdmmOptions& admm = given.admm;
    require_agreement(form_->team,
                      std::array{given.abs_tol.value_or(-1), given.rel_tol.value_or(-1),
                                 admm.initial_penalty.value_or(-1), admm.relaxation.value_or(-1),
                                 admm.dual_step, admm.adaptive_penalty ? 1.0 : 0.0,
                                 static_cast<double>(admm.acceleration_memory)},
                      "the tolerances or the ADMM options");
    std::array<double, 3> fingerprint{};
    form_->team.attempt([&] {
      Function g = form_->blocks.g().f;
      const Vector probe = irregular_vector(form_->M.rows());
      constexpr double far = 1e3;
      fingerprint = {g.prox(probe).dot(probe), g.prox(far * probe).dot(probe),
                     g.absent() ? 1.0 : 0.0};
    });
    require_agreement(form_->team, fingerprint, "g");
  }

  std::unique_ptr<SeparableForm> form_;
  std::unique_ptr<SeparableVerifier> verifier_;
  std::optional<SeparableAdmm> engine_;
  bool has_run_ = false;
};

template <class Problem>
Result solve_with_members(const Problem& problem, const Options& options, Team& team) {
  team.together([&] { static_cast<void>(Context(options)); });
  SeparableSession session(problem, options, team);
  Result result;
  try {
    result = session.solve();
  } catch (...) {
    if (!session.has_run()) team.together([] { throw; });
    throw;
  }

  // Members that reached different limits at once report one of them. The member that stopped
  // first has not counted the iteration that the others began.
  std::array ending{static_cast<double>(result.status), -static_cast<double>(result.iterations)};
  team.max(ending);
  if (const auto status = static_cast<Status>(ending[0]); status != result.status) {
    result.status = status;
    result.message = "Another rank ended the solve; this is the best point seen.";
  }
  result.iterations = static_cast<std::int64_t>(-ending[1]);
  return result;
}

}  // namespace

Result solve_in_team(const ConsensusProblem& problem, const Options& options, Team& team) {
  return solve_with_members(problem, options, team);
}

Result solve_in_team(const SharingProblem& problem, const Options& options, Team& team) {
  return solve_with_members(problem, options, team);
}

}  // namespace saddle::internal

namespace saddle {

using internal::SeparableSession;

Result solve(const SplitProblem& problem, const Options& options) {
  return SeparableSession(problem, options).solve();
}

Result solve(const ConsensusProblem& problem, const Options& options) {
  return SeparableSession(problem, options).solve();
}

Result solve(const SharingProblem& problem, const Options& options) {
  return SeparableSession(problem, options).solve();
}

Solver::Solver(const SplitProblem& problem, const Options& options)
    : session_(std::make_unique<SeparableSession>(problem, options)) {}

Solver::Solver(const ConsensusProblem& problem, const Options& options)
    : session_(std::make_unique<SeparableSession>(problem, options)) {}

Solver::Solver(const SharingProblem& problem, const Options& options)
    : session_(std::make_unique<SeparableSession>(problem, options)) {}

}  // namespace saddle
