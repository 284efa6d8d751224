#pragma once

#include <memory>

#include "prox/loss/minimizer.hpp"
#include "saddle/function.hpp"

namespace saddle::internal::loss {

/// Checked data for a Block. The matrix is compressed.
struct BlockData {
  SparseMatrix X;
  Vector labels;
  SampleLoss loss;
  double weight = 1;
  bool intercept = false;
};

/// The threads and the deadline of a block, for its Problem.
[[nodiscard]] std::unique_ptr<Context> block_context(const BlockSettings& settings);

/// A loss over sparse data, as a block of a separable problem.
class Block : public BlockFunction {
 public:
  explicit Block(std::shared_ptr<const BlockData> data) : data_(std::move(data)) {}

  /// A copy shares the data, and starts cold.
  Block(const Block& other) : data_(other.data_) {}
  Block(Block&&) = default;
  Block& operator=(const Block&) = delete;

  [[nodiscard]] std::optional<Index> size() const override;
  [[nodiscard]] double value(ConstVectorView x) const override;
  void prepare(const BlockSettings& settings) override;
  void prox(ConstVectorView v, double step, VectorView x) override;
  ProxError approximate_prox(ConstVectorView v, double step, VectorView x,
                             ProxError wanted) override;
  double recession(VectorView d) override;

 protected:
  /// After the last proximal step.
  [[nodiscard]] const Minimizer& minimizer() const { return *minimizer_; }

 private:
  void score(ConstVectorView x) const;

  std::shared_ptr<const BlockData> data_;
  std::unique_ptr<Context> context_;
  std::unique_ptr<Minimizer> minimizer_;
  mutable Vector scores_;
};

}  // namespace saddle::internal::loss
