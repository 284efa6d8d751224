#include "core/validation.hpp"
#include "models/blocks/linear_block.hpp"
#include "optimality/rules.hpp"

namespace saddle::internal {
namespace {

constexpr int most_projection_rounds = 20;
constexpr double projection_rounding = 1e-14;

// M is A with rows of length 1, and the vector is b to match. Each round of a projection subtracts
// Aᵀλ with (AAᵀ + σI)λ = Ax − b; the small σ lets rows depend on one another.
class AffineSet final : public LinearBlock {
 public:
  using LinearBlock::LinearBlock;

  [[nodiscard]] std::optional<Index> size() const override { return M().cols(); }

  void prepare(const BlockSettings& settings) override {
    LinearBlock::prepare(settings);
    correction_.resize(M().cols());
  }

  ProxError approximate_prox(ConstVectorView v, double /*step*/, VectorView x,
                             ProxError /*wanted*/) override {
    x = v;
    double before = infinity;
    for (int round = 0; round < most_projection_rounds; ++round) {
      const double now = violation(x);
      if (now <= projection_rounding || (now > before / 2 && indicator_value(now, 0) == 0)) break;
      before = now;
      solve_and_lift(residual_);
      x -= correction_;
    }
    if (value(x) == 0) return {};
    // What no correction removes is a combination of rows that reads 0 = something else.
    multiply_transposed(M(), residual_, correction_);
    const Vector& b = data_->vector;
    empty_ = CertificateQuality{-b.dot(residual_), b.cwiseProduct(residual_).lpNorm<1>(),
                                max_norm(correction_)}
                 .holds();
    if (empty_) x.setConstant(std::nan(""));
    return {.gap = infinity};
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    return indicator_value(violation(x), 0);
  }

  // Only combinations y = Aᵀλ of the rows are bounded on the set, and they equal bᵀλ.
  double domain_support(VectorView y) override {
    if (empty_) return -infinity;
    double support = 0;
    Vector rest = y;
    for (int round = 0; round < 2; ++round) {
      multiply(M(), rest, right_);
      solve_and_lift(right_);
      rest -= correction_;
      support += data_->vector.dot(solution_);
    }
    y -= rest;
    return support;
  }

  double recession(VectorView d) override {
    move_into_null_space(d, true);
    return 0;
  }

 private:
  // Leaves Ax − b in `residual_`, and returns its largest entry relative to the row's terms.
  double violation(ConstVectorView x) const {
    residual_.resize(M().rows());
    terms_.resize(M().rows());
    multiply_with_terms(M(), x, residual_, terms_);
    residual_ -= data_->vector;
    terms_ = residual_.array().abs() / (1 + terms_.array());
    return max_norm(terms_);
  }

  void solve_and_lift(const Vector& right) {
    constexpr double reduction = 1e-8;
    system_->solve(small_shift(), right, solution_.setZero(), reduction * max_norm(right));
    multiply_transposed(M(), solution_, correction_, threads_);
  }

  Vector correction_;
  mutable Vector residual_;
  mutable Vector terms_;
  bool empty_ = false;
};

}  // namespace
}  // namespace saddle::internal

saddle::Function saddle::functions::affine_set(const SparseMatrix& A, const Vector& b) {
  using namespace internal;
  auto data = std::make_shared<LinearBlock::Data>();
  data->M = checked_matrix(A, A.rows(), A.cols(), "affine_set's A");
  data->vector = checked_vector(b, A.rows(), "affine_set's b");
  if (A.rows() == 0) return linear(Vector::Zero(A.cols()));

  const Vector lengths = (data->M.cwiseAbs2() * Vector::Ones(A.cols())).cwiseSqrt();
  const Vector row_scale = (lengths.array() > 0).select(lengths.cwiseInverse(), 1);
  scale(data->M, row_scale, Vector::Ones(A.cols()));
  data->vector.array() *= row_scale.array();
  return AffineSet(std::move(data));
}
