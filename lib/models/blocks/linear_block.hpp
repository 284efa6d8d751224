#pragma once

#include <memory>

#include "admm/shifted_system.hpp"
#include "prox/common.hpp"

namespace saddle::internal {

/// A function whose proximal step solves a shifted system. Copies share the data, not the factor.
class LinearBlock : public BlockFunction {
 public:
  struct Data {
    SparseMatrix M;
    Vector vector;
    ShiftedSystem::Form form = ShiftedSystem::Form::gram;
    functions::LinearSolver solver = functions::LinearSolver::automatic;
  };

  explicit LinearBlock(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  void prox(ConstVectorView v, double step, VectorView x) final {
    approximate_prox(v, step, x, {});
  }

  void prepare(const BlockSettings& settings) override {
    system_.get(data_->M, data_->form, data_->solver).prepare(settings);
    threads_ = settings.threads;
    right_.resize(M().rows());
    if (solution_.size() != M().rows()) solution_.setZero(M().rows());
  }

  void add_statistics(Statistics& total) const final {
    if (system_) system_->add_statistics(total);
  }

 protected:
  [[nodiscard]] const SparseMatrix& M() const { return data_->M; }

  /// Moves d into the null space of Mᵀ, or of M where `rows_act`, or else makes it zero.
  void move_into_null_space(VectorView d, bool rows_act);

  /// Whether each entry of Mᵀx, or of Mx where `rows_act`, is rounding error beside its terms.
  [[nodiscard]] bool annihilates(ConstVectorView x, bool rows_act) const;

  /// The shift for solving with K itself, which refinement then removes.
  [[nodiscard]] double small_shift() const;

  std::shared_ptr<const Data> data_;
  Scratch<ShiftedSystem> system_;
  int threads_ = 1;
  Vector right_;
  Vector solution_;  // the warm start
};

}  // namespace saddle::internal
