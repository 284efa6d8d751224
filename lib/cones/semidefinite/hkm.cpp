#include "cones/semidefinite/hkm.hpp"

#include <optional>
#include <utility>

#include "cones/semidefinite/sparse_cholesky.hpp"
#include "core/packing.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal {
namespace {

// Columns of the inverse that are solved for together.
constexpr Index inverse_tile = 96;

Eigen::Map<Vector> flat(Matrix& matrix) { return {matrix.data(), matrix.size()}; }

class HkmGroup final : public SemidefiniteGroup {
 public:
  HkmGroup(Index order, std::optional<Pattern> pattern, const Context& context)
      : SemidefiniteGroup(order, std::move(pattern), context),
        follow_(order, order),
        inverse_(order, order),
        spare_(order, order) {
    if (pattern_) sparse_ = SparseCholesky::of(pattern_->matrix());
  }

  [[nodiscard]] MatrixScaling scaling() const override { return {follow_, inverse_}; }

  bool scale(ConePair point) override {
    if (!invert_lead(point.lead)) return false;
    context_.checkpoint();
    unpack_into(view(point.follow), follow_, threads());
    sides_[1].factor.resize(order_, order_);
    pass::assign(threads(), flat(sides_[1].factor), flat(follow_));
    return dense::cholesky(sides_[1].factor, threads());
  }

  void weigh(const double* v, double* product) override {
    pack_sum(divided(follow_, v, nullptr), 0.5, product);
  }

  // With W = curvature·Δfollow·Δlead − barrier·I, the target is −follow less the symmetric part of
  // W·lead⁻¹. Where a few entries of that will do, the division waits, to be shared with `follow`.
  void correct(ConePair point, ConePair predictor, Aim aim, double* target) override {
    Matrix& step = sides_[0].work;
    unpack_into(view(predictor.follow), step, threads());
    if (aim.curvature != 1) step *= aim.curvature;
    if (pattern_) {
      sample({step, inverse_}, predictor.lead, -aim.barrier, target, &spare_);
      for (const int row : pattern_->rows()) target[row] = -target[row] - point.follow[row];
      return;
    }
    multiply_packed(step, predictor.lead, spare_, sides_[1].work);
    spare_.diagonal().array() -= aim.barrier;
    dense::multiply(spare_, inverse_, step, {.threads = threads()});
    pack_sum(step, -0.5, target, -1, point.follow);
  }

  void follow(const Pull& pull, const double* lead_step, double* follow_step) override {
    if (pull.target != nullptr && !pattern_)
      return SemidefiniteGroup::follow(pull, lead_step, follow_step);
    const bool waits = pull.target != nullptr;
    pack_sum(divided(follow_, lead_step, waits ? &spare_ : nullptr), -0.5, follow_step,
             pull.share - (waits ? 1 : 0), pull.follow);
  }

 private:
  // (left·X + addend)·lead⁻¹, for the X that v packs.
  const Matrix& divided(const Matrix& left, const double* v, const Matrix* addend) {
    Matrix& work = sides_[0].work;
    if (sparse_) {
      sparse_->divide(left, pattern_->unpack(v), addend, work, context_, threads());
      return work;
    }
    multiply_packed(left, v, work, sides_[1].work);
    if (addend != nullptr) work += *addend;
    dense::multiply(work, inverse_, sides_[1].work, {.threads = threads()});
    return sides_[1].work;
  }

  bool invert_lead(const double* lead) {
    if (sparse_) {
      if (!sparse_->factor(pattern_->unpack(lead))) return false;
      sparse_->invert(inverse_, context_, threads());
      return true;
    }
    inverse_.setIdentity();
    if (!factor(sides_[0], lead, threads())) return false;
    // A tile's part of the lower triangle depends only on the trailing part of the factor.
    parallel_for(threads(), (order_ + inverse_tile - 1) / inverse_tile, [&](Index tile) {
      const Index first = tile * inverse_tile, rest = order_ - first;
      dense::cholesky_solve(sides_[0].factor.bottomRightCorner(rest, rest),
                            inverse_.block(first, first, rest, std::min(inverse_tile, rest)));
      if (rest > inverse_tile) context_.checkpoint();
    });
    dense::mirror_lower(inverse_, threads());
    return true;
  }

  void complete_weighing(double* product) override {
    dense::multiply(sides_[0].work, inverse_, sides_[1].work, {.threads = threads()});
    pack_sum(sides_[1].work, 0.5, product);
  }

  double least_eigenvalue_of_step(Index side, const double* step) override {
    if (side == 1 || !sparse_) return SemidefiniteGroup::least_eigenvalue_of_step(side, step);
    const SparseMatrix& change = pattern_->unpack(step);
    const auto apply = [&](ConstVectorView v, VectorView product) {
      sparse_->apply_scaled(change, v, product);
    };
    return sides_[0].lanczos.extremes(apply, false).least;
  }

  Matrix follow_;
  Matrix inverse_;  // of the lead
  Matrix spare_;    // W, while its division waits
  std::optional<SparseCholesky> sparse_;
};

}  // namespace

std::unique_ptr<SemidefiniteGroup> make_hkm_group(Index order, std::optional<Pattern> pattern,
                                                  const Context& context) {
  return std::make_unique<HkmGroup>(order, std::move(pattern), context);
}

}  // namespace saddle::internal
