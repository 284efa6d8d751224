// The hard-margin support vector machine. `saddle::fit` with the hinge loss is the soft one.
#pragma once

#include <filesystem>
#include <vector>

#include "saddle/fit.hpp"

namespace saddle {

/// Three programs with the same hyperplane. The labels yᵢ count as ±1.
enum class SvmForm {
  minimum_norm,    ///< minimize ½‖w‖² subject to yᵢ(xᵢᵀw + b) ≥ 1
  maximum_margin,  ///< maximize t subject to yᵢ(xᵢᵀw + b) ≥ t and ‖w‖ ≤ 1
  dual,  ///< maximize Σαᵢ − ½‖Σαᵢyᵢxᵢ‖² subject to α ≥ 0 and Σαᵢyᵢ = 0
};

/// Whatever the form, it is scaled as `minimum_norm` is: the nearest samples score ±1, the
/// objective is ½‖w‖², and `y` holds α.
///
/// If the classes cannot be separated the status is `infeasible`, and `y` sums to 1 over each
/// class: under these weights the two classes have the same mean.
struct SvmResult : FitResult {
  double margin = 0;                     ///< from the hyperplane to the nearest sample: 1/‖w‖
  std::vector<Index> support_vectors{};  ///< the samples that hold the hyperplane in place
  Vector common_point{};                 ///< if infeasible: that mean, in both convex hulls
};

/// Finds the hyperplane that separates two classes by the widest margin.
///
/// `optimal` is checked on the data: the hyperplane separates it, and no wider margin would fit
/// between two points that lie in the classes' convex hulls.
[[nodiscard]] SvmResult hard_margin_svm(const Dataset& data, SvmForm form = SvmForm::minimum_norm,
                                        const Options& options = {});

/// The dual form, from the samples' inner products: a symmetric, positive semidefinite matrix.
///
/// The model has a weight for each sample. It scores a row of inner products with those samples.
/// There is no `common_point`.
[[nodiscard]] SvmResult hard_margin_svm(const Matrix& kernel, const Vector& labels,
                                        const Options& options = {});

/// As for a FitResult, with the margin and the support vectors, or the common point.
void write_model(const std::filesystem::path& path, const SvmResult& result);

}  // namespace saddle
