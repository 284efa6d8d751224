// The dense arithmetic on panels.
//
// These are not BLAS calls, for three reasons. Most panels are too small to repay a call. An update
// here is scaled by D on its way in and scattered on its way out, with no buffer between. And a
// BLAS has threads and state of its own, where the factor must have the same bits in any company.
#pragma once

#include <span>

#include "linalg/factorization.hpp"

namespace saddle::internal {

/// Deep enough for the kernels' full speed, and narrow enough to share a front among threads.
inline constexpr int widest_panel = 96;

/// The kernels work on this many columns at once.
inline constexpr int column_group = 4;

/// They may read, and ignore, this many numbers beyond the end of a panel.
inline constexpr int kernel_overrun = 7;

/// The numbers of scratch space that they need.
inline constexpr int kernel_scratch = widest_panel * (widest_panel + 32);

[[nodiscard]] constexpr int round_up(int value, int multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

/// A column-major block.
struct DenseBlock {
  double* values;
  int height;
  int width;
  int stride;

  [[nodiscard]] double* column(int j) const { return values + std::ptrdiff_t{j} * stride; }
};

struct PanelKernels {
  /// Subtracts the first `columns` columns of S·diag(pivots)·Sᵀ from the target, in which row or
  /// column i of that product is number position[i]. Entries above the diagonal are left undefined.
  void (*update)(const DenseBlock& source, const double* pivots, int columns, const int* position,
                 const DenseBlock& target, double* scratch);

  /// Overwrites a panel with its columns of L, and writes their pivots.
  void (*factor)(const DenseBlock& panel, const signed char* signs, const PivotRule& rule,
                 double* pivots, PivotCounts& counts, double* scratch);

  /// One panel's step of Lx = b, and of Lᵀx = b. x has an entry for each row of the panel.
  void (*forward)(const DenseBlock& panel, double* x);
  void (*backward)(const DenseBlock& panel, double* x);
};

/// Each set of kernels that this processor can run, by increasing vector width.
[[nodiscard]] std::span<const PanelKernels> runnable_kernels();

/// The fastest of them for so many operations. Some processors slow their clock for a while after
/// using the widest vectors, which only much arithmetic repays.
[[nodiscard]] const PanelKernels& best_kernels(double operations);

}  // namespace saddle::internal
