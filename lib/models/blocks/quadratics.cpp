#include "core/validation.hpp"
#include "kkt/convexity.hpp"
#include "models/blocks/linear_block.hpp"

namespace saddle::internal {
namespace {

// M = P, and the vector is q: (P + I/step)x = v/step − q.
class QuadraticBlock final : public LinearBlock {
 public:
  using LinearBlock::LinearBlock;

  [[nodiscard]] std::optional<Index> size() const override { return M().rows(); }

  ProxError approximate_prox(ConstVectorView v, double step, VectorView x,
                             ProxError wanted) override {
    right_ = v / step - data_->vector;
    const double residual = system_->solve(1 / step, right_, solution_, wanted.residual);
    x = solution_;
    return {.residual = residual};
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    const Csc P(M());
    double sum = 0;
    for (Index j = 0; j < x.size(); ++j) sum += x[j] * (P.dot(j, x.data()) / 2 + data_->vector[j]);
    return sum;
  }

  double recession(VectorView d) override {
    move_into_null_space(d, false);
    return data_->vector.dot(d);
  }
};

// M = Aᵀ, and the vector is b: (AᵀA + σI)x = Aᵀb + σv, where σ = 1/(weight·step).
class TallLeastSquares final : public LinearBlock {
 public:
  TallLeastSquares(std::shared_ptr<const Data> data, double weight)
      : LinearBlock(std::move(data)), weight_(weight), projected_b_(M() * data_->vector) {}

  [[nodiscard]] std::optional<Index> size() const override { return M().rows(); }

  ProxError approximate_prox(ConstVectorView v, double step, VectorView x,
                             ProxError wanted) override {
    const double shift = 1 / (weight_ * step);
    right_ = projected_b_ + shift * v;
    const double residual = system_->solve(shift, right_, solution_, wanted.residual / weight_);
    x = solution_;
    return {.residual = weight_ * residual};
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    const Csc rows(M());
    const auto squares = [&](Index begin, Index end) {
      double sum = 0;
      for (Index i = begin; i < end; ++i)
        sum += std::pow(rows.dot(i, x.data()) - data_->vector[i], 2);
      return sum;
    };
    return weight_ / 2 *
           parallel_reduce(threads_, M().cols(), column_grain(M()), squares, std::plus{});
  }

  double recession(VectorView d) override {
    move_into_null_space(d, false);
    return 0;
  }

 private:
  double weight_;
  Vector projected_b_;
};

// M = A, and the vector is b. By Woodbury's identity x = v + Aᵀλ, where (AAᵀ + σI)λ = b − Av.
class WideLeastSquares final : public LinearBlock {
 public:
  WideLeastSquares(std::shared_ptr<const Data> data, double weight)
      : LinearBlock(std::move(data)), weight_(weight) {
    for (Index j = 0; j < M().cols(); ++j) {
      gain_ = std::max(gain_, weight * M().col(j).cwiseAbs().sum());
    }
  }

  [[nodiscard]] std::optional<Index> size() const override { return M().cols(); }

  ProxError approximate_prox(ConstVectorView v, double step, VectorView x,
                             ProxError wanted) override {
    multiply(M(), v, right_);
    right_ = data_->vector - right_;
    const double residual =
        system_->solve(1 / (weight_ * step), right_, solution_, wanted.residual / gain_);
    multiply_transposed(M(), solution_, x, threads_);
    x += v;
    return {.residual = gain_ * residual};
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    product_.resize(M().rows());
    multiply(M(), x, product_);
    return weight_ / 2 * (product_ - data_->vector).squaredNorm();
  }

  double recession(VectorView d) override {
    move_into_null_space(d, true);
    return 0;
  }

 private:
  double weight_;
  double gain_ = std::numeric_limits<double>::min();  // from λ's residual to the gradient's
  mutable Vector product_;
};

// Takes over the storage of M, which Eigen cannot move.
std::shared_ptr<const LinearBlock::Data> block_data(SparseMatrix&& M, Vector vector,
                                                    ShiftedSystem::Form form,
                                                    functions::LinearSolver solver) {
  auto data = std::make_shared<LinearBlock::Data>(
      LinearBlock::Data{.M = {}, .vector = std::move(vector), .form = form, .solver = solver});
  data->M.swap(M);
  return data;
}

// The test costs a factorization. A larger P is left to conjugate gradients, which stop at any
// negative curvature that they meet.
void require_semidefinite(const SparseMatrix& P) {
  constexpr double affordable_bytes = 256e6;
  Context context({.memory_limit = affordable_bytes});
  try {
    if (const auto variable = curvature_of(P, context).negative_at) {
      refuse("quadratic's P is not positive semidefinite: it curves down at variable {}",
             *variable);
    }
  } catch (const Interruption&) {
    return;
  }
}

}  // namespace
}  // namespace saddle::internal

namespace saddle::functions {

using namespace internal;

Function quadratic(const SparseMatrix& P, const Vector& q, LinearSolver solver) {
  const Index size = P.cols() > 0 ? P.cols() : q.size();
  SparseMatrix full = checked_symmetric(P, size, Storage::full, "quadratic's P");
  require_semidefinite(full);
  return QuadraticBlock(block_data(std::move(full), checked_vector(q, size, "quadratic's q"),
                                   ShiftedSystem::Form::matrix, solver));
}

Function least_squares(const SparseMatrix& A, const Vector& b, double weight, LinearSolver solver) {
  SparseMatrix M = checked_matrix(A, A.rows(), A.cols(), "least_squares's A");
  Vector target = checked_vector(b, A.rows(), "least_squares's b");
  if (nonnegative(weight, "least_squares's weight") == 0 || A.rows() == 0) {
    return linear(Vector::Zero(A.cols()));
  }
  constexpr auto gram = ShiftedSystem::Form::gram;
  if (A.rows() < A.cols()) {
    return WideLeastSquares(block_data(std::move(M), std::move(target), gram, solver), weight);
  }
  return TallLeastSquares(block_data(M.transpose(), std::move(target), gram, solver), weight);
}

}  // namespace saddle::functions
