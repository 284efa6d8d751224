#include "models/blocks/linear_block.hpp"

namespace saddle::internal {
namespace {

// Relative to K's diagonal: small enough that each refinement gains digits, and large enough to
// factor a singular K.
constexpr double relative_small_shift = 1e-9;
constexpr int null_space_refinements = 4;

// Relative to its terms, a product this small counts as zero.
constexpr double null_space_tolerance = 1e-11;

}  // namespace

double LinearBlock::small_shift() const {
  const double largest = max_norm(system_->diagonal());
  return largest > 0 ? relative_small_shift * largest : 1;
}

bool LinearBlock::annihilates(ConstVectorView x, bool rows_act) const {
  Vector product(rows_act ? M().rows() : M().cols());
  Vector terms = Vector::Zero(product.size());
  if (rows_act) {
    multiply_with_terms(M(), x, product, terms);
  } else {
    for (Index j = 0; j < M().cols(); ++j) product[j] = Csc(M()).dot(j, x.data(), terms[j]);
  }
  return (product.array().abs() <= null_space_tolerance * terms.array()).all();
}

// Only a solve that is already diverging gets here, so it may allocate and refactor.
void LinearBlock::move_into_null_space(VectorView d, bool rows_act) {
  const double length = max_norm(d);
  const double shift = small_shift();
  Vector multiplier(M().rows());
  Vector correction(d.size());
  for (int k = 0; k < null_space_refinements && !annihilates(d, rows_act); ++k) {
    if (rows_act) {
      multiply(M(), d, right_);
      system_->solve(shift, right_, multiplier.setZero(), 0);
      multiply_transposed(M(), multiplier, correction);
      d -= correction;
    } else {
      right_ = shift * d;
      system_->solve(shift, right_, d, 0);
    }
    d = (d.array().abs() > null_space_tolerance * length).select(d, 0);
  }
  if (!annihilates(d, rows_act)) d.setZero();
}

}  // namespace saddle::internal
