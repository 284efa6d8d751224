// Linear models over sparse data: lasso, ridge, elastic net, Huber and logistic regression, and
// the soft-margin support vector machine.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "saddle/dataset.hpp"
#include "saddle/loss.hpp"
#include "saddle/options.hpp"
#include "saddle/result.hpp"

namespace saddle {

/// How ADMM divides the data among its blocks.
enum class Split {
  automatic,  ///< rows, except for wide data with an l1 penalty
  rows,       ///< each block has some of the samples: a consensus problem
  columns,    ///< each block has some of the features: a sharing problem
};

/// minimize mean(loss(Xw + b, labels)) + l1·‖w‖₁ + (l2/2)·‖w‖².
struct FitSettings {
  Loss loss = Loss::squared;
  double l1 = 0;
  double l2 = 0;
  bool intercept = true;  ///< whether there is a b; it is never penalized
  double huber_threshold = 1;

  /// For ADMM. Setting either one makes ADMM the automatic method. With 0 blocks, the size of the
  /// data decides; the thread count never does.
  int blocks = 0;
  Split split = Split::automatic;
};

/// Scores a sample x as xᵀweights + intercept.
struct LinearModel {
  Loss loss = Loss::squared;
  Vector weights{};
  double intercept = 0;

  /// A classifier's two labels, the smaller first; a positive score predicts the second. Empty for
  /// a regression.
  std::vector<double> classes{};

  /// As in the Dataset that it was fitted to.
  std::vector<std::string> feature_names{};
  std::string label_name{};
  std::vector<std::string> class_names{};
  int first_index = 1;
};

/// `x` holds the weights, followed by the intercept if there is one. `y` holds the dual point: the
/// slope of each sample's loss. Together they can start another fit.
struct FitResult : Result {
  LinearModel model{};
};

/// Fits a model. A classifier takes any two labels. Malformed input throws InputError.
///
/// Whatever the method, `optimal` means that a duality gap, computed outside it, puts the objective
/// within abs_tol + rel_tol × itself of the minimum. With no penalty at all there is no such bound:
/// then each stationarity equation holds to the tolerances too, as for a QuadraticProgram.
[[nodiscard]] FitResult fit(const Dataset& data, const FitSettings& settings = {},
                            const Options& options = {});

/// Xw + b. Features that the model never saw have no weight, and those that X lacks are zero.
[[nodiscard]] Vector scores(const LinearModel& model, const SparseMatrix& X);

/// The scores of a regression, or the labels that a classifier picks.
[[nodiscard]] Vector predict(const LinearModel& model, const SparseMatrix& X);

/// Writes a model file in JSON, whole or not at all. Throws FileError.
void write_model(const std::filesystem::path& path, const FitResult& result);

/// Reads a model file. Throws FileError.
[[nodiscard]] LinearModel read_model(const std::filesystem::path& path);

}  // namespace saddle
