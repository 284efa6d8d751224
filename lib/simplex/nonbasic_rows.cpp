#include "simplex/nonbasic_rows.hpp"

#include <numeric>

namespace saddle::internal::simplex {
namespace {

// With more terms than this for each variable, a pass over the sum finds its nonzeros sooner.
constexpr double dense_terms = 0.7;

}  // namespace

void NonbasicRows::build(const Csc& matrix, int rows, const std::vector<char>& is_basic) {
  const int entries = matrix.start[matrix.columns];
  start_.assign(rows + 1, 0);
  for (int p = 0; p < entries; ++p) ++start_[matrix.row[p] + 1];
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  variable_.resize(entries);
  value_.resize(entries);
  first_basic_ = start_;
  std::vector<int> end(start_.begin() + 1, start_.end());
  for (int j = 0; j < matrix.columns; ++j) {
    for (int p = matrix.start[j]; p < matrix.start[j + 1]; ++p) {
      const int place = is_basic[j] ? --end[matrix.row[p]] : first_basic_[matrix.row[p]]++;
      variable_[place] = j;
      value_[place] = matrix.value[p];
    }
  }
}

void NonbasicRows::swap_entries(int p, int q) {
  std::swap(variable_[p], variable_[q]);
  std::swap(value_[p], value_[q]);
}

// Both searches start at the border, near which lie the variables that have crossed it lately.
void NonbasicRows::exchange(const Csc& matrix, int entering, int leaving) {
  for (int p = matrix.start[entering]; p < matrix.start[entering + 1]; ++p) {
    const int border = --first_basic_[matrix.row[p]];
    int place = border;
    while (variable_[place] != entering) --place;
    swap_entries(place, border);
  }
  for (int p = matrix.start[leaving]; p < matrix.start[leaving + 1]; ++p) {
    const int border = first_basic_[matrix.row[p]]++;
    int place = border;
    while (variable_[place] != leaving) ++place;
    swap_entries(place, border);
  }
}

double NonbasicRows::combine(const IndexedVector& weights, IndexedVector& sum) const {
  int terms = 0;
  for (const int i : weights.nonzeros()) terms += first_basic_[i] - start_[i];
  sum.clear();
  if (terms < dense_terms * sum.size()) {
    for (const int i : weights.nonzeros()) {
      const int first = start_[i];
      sum.add(weights[i], &variable_[first], &value_[first], first_basic_[i] - first);
    }
    return 2.0 * terms;
  }
  sum.rewrite([&](double* values) {
    for (const int i : weights.nonzeros()) {
      const double weight = weights[i];
      for (int p = start_[i]; p < first_basic_[i]; ++p) values[variable_[p]] += weight * value_[p];
    }
  });
  return 1.0 * terms + sum.size();
}

}  // namespace saddle::internal::simplex
