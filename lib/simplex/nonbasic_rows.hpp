#pragma once

#include <vector>

#include "linalg/csc.hpp"
#include "linalg/lu/indexed_vector.hpp"

namespace saddle::internal::simplex {

/// A matrix by rows, each with its nonbasic entries first, so that a row of the tableau costs only
/// the entries that make it.
class NonbasicRows {
 public:
  void build(const Csc& matrix, int rows, const std::vector<char>& is_basic);
  void invalidate() { start_.clear(); }
  [[nodiscard]] bool is_valid() const { return !start_.empty(); }

  void exchange(const Csc& matrix, int entering, int leaving);

  /// The sum of the rows' nonbasic parts, with these weights. Returns how many entries it touched.
  double combine(const IndexedVector& weights, IndexedVector& sum) const;

 private:
  void swap_entries(int p, int q);

  std::vector<int> start_;
  std::vector<int> first_basic_;
  std::vector<int> variable_;
  std::vector<double> value_;
};

}  // namespace saddle::internal::simplex
