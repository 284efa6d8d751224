// What every kind of linear model asks of a Dataset.
#pragma once

#include "saddle/fit.hpp"

namespace saddle::internal::fit {

/// Refuses a dataset whose parts disagree, or whose labels do not suit the loss. Returns a model of
/// zeros that has its classes and names. There are `samples` labels, of which X may have a share.
[[nodiscard]] LinearModel blank_model(const Dataset& data, Index samples, Loss loss);

/// The labels as the loss takes them: ±1 for a classifier.
[[nodiscard]] Vector loss_labels(const Dataset& data, const LinearModel& model);

/// X itself if it is compressed and finite, so that large data is not copied; else a checked copy,
/// which is put in `storage`.
[[nodiscard]] const SparseMatrix& checked_samples(const SparseMatrix& X, SparseMatrix& storage);

}  // namespace saddle::internal::fit
