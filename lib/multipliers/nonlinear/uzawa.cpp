// For an α-strongly convex objective and constraints Cx, the dual function has a gradient with the
// Lipschitz constant ‖C‖²/α, so ascent converges for every step below 2α/‖C‖².
#include "linalg/csc.hpp"
#include "multipliers/nonlinear/methods.hpp"
#include "multipliers/nonlinear/subproblem.hpp"
#include "smooth/krylov.hpp"

namespace saddle::internal {
namespace nonlinear_multipliers {
namespace {

constexpr std::int64_t uzawa_iterations = 100'000;

// The default step is this share of the bound, since α and ‖C‖ are only estimates. Should the dual
// show more curvature than `unstable_share` of the bound allows, the step halves.
constexpr double bound_share = 0.9;
constexpr double unstable_share = 0.97;

// Beside the largest curvature, a least one below this is no strong convexity.
constexpr double negligible_modulus = 1e-13;
constexpr double modulus_accuracy = 1e-6;

// The Lagrangian is minimized to this share of the change that the last ascent made in its
// gradient.
constexpr double inner_share = 1e-3;

constexpr std::int64_t proof_interval = 25;

class Uzawa final : public NonlinearMethod {
 public:
  Uzawa(Evaluator& evaluator, Context& context, bool quadratic)
      : evaluator_(evaluator),
        context_(context),
        quadratic_(quadratic),
        subproblem_(evaluator, context),
        load_(evaluator.variables()) {}

  void run(const Point& start, Monitor& monitor) override {
    evaluator_.require_finite(start.x);
    point_ = change_ = start;
    if (monitor.offer(point_) || !prepare(monitor)) return;

    monitor.allow_iterations(uzawa_iterations);
    change_.y.setZero();
    change_.z.setZero();
    previous_x_ = point_.x;
    previous_rows_ = evaluator_.constraints(point_.x);
    while (monitor.proceed({.objective = monitor.last().objective,
                            .residuals = monitor.last().residuals,
                            .step = step_,
                            .point = &point_})) {
      if (!minimize_lagrangian()) {
        return monitor.stop(Status::inaccurate, std::string(divergence_message));
      }
      if (monitor.offer(point_)) return;
      if (!context_.options().uzawa.step) guard_step();
      if (!ascend_dual()) return monitor.stop(Status::inaccurate, std::string(stall_message));
      if (monitor.iterations() % proof_interval == 0 && monitor.offer_infeasibility(change_))
        return;
    }
  }

 private:
  bool prepare(Monitor& monitor) {
    const UzawaOptions& options = context_.options().uzawa;
    const NonlinearProgram& problem = evaluator_.problem();
    // A QP's bounds are dualized like its rows. Callbacks must not be called outside theirs.
    dualized_ =
        (quadratic_ && (problem.lb.array().isFinite() || problem.ub.array().isFinite()).any());
    if (quadratic_) {
      factor_hessian();
    } else {
      subproblem_.prepare(InnerSolver::automatic);
    }
    norm_ = constraint_norm();
    if (options.step) {
      step_ = *options.step;
      return true;
    }
    const double modulus = options.strong_convexity ? *options.strong_convexity : least_curvature();
    if (modulus < 0) {
      monitor.stop(Status::nonconvex,
                   "The objective has negative curvature at the start, and Uzawa's method needs "
                   "strong convexity; try interior-point or augmented-lagrangian.");
    }
    step_ = bound_share * 2 * modulus / (norm_ > 0 ? norm_ * norm_ : 1);
    return modulus > 0;
  }

  [[noreturn]] static void refuse_flat_objective() {
    refuse(
        "uzawa needs a strongly convex objective, but this one is flat in some direction; use "
        "interior-point or augmented-lagrangian");
  }

  void factor_hessian() {
    const Index n = evaluator_.variables();
    const SparseMatrix& P = evaluator_.hessian(point_.x, 1, point_.y);
    q_ = evaluator_.gradient(Vector::Zero(n));
    if (factor_ && (factored_.array() == P.coeffs()).all()) return;
    if (!factor_) factor_.emplace(P, SparseMatrix(0, n), context_, 1);
    factored_.setConstant(P.nonZeros(), infinity);
    factor_->set_hessian(P);
    factor_->set_diagonals(Vector::Zero(n), Vector());
    const PivotRule rule{.threshold = negligible_modulus * max_norm(P.coeffs().matrix())};
    if (factor_->factor({.pivots = rule}).positive < n) refuse_flat_objective();
    factored_ = P.coeffs();
  }

  double constraint_norm() {
    const SparseMatrix& J = evaluator_.jacobian(point_.x);
    Vector image(J.rows());
    const double squared = dominant_eigenvalue(J.cols(), [&](const Vector& v, Vector& product) {
      multiply(J, v, image);
      multiply_transposed(J, image, product);
    });
    return std::sqrt(squared + (dualized_ ? 1 : 0));
  }

  /// α at the start, by inverse iteration; negative if the objective is not convex there.
  double least_curvature() {
    const Index n = evaluator_.variables();
    if (quadratic_) {
      return 1 / dominant_eigenvalue(n, [&](const Vector& v, Vector& x) { factor_->solve(v, x); });
    }
    HessianProduct hessian(evaluator_);
    hessian.move_to(point_.x);
    ConjugateGradients iteration(n);
    bool definite = true;
    const double inverse = dominant_eigenvalue(n, [&](const Vector& v, Vector& x) {
      const auto unscaled = [](const Vector& r, Vector& z) { z = r; };
      x.setZero();
      definite = definite && iteration.solve(hessian, unscaled, v, x, modulus_accuracy, context_);
    });
    const double largest = dominant_eigenvalue(n, hessian);
    if (definite && negligible_modulus * largest * inverse < 1) return 1 / inverse;

    const double spread = dominant_eigenvalue(n, [&](const Vector& v, Vector& product) {
      hessian(v, product);
      product = std::abs(largest) * v - product;
    });
    if (spread > (1 + modulus_accuracy) * std::abs(largest)) return -1;
    refuse_flat_objective();
  }

  bool minimize_lagrangian() {
    if (quadratic_) {
      multiply_transposed(evaluator_.problem().A, point_.y, load_, context_.threads());
      load_ = -(load_ + q_ + point_.z);
      factor_->solve(load_, point_.x, {.max_steps = 0});
      return !diverges(point_.x);
    }
    subproblem_.lagrangian.y = point_.y;
    const double moved =
        std::clamp(norm_ * max_norm(change_.y), context_.tolerance().absolute, 1.0);
    return subproblem_.minimize(point_, inner_share * moved);
  }

  void guard_step() {
    const double squared = change_.y.squaredNorm() + change_.z.squaredNorm();
    const double fall = change_.y.dot(previous_rows_ - evaluator_.constraints(point_.x)) +
                        change_.z.dot(previous_x_ - point_.x);
    if (step_ * fall > 2 * unstable_share * squared) step_ /= 2;
  }

  /// Returns whether any multiplier moved.
  bool ascend_dual() {
    const NonlinearProgram& problem = evaluator_.problem();
    previous_x_ = point_.x;
    previous_rows_ = evaluator_.constraints(point_.x);
    const auto update = [&](Vector& y, Vector& change, const Vector& c, const Box& bounds) {
      for (Index i = 0; i < y.size(); ++i) {
        const double next = ascend(y[i], step_, c[i], bounds.lb[i], bounds.ub[i]);
        change[i] = next - std::exchange(y[i], next);
      }
    };
    const bool was_tight = max_norm(change_.y) == 0;
    update(point_.y, change_.y, previous_rows_, {problem.l, problem.u});
    change_.z.setZero();
    if (quadratic_) update(point_.z, change_.z, previous_x_, evaluator_.box());
    return !was_tight || max_norm(change_.y) + max_norm(change_.z) > 0;
  }

  Evaluator& evaluator_;
  Context& context_;
  bool quadratic_;
  bool dualized_ = false;
  Subproblem subproblem_;
  std::optional<KktSystem> factor_;
  Vector factored_, q_, load_;

  Point point_, change_;
  Vector previous_x_, previous_rows_;
  double norm_ = 0;
  double step_ = 0;
};

}  // namespace
}  // namespace nonlinear_multipliers

std::unique_ptr<NonlinearMethod> make_uzawa(Evaluator& evaluator, Context& context,
                                            bool quadratic) {
  return std::make_unique<nonlinear_multipliers::Uzawa>(evaluator, context, quadratic);
}

}  // namespace saddle::internal
