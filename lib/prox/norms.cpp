// Norms that tie entries together. A norm is its own slope at infinity.
#include <numeric>

#include "linalg/dense.hpp"
#include "prox/common.hpp"

namespace saddle::internal {
namespace {

// The proximal operator of threshold·‖x‖₂.
void shrink_length(ConstVectorView v, double threshold, VectorView x) {
  const double length = v.norm();
  x = (length > threshold ? 1 - threshold / length : 0) * v;
}

class EuclideanNorm final : public BlockFunction {
 public:
  explicit EuclideanNorm(double weight) : weight_(weight) {}

  void prox(ConstVectorView v, double step, VectorView x) override {
    shrink_length(v, step * weight_, x);
  }
  [[nodiscard]] double value(ConstVectorView x) const override { return weight_ * x.norm(); }
  double recession(VectorView d) override { return value(d); }

 private:
  double weight_;
};

class GroupLasso final : public BlockFunction {
 public:
  GroupLasso(const std::vector<Index>& sizes, double weight)
      : starts_(sizes.size() + 1, 0), weight_(weight) {
    for (std::size_t g = 0; g < sizes.size(); ++g) {
      if (sizes[g] < 1) refuse("group_sizes[{}] is {}; it must be 1 or more", g, sizes[g]);
    }
    std::partial_sum(sizes.begin(), sizes.end(), starts_.begin() + 1);
  }

  [[nodiscard]] std::optional<Index> size() const override { return starts_.back(); }

  void prox(ConstVectorView v, double step, VectorView x) override {
    for (std::size_t g = 0; g + 1 < starts_.size(); ++g) {
      const Index count = starts_[g + 1] - starts_[g];
      shrink_length(v.segment(starts_[g], count), step * weight_, x.segment(starts_[g], count));
    }
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    double sum = 0;
    for (std::size_t g = 0; g + 1 < starts_.size(); ++g) {
      sum += x.segment(starts_[g], starts_[g + 1] - starts_[g]).norm();
    }
    return weight_ * sum;
  }

  double recession(VectorView d) override { return value(d); }

 private:
  std::vector<Index> starts_;
  double weight_;
};

class MaximumNorm final : public BlockFunction {
 public:
  explicit MaximumNorm(double weight) : weight_(weight) {}

  // By Moreau's identity, what is cut off is the projection of v onto an ℓ1 ball.
  void prox(ConstVectorView v, double step, VectorView x) override {
    if (v.size() == 0) return;
    const double level = std::max(water_level(v.cwiseAbs(), step * weight_), 0.0);
    x = v.cwiseMax(-level).cwiseMin(level);
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    return x.size() == 0 ? 0 : weight_ * x.cwiseAbs().maxCoeff();
  }

  double recession(VectorView d) override { return value(d); }

 private:
  double weight_;
};

class NuclearNorm final : public BlockFunction {
 public:
  NuclearNorm(Index rows, Index columns, double weight)
      : rows_(rows), columns_(columns), weight_(weight) {
    if (rows < 1 || columns < 1) {
      refuse("nuclear_norm's matrix is {} by {}; both must be 1 or more", rows, columns);
    }
  }

  [[nodiscard]] std::optional<Index> size() const override { return rows_ * columns_; }

  void prepare(const BlockSettings& settings) override {
    threads_ = settings.threads;
    workspace_.get(rows_, columns_);
  }

  // Soft-thresholds the singular values (Cai, Candès and Shen 2010).
  void prox(ConstVectorView v, double step, VectorView x) override {
    dense::Svd& svd = decomposition_of(v);
    if (!svd.values.allFinite()) {
      x.setConstant(std::nan(""));
      return;
    }
    Index rank = 0;
    for (; rank < svd.values.size() && svd.values[rank] > step * weight_; ++rank) {
      svd.U.col(rank) *= svd.values[rank] - step * weight_;
    }
    x.setZero();
    if (rank == 0) return;
    Eigen::Map<Matrix> X(x.data(), rows_, columns_);
    dense::multiply(svd.U.leftCols(rank), svd.Vt.topRows(rank), X, {.threads = threads_});
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    return weight_ * decomposition_of(x).values.sum();
  }

  double recession(VectorView d) override { return value(d); }

 private:
  struct Workspace {
    Workspace(Index rows, Index columns) : copy(rows, columns), svd(rows, columns) {}
    Matrix copy;
    dense::Svd svd;
  };

  [[nodiscard]] dense::Svd& decomposition_of(ConstVectorView x) const {
    auto& [copy, svd] = workspace_.get(rows_, columns_);
    copy = Eigen::Map<const Matrix>(x.data(), rows_, columns_);
    if (!svd.decompose(copy)) svd.values.setConstant(std::nan(""));
    return svd;
  }

  Index rows_;
  Index columns_;
  double weight_;
  int threads_ = 1;
  Scratch<Workspace> workspace_;
};

}  // namespace
}  // namespace saddle::internal

namespace saddle::functions {

using namespace internal;

Function l2(double weight) { return EuclideanNorm(nonnegative(weight, "l2's weight")); }

Function linf(double weight) { return MaximumNorm(nonnegative(weight, "linf's weight")); }

Function group_lasso(const std::vector<Index>& group_sizes, double weight) {
  return GroupLasso(group_sizes, nonnegative(weight, "group_lasso's weight"));
}

Function nuclear_norm(Index rows, Index columns, double weight) {
  return NuclearNorm(rows, columns, nonnegative(weight, "nuclear_norm's weight"));
}

}  // namespace saddle::functions
