// Block elimination (Boyd and Vandenberghe, section 10.4.2). For the right side (a, b), and with
// G = H + AᵀQA and a′ = a + AᵀQb,
//
//     AG⁻¹Aᵀ Δy = AG⁻¹a′ − b,     G Δx = a′ − AᵀΔy.
//
// Every Q gives the same step. The plain form takes Q = 0, and so needs H itself to be definite.
#include <optional>

#include "kkt/nonconvex_kkt.hpp"
#include "linalg/csc.hpp"
#include "linalg/dense.hpp"
#include "newton/equality_system.hpp"
#include "smooth/problem_form.hpp"

namespace saddle::internal {
namespace {

// Q starts at the size of H. If G is still indefinite it grows, and only then is G shifted.
constexpr double augmentation_growth = 100;
constexpr int most_augmentations = 3;

// Dependent rows make the complement singular, so its diagonal grows by this share.
constexpr double complement_regularization = 1e-11;
constexpr int complement_refinements = 2;

class SchurSystem final : public EqualitySystem {
 public:
  SchurSystem(Evaluator& evaluator, Context& context, bool augmented)
      : evaluator_(evaluator),
        context_(context),
        A_(evaluator.problem().A),
        augmented_(augmented),
        no_rows_(0, A_.cols()),
        zeros_(Vector::Zero(std::max(A_.rows(), A_.cols()))),
        load_(A_.cols()),
        response_(A_.cols()),
        defect_(A_.rows()),
        correction_(A_.rows()) {}

  void prepare() override {
    const Index m = A_.rows();
    context_.require_memory(static_cast<double>(m * m) * sizeof(double),
                            "the dense Schur complement");
    cholesky_.resize(m, m);
    rows_ = A_.transpose();
    Q_.setZero(m);
    G_ = 0 * evaluator_.hessian_pattern();
    if (augmented_) add_gram_matrix();
    gram_ = G_.coeffs();
    hessian_slots_ = slots_of(pattern_of(evaluator_.hessian_pattern()), G_).first;
    if (!factor_) factor_.emplace(G_, no_rows_, context_);
    factor_->forget_history();
  }

  bool solve(const Vector& x, const Vector& right_side, Vector& step) override {
    if (!factor_block(x) || !factor_complement()) return false;
    const auto a = right_side.head(x.size());
    const auto b = right_side.tail(A_.rows());
    auto dx = step.head(x.size());
    auto dy = step.tail(A_.rows());

    const auto solve_for_dx = [&] {
      correction_ = weight_ * Q_.cwiseProduct(b) - dy;
      multiply_transposed(A_, correction_, load_);
      load_ += a;
      factor_->solve(load_, dx);
    };
    dy.setZero();
    solve_for_dx();
    for (int pass = 0; pass < complement_refinements && dy.size() > 0; ++pass) {
      multiply_transposed(rows_, dx, defect_);
      defect_ -= b;
      dense::cholesky_solve(cholesky_, defect_);
      dy += defect_;
      solve_for_dx();
    }
    return true;
  }

 private:
  void add_gram_matrix() {
    double entries = 0;
    for (Index i = 0; i < A_.rows(); ++i) {
      const double squared = rows_.col(i).squaredNorm();
      Q_[i] = squared > 0 ? 1 / squared : 0;
      entries += std::pow(static_cast<double>(rows_.col(i).nonZeros()), 2);
    }
    entries = std::min(entries, std::pow(static_cast<double>(A_.cols()), 2));
    context_.require_memory(4 * entries * sizeof(double), "the matrix H + AᵀQA");
    const SparseMatrix gram = SparseMatrix(rows_ * Q_.asDiagonal()) * A_;
    G_ = G_ + SparseMatrix(gram.triangularView<Eigen::Upper>());
  }

  bool factor_block(const Vector& x) {
    const SparseMatrix& H = evaluator_.hessian(x, 1, zeros_.head(A_.rows()));
    weight_ = std::fmax(1, max_norm(H.coeffs().matrix()));
    for (int count = 1;; ++count, weight_ *= augmentation_growth) {
      G_.coeffs() = weight_ * gram_;
      for (Index p = 0; p < H.nonZeros(); ++p) G_.valuePtr()[hessian_slots_[p]] += H.valuePtr()[p];
      if (!factor_->factor({&G_, no_rows_, zeros_.head(x.size()), zeros_.head(0), x})) return false;
      if (factor_->shift() == 0 || !augmented_ || count == most_augmentations) return true;
    }
  }

  bool factor_complement() {
    for (Index i = 0; i < A_.rows(); ++i) {
      context_.checkpoint();
      load_ = rows_.col(i);
      factor_->solve(load_, response_);
      multiply_transposed(rows_, response_, cholesky_.col(i));
      cholesky_(i, i) = cholesky_(i, i) > 0 ? cholesky_(i, i) * (1 + complement_regularization) : 1;
    }
    return A_.rows() == 0 || dense::cholesky(cholesky_, context_.threads());
  }

  Evaluator& evaluator_;
  Context& context_;
  const SparseMatrix& A_;
  bool augmented_;

  SparseMatrix no_rows_, rows_, G_;
  Vector Q_, gram_;  // both before they are multiplied by the weight
  double weight_ = 0;
  std::vector<int> hessian_slots_;
  std::optional<NonconvexKkt> factor_;
  Matrix cholesky_;
  Vector zeros_, load_, response_, defect_, correction_;
};

}  // namespace

std::unique_ptr<EqualitySystem> make_schur_system(Evaluator& evaluator, Context& context,
                                                  bool augmented) {
  return std::make_unique<SchurSystem>(evaluator, context, augmented);
}

}  // namespace saddle::internal
