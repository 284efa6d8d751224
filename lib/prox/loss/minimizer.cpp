#include "prox/loss/minimizer.hpp"

#include "prox/loss/dual_ascent.hpp"
#include "prox/loss/proximal_newton.hpp"

namespace saddle::internal::loss {
namespace {

// Dual ascent keeps the job while it cuts the gap to this fraction within this many steps.
constexpr double dual_progress = 0.1;
// On wide data its steps are cheap beside Newton's.
constexpr int dual_patience = 12;
constexpr int dual_patience_when_wide = 100;
// With this many entries in a mean column, a smooth loss is better taken on the side of the
// features: there are few of them for the samples.
constexpr double tall_column = 40;

}  // namespace

Minimizer::Minimizer(Problem stated, Method method)
    : problem(std::move(stated)),
      iterate{Vector::Zero(problem.samples.features() + 1), Vector::Zero(problem.samples.count())},
      requested_(method) {}

bool Minimizer::suits_dual() const {
  const bool hinge = problem.loss.kind == Loss::hinge;
  const bool ridge_only = problem.ridge > 0 && problem.l1 == 0;
  if (requested_ == Method::newton) return false;
  if (hinge) return problem.ridge > 0 || requested_ == Method::coordinate_descent;
  const SparseMatrix& X = problem.samples.matrix();
  return ridge_only && X.nonZeros() < tall_column * X.cols() && X.rows() < X.cols();
}

void Minimizer::begin(bool dual) {
  dual_ = dual;
  if (dual) {
    descent_ = std::make_unique<DualAscent>(problem, iterate);
  } else {
    const bool sweeps_only = requested_ == Method::coordinate_descent;
    descent_ = std::make_unique<ProximalNewton>(problem, iterate, sweeps_only);
  }
  descent_->start();
}

void Minimizer::refresh() {
  const bool wide = problem.samples.count() < problem.samples.features();
  dual_watch_ = StallWatch(wide ? dual_patience_when_wide : dual_patience, dual_progress);
  if (descent_) {
    descent_->refresh();
  } else {
    begin(suits_dual());
  }
}

bool Minimizer::step(double target) {
  if (dual_ && requested_ == Method::automatic && dual_watch_.stalled()) begin(false);
  const bool progressing = descent_->step(target);
  dual_watch_.record({estimate().gap});
  return progressing;
}

Method Minimizer::method() const {
  return dual_ || requested_ == Method::coordinate_descent ? Method::coordinate_descent
                                                           : Method::newton;
}

}  // namespace saddle::internal::loss
