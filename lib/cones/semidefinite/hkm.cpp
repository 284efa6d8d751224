#include "cones/semidefinite/hkm.hpp"

#include <optional>
#include <utility>

#include "cones/semidefinite/sparse_cholesky.hpp"
#include "cones/sparse_packing.hpp"
#include "core/packing.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal {
namespace {

// Solves with a sparse factor beat a product with the inverse if it fills less than this share of
// its triangle.
constexpr double greatest_factor_density = 0.45;

// Columns of the inverse that are solved for together.
constexpr Index inverse_tile = 96;

Eigen::Map<Vector> flat(Matrix& matrix) { return {matrix.data(), matrix.size()}; }

class HkmGroup final : public SemidefiniteGroup {
 public:
  HkmGroup(Index order, std::vector<bool> read_rows, const Context& context)
      : SemidefiniteGroup(order, std::move(read_rows), context),
        follow_(order, order),
        inverse_(order, order) {}

  [[nodiscard]] MatrixScaling scaling() const override { return {follow_, inverse_}; }

  bool scale(ConePair point) override {
    if (!invert_lead(point.lead)) return false;
    context_.checkpoint();
    unpack_into(view(point.follow), follow_, threads());
    pass::assign(threads(), flat(sides_[1].factor), flat(follow_));
    return dense::cholesky(sides_[1].factor, threads());
  }

  void weigh(const double* v, double* product) override { weigh_by(follow_, v, 0, product); }

  void correct(ConePair point, ConePair predictor, Aim aim, double* target) override {
    Matrix& step = sides_[1].work;
    pass::assign(threads(), view(target), -aim.curvature * view(predictor.follow));
    unpack_into(view(target), step, threads());
    weigh_by(step, predictor.lead, aim.barrier, target);
    pass::assign(threads(), view(target), view(target) - view(point.follow));
  }

 private:
  // product packs the symmetric part of (left·X + shift·I)·lead⁻¹, for the X that v packs.
  void weigh_by(const Matrix& left, const double* v, double shift, double* product) {
    Matrix& work = sides_[0].work;
    if (const auto upper = lead_is_sparse_ ? if_sparse(v) : std::nullopt) {
      const SparseMatrix X = upper->selfadjointView<Eigen::Upper>();
      sparse_.divide(left, X, shift, work, context_, threads());
      return pack_sum(work, 0.5, product);
    }
    multiply_packed(left, v, work, spare_);
    work.diagonal().array() += shift;
    complete_weighing(product);
  }

  bool invert_lead(const double* lead) {
    const SparseMatrix upper = sparse_lead(lead);
    if (lead_is_sparse_) {
      if (!sparse_.factor(upper)) return false;
      sparse_.divide(inverse_, SparseMatrix(order_, order_), 1, inverse_, context_, threads());
    } else {
      inverse_.setIdentity();
      if (!factor(sides_[0], lead, threads())) return false;
      // A tile's part of the lower triangle depends only on the trailing part of the factor.
      parallel_for(threads(), (order_ + inverse_tile - 1) / inverse_tile, [&](Index tile) {
        const Index first = tile * inverse_tile, rest = order_ - first;
        dense::cholesky_solve(sides_[0].factor.bottomRightCorner(rest, rest),
                              inverse_.block(first, first, rest, std::min(inverse_tile, rest)));
        if (rest > inverse_tile) context_.checkpoint();
      });
    }
    dense::mirror_lower(inverse_, threads());
    return true;
  }

  // Decides `lead_is_sparse_`, and gives the upper triangle if so. The pattern is that of the data
  // from the first step on, so it is analyzed about twice.
  SparseMatrix sparse_lead(const double* lead) {
    const std::optional<SparseMatrix> upper = if_sparse(lead);
    if (upper && std::exchange(analyzed_entries_, upper->nonZeros()) != upper->nonZeros())
      factor_entries_ = sparse_.analyze(*upper);
    lead_is_sparse_ =
        upper && factor_entries_ < greatest_factor_density * static_cast<double>(rows());
    return upper.value_or(SparseMatrix());
  }

  void complete_weighing(double* product) override {
    dense::multiply(sides_[0].work, inverse_, sides_[1].work, {.threads = threads()});
    pack_sum(sides_[1].work, 0.5, product);
  }

  double least_eigenvalue_of_step(Index side, const double* step) override {
    if (side == 1 || !lead_is_sparse_)
      return SemidefiniteGroup::least_eigenvalue_of_step(side, step);
    const SparseMatrix upper = unpack_sparse(view(step));
    const auto apply = [&](ConstVectorView v, VectorView product) {
      sparse_.apply_scaled(upper, v, product);
    };
    return sides_[0].lanczos.extremes(apply, false).least;
  }

  Matrix follow_;
  Matrix inverse_;  // of the lead
  Matrix spare_;
  SparseCholesky sparse_;
  bool lead_is_sparse_ = false;
  Index analyzed_entries_ = 0;
  double factor_entries_ = 0;
};

}  // namespace

std::unique_ptr<SemidefiniteGroup> make_hkm_group(Index order, std::vector<bool> read_rows,
                                                  const Context& context) {
  return std::make_unique<HkmGroup>(order, std::move(read_rows), context);
}

}  // namespace saddle::internal
