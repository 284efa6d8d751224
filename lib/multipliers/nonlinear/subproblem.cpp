#include "multipliers/nonlinear/subproblem.hpp"

#include "linalg/csc.hpp"
#include "smooth/differences.hpp"
#include "smooth/limited_memory.hpp"

namespace saddle::internal::nonlinear_multipliers {
namespace {

// A subproblem that takes longer than this is better restarted with new multipliers.
constexpr int most_newton_steps = 200;
constexpr int most_lbfgs_steps = 5000;

// Each attempt to hold more variables at their bounds costs a factorization.
constexpr int most_holding_attempts = 10;

/// The generalized Hessian is ∇²L + Σ ρᵢ∇cᵢ∇cᵢᵀ over the active rows. The KKT matrix with −1/ρᵢ on
/// its diagonal has that as its Schur complement, but stays sparse and well conditioned.
class SemismoothNewton final : public SearchDirection {
 public:
  SemismoothNewton(Evaluator& evaluator, AugmentedLagrangian& lagrangian, NonconvexKkt& kkt)
      : evaluator_(evaluator),
        lagrangian_(lagrangian),
        kkt_(kkt),
        primal_(evaluator.variables()),
        dual_(evaluator.rows()),
        right_side_(Vector::Zero(primal_.size() + dual_.size())),
        solution_(right_side_.size()) {}

  bool compute(const Subspace& at, Vector& direction) override {
    const NonlinearProgram& problem = evaluator_.problem();
    const Vector& y = lagrangian_.next_multipliers(at.x);
    for (Index i = 0; i < y.size(); ++i) {
      const bool active = y[i] != 0 || problem.l[i] == problem.u[i];
      const double penalty = lagrangian_.penalties[i];
      dual_[i] = active && penalty > 0 ? 1 / penalty : NonconvexKkt::immovable;
    }
    primal_ = NonconvexKkt::immovable * (1 - at.free.array());
    const SparseMatrix& H = evaluator_.hessian(at.x, 1, y);
    direction = -at.gradient;
    right_side_.head(direction.size()) = direction;
    for (int attempt = 0; attempt < most_holding_attempts; ++attempt) {
      if (!kkt_.factor({&H, evaluator_.jacobian(at.x), primal_, dual_, at.x})) return attempt > 0;
      kkt_.solve(right_side_, solution_);
      direction = solution_.head(direction.size());
      if (!hold_blocked_variables(at.x, direction)) break;
    }
    return true;
  }

 private:
  // The step may push a variable through its bound though the gradient pulls it away. Projection
  // would then break the rows that the step mends, so the step is found again without it (Kim,
  // Sra and Dhillon, 2010).
  bool hold_blocked_variables(const Vector& x, const Vector& direction) {
    const Box& box = evaluator_.box();
    bool found = false;
    for (Index j = 0; j < x.size(); ++j) {
      if (primal_[j] != 0 || x[j] != (direction[j] < 0 ? box.lb[j] : box.ub[j])) continue;
      primal_[j] = NonconvexKkt::immovable;
      right_side_[j] = 0;
      found = true;
    }
    return found;
  }

  Evaluator& evaluator_;
  AugmentedLagrangian& lagrangian_;
  NonconvexKkt& kkt_;
  Vector primal_, dual_, right_side_, solution_;
};

}  // namespace

AugmentedLagrangian::AugmentedLagrangian(Evaluator& evaluator)
    : y(Vector::Zero(evaluator.rows())),
      penalties(Vector::Zero(evaluator.rows())),
      evaluator_(evaluator),
      next_(evaluator.rows()),
      gradient_(evaluator.variables()) {}

double AugmentedLagrangian::deviation(Index i, double c) const {
  if (penalties[i] == 0) return c;
  const NonlinearProgram& problem = evaluator_.problem();
  return std::clamp(-y[i] / penalties[i], c - problem.u[i], c - problem.l[i]);
}

double AugmentedLagrangian::value(ConstVectorView x) {
  const Vector& c = evaluator_.constraints(x);
  if (!std::isfinite(c.sum())) return infinity;
  double sum = 0;
  for (Index i = 0; i < c.size(); ++i) {
    const double e = deviation(i, c[i]);
    sum += e * (y[i] + penalties[i] * e / 2);
  }
  return evaluator_.objective(x) + sum;
}

const Vector& AugmentedLagrangian::next_multipliers(ConstVectorView x) {
  const NonlinearProgram& problem = evaluator_.problem();
  const Vector& c = evaluator_.constraints(x);
  for (Index i = 0; i < c.size(); ++i) {
    next_[i] =
        penalties[i] > 0 ? ascend(y[i], penalties[i], c[i], problem.l[i], problem.u[i]) : y[i];
  }
  return next_;
}

const Vector& AugmentedLagrangian::gradient(ConstVectorView x) {
  evaluator_.lagrangian_gradient(x, next_multipliers(x), gradient_);
  return gradient_;
}

double violation(Evaluator& evaluator, ConstVectorView x) {
  const Vector& c = evaluator.constraints(x);
  const NonlinearProgram& problem = evaluator.problem();
  return (c - c.cwiseMax(problem.l).cwiseMin(problem.u)).lpNorm<Eigen::Infinity>();
}

Subproblem::Subproblem(Evaluator& evaluator, Context& context)
    : lagrangian(evaluator), evaluator_(evaluator), context_(context) {}

void Subproblem::prepare(InnerSolver solver) {
  if (solver == InnerSolver::newton ||
      (solver == InnerSolver::automatic && evaluator_.has_hessian())) {
    if (!kkt_) kkt_.emplace(evaluator_.hessian_pattern(), evaluator_.jacobian_pattern(), context_);
    kkt_->forget_history();
    direction_ = std::make_unique<SemismoothNewton>(evaluator_, lagrangian, *kkt_);
    most_steps_ = most_newton_steps;
  } else {
    direction_ =
        std::make_unique<LbfgsDirection>(evaluator_.variables(), context_.options().descent.memory);
    most_steps_ = most_lbfgs_steps;
  }
  minimizer_.emplace(lagrangian, *direction_, evaluator_.box(), LineSearch::strong_wolfe);
}

bool Subproblem::minimize(Point& point, double tolerance, double most_violation) {
  Minimizer& minimizer = *minimizer_;
  minimizer.start(point.x);
  for (int count = 0; count < most_steps_ && minimizer.stationarity() > tolerance; ++count) {
    context_.checkpoint();
    if (!minimizer.step()) break;
    if (diverges(minimizer.x()) || violation(evaluator_, minimizer.x()) > most_violation) {
      direction_->reset();
      return false;
    }
    const auto moved = minimizer.last_step().array().abs();
    if ((moved <= 4 * rounding_unit * minimizer.x().array().abs()).all()) break;
  }
  point.x = minimizer.x();
  point.y = lagrangian.next_multipliers(point.x);
  evaluator_.box().multipliers(point.x, minimizer.gradient(), point.z);
  return true;
}

}  // namespace saddle::internal::nonlinear_multipliers
