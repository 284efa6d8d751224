#include "cones/semidefinite/pattern.hpp"

#include <numbers>
#include <numeric>

#include "cones/sparse_packing.hpp"
#include "saddle/cone_program.hpp"

namespace saddle::internal {
namespace {

// BLAS multiplies about this many times faster than a loop over a sparse matrix's entries.
constexpr Index blas_advantage = 4;

// Below this order BLAS is done before the entries of a sparse matrix are gathered.
constexpr Index least_sparse_product_order = 48;

}  // namespace

std::optional<Pattern> Pattern::of(Index order, std::span<const int> rows) {
  if (order < least_sparse_product_order ||
      blas_advantage * std::ssize(rows) > Cone::semidefinite(order).size)
    return std::nullopt;
  return Pattern(order, rows);
}

Pattern::Pattern(Index order, std::span<const int> rows)
    : rows_(rows.begin(), rows.end()), matrix_(order, order) {
  int* start = matrix_.outerIndexPtr();
  for (const int row : rows) {
    const auto [i, j] = row_and_column(row);
    ++start[j + 1];
    if (i != j) ++start[i + 1];
  }
  std::partial_sum(start, start + order + 1, start);
  matrix_.resizeNonZeros(start[order]);
  std::vector<int> next(start, start + order);
  entries_.reserve(rows.size());
  for (const int row : rows) {
    const auto [i, j] = row_and_column(row);
    const int place = next[j]++, image = i == j ? place : next[i]++;
    matrix_.innerIndexPtr()[place] = i;
    matrix_.innerIndexPtr()[image] = j;
    entries_.emplace_back(place, image);
  }
}

const SparseMatrix& Pattern::unpack(const double* v) {
  double* values = matrix_.valuePtr();
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    const auto [place, image] = entries_[k];
    values[place] = values[image] = (place == image ? 1 : std::numbers::sqrt2 / 2) * v[rows_[k]];
  }
  return matrix_;
}

void Pattern::pack(const Vector& entries, double* v) const {
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    const auto [place, image] = entries_[k];
    v[rows_[k]] =
        (place == image ? 1 : std::numbers::sqrt2) * (entries[place] + entries[image]) / 2;
  }
}

}  // namespace saddle::internal
