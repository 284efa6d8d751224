// Projected conjugate gradients (Gould, Hribar and Nocedal, 2001). The preconditioner is the KKT
// matrix with H cut down to its diagonal, so every iterate keeps to the rows.
#include <optional>

#include "kkt/nonconvex_kkt.hpp"
#include "linalg/csc.hpp"
#include "newton/equality_system.hpp"
#include "smooth/krylov.hpp"

namespace saddle::internal {
namespace {

// Far from the solution a rough step does as well. Near it, cutting the residual to the root of the
// gradient's size keeps the convergence superlinear.
constexpr double loosest_forcing = 0.1;

// A diagonal entry below this share of the largest would distort more than it scales.
constexpr double least_diagonal_share = 1e-10;

class IterativeSystem final : public EqualitySystem {
 public:
  IterativeSystem(Evaluator& evaluator, Context& context)
      : context_(context),
        A_(evaluator.problem().A),
        n_(A_.cols()),
        m_(A_.rows()),
        hessian_(evaluator),
        iteration_(n_),
        zeros_(Vector::Zero(m_)),
        diagonal_(Vector::Ones(n_)),
        rest_(n_),
        load_(n_ + m_),
        response_(n_ + m_) {
    if (m_ > 0) projection_.emplace(SparseMatrix(n_, n_), A_, context);
  }

  void prepare() override {
    if (projection_) projection_->forget_history();
  }

  bool solve(const Vector& x, const Vector& right_side, Vector& step) override {
    hessian_.move_to(x);
    if (hessian_.matrix() != nullptr) take_diagonal(*hessian_.matrix());
    step.setZero();
    rest_.setZero();
    if (projection_) {
      if (!projection_->factor({nullptr, A_, diagonal_, zeros_, x})) return false;
      load_ << rest_, right_side.tail(m_);
      projection_->solve(load_, response_);
      step.head(n_) = response_.head(n_);
      hessian_(step.head(n_), rest_);
    }
    rest_ = right_side.head(n_) - rest_;

    const auto precondition = [&](Vector& r, Vector& z) {
      if (!projection_) {
        z = r.cwiseQuotient(diagonal_);
        return;
      }
      load_ << r, zeros_;
      projection_->solve(load_, response_);
      z = response_.head(n_);
      step.tail(m_) += response_.tail(m_);
      r.noalias() -= A_.transpose() * response_.tail(m_);
    };
    const double forcing = std::min(loosest_forcing, std::sqrt(max_norm(right_side)));
    iteration_.solve(hessian_, precondition, rest_, step.head(n_), forcing, context_);
    return true;
  }

 private:
  void take_diagonal(const SparseMatrix& H) {
    diagonal_ = H.diagonal().cwiseAbs();
    const double largest = max_norm(diagonal_);
    if (largest > 0 && largest < infinity) {
      diagonal_ = (diagonal_.array() == 0).select(largest, diagonal_);
      diagonal_ = diagonal_.cwiseMax(least_diagonal_share * largest);
    } else {
      diagonal_.setOnes();
    }
  }

  Context& context_;
  const SparseMatrix& A_;
  Index n_, m_;
  HessianProduct hessian_;
  ConjugateGradients iteration_;
  std::optional<NonconvexKkt> projection_;
  Vector zeros_, diagonal_, rest_, load_, response_;
};

}  // namespace

std::unique_ptr<EqualitySystem> make_iterative_system(Evaluator& evaluator, Context& context) {
  return std::make_unique<IterativeSystem>(evaluator, context);
}

}  // namespace saddle::internal
