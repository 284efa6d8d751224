#pragma once

#include <optional>

#include "core/context.hpp"
#include "linalg/csc.hpp"
#include "prox/loss/sample_loss.hpp"

namespace saddle::internal::loss {

/// The samples by columns, and by rows as soon as someone asks for them so.
class Samples {
 public:
  /// X is compressed, and must outlive this.
  explicit Samples(const SparseMatrix& X) : X_(X) {}

  [[nodiscard]] Index count() const { return X_.rows(); }
  [[nodiscard]] Index features() const { return X_.cols(); }
  [[nodiscard]] const SparseMatrix& matrix() const { return X_; }
  [[nodiscard]] Csc columns() const { return Csc(X_); }
  [[nodiscard]] Csc rows() {
    if (!transposed_) transposed_.emplace(X_.transpose());
    return Csc(*transposed_);
  }

 private:
  const SparseMatrix& X_;
  std::optional<SparseMatrix> transposed_;
};

/// y += amount × column j.
inline void add_column(const Csc& X, Index j, double amount, double* y) {
  for (int p = X.start[j]; p < X.start[j + 1]; ++p) y[X.row[p]] += amount * X.value[p];
}

/// The squared length of column j.
[[nodiscard]] inline double column_square(const Csc& X, Index j) {
  return Eigen::Map<const Vector>(X.value + X.start[j], X.count(j)).squaredNorm();
}

/// minimize  weight·Σ ℓ(xᵢᵀw + b) + l1·‖w‖₁ + (ridge/2)·‖w − w̄‖² + (intercept_ridge/2)·(b − b̄)².
///
/// A whole model has this form, and so has a block of ADMM under either split.
struct Problem {
  Problem(const SparseMatrix& X, Vector y, SampleLoss sample_loss, bool has_intercept)
      : samples(X),
        labels(std::move(y)),
        loss(sample_loss),
        intercept(has_intercept),
        center(Vector::Zero(X.cols() + 1)) {}

  Samples samples;
  Vector labels;
  SampleLoss loss;
  bool intercept;  ///< if not, b stays 0
  double weight = 1;
  double l1 = 0;
  double ridge = 0;
  double intercept_ridge = 0;
  Vector center;  ///< w̄, then b̄

  /// Whose threads to use and whose deadline to keep, if anyone's.
  const Context* context = nullptr;

  [[nodiscard]] int threads() const { return context != nullptr ? context->threads() : 1; }
  void checkpoint() const {
    if (context != nullptr) context->checkpoint();
  }
};

/// A primal and a dual point, which one method can hand to another.
struct Iterate {
  Vector x;       ///< w, then b
  Vector slopes;  ///< α, one for each sample
};

}  // namespace saddle::internal::loss
