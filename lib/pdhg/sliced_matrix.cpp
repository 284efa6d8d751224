#include "pdhg/sliced_matrix.hpp"

#include <algorithm>
#include <numeric>

#include "linalg/csc.hpp"

namespace saddle::internal::pdhg {
namespace {

constexpr int abreast = LineOrder::abreast;
constexpr int longest_short_line = 64;

// Lines are sorted by length only among so many neighbors, which keeps the matrix's own locality.
constexpr int sorted_together = 2048;

constexpr int most_tile_entries = 4096;

int whole_slices(int count) { return (count + abreast - 1) / abreast * abreast; }

}  // namespace

LineOrder::LineOrder(const std::vector<int>& line_lengths) : place(line_lengths.size()) {
  std::vector<int> lines(line_lengths.size());
  std::iota(lines.begin(), lines.end(), 0);
  const auto length = [&](int line) { return line_lengths[line]; };
  auto next = std::stable_partition(lines.begin(), lines.end(),
                                    [&](int line) { return length(line) > longest_short_line; });
  long_lines = static_cast<int>(next - lines.begin());
  while (next != lines.end()) {
    const auto first =
        std::exchange(next, next + std::min<Index>(sorted_together, lines.end() - next));
    std::ranges::stable_sort(first, next, std::greater{}, length);
  }
  lengths.resize(long_lines + whole_slices(static_cast<int>(lines.size()) - long_lines));
  for (int k = 0; k < std::ssize(lines); ++k) {
    place[lines[k]] = k;
    lengths[k] = length(lines[k]);
  }
}

Vector LineOrder::arranged(const Vector& natural) const {
  Vector result = Vector::Zero(size());
  for (Index k = 0; k < natural.size(); ++k) result[place[k]] = natural[k];
  return result;
}

void LineOrder::restore(const Vector& arranged, Vector& natural) const {
  for (Index k = 0; k < natural.size(); ++k) natural[k] = arranged[place[k]];
}

SlicedMatrix::SlicedMatrix(const SparseMatrix& A, Lines lines, const LineOrder& rows,
                           const LineOrder& columns) {
  const bool by_rows = lines == Lines::rows;
  const LineOrder& order = by_rows ? rows : columns;
  lay_out(order);
  const bool narrow = (A.coeffs().cast<float>().cast<double>() == A.coeffs()).all();
  indices_.resize(start_.back());
  narrow ? narrow_values_.resize(indices_.size()) : values_.resize(indices_.size());

  std::vector<int> filled(order.size());
  const Csc csc(A);
  for (int j = 0; j < csc.columns; ++j) {
    for (int p = csc.start[j]; p < csc.start[j + 1]; ++p) {
      int line = rows.place[csc.row[p]], across = columns.place[j];
      if (!by_rows) std::swap(line, across);
      const int k = filled[line]++, among_short = line - long_lines_;
      const std::int64_t slot = among_short < 0 ? start_[line] + k
                                                : start_[long_lines_ + among_short / abreast] +
                                                      k * abreast + among_short % abreast;
      indices_[slot] = across;
      narrow ? narrow_values_[slot] = static_cast<float>(csc.value[p])
             : values_[slot] = csc.value[p];
    }
  }
}

void SlicedMatrix::lay_out(const LineOrder& order) {
  long_lines_ = order.long_lines;
  start_ = {0};
  tiles_ = {0};
  std::int64_t tile_start = 0;
  for (int line = 0; line < order.size();) {
    const bool is_long = line < long_lines_;
    const int entries = is_long ? whole_slices(order.lengths[line]) : abreast * order.lengths[line];
    start_.push_back(start_.back() + entries);
    line += is_long ? 1 : abreast;
    if (line == order.size() || line + abreast - tiles_.back() > most_tile_lines ||
        start_.back() - tile_start >= most_tile_entries) {
      tiles_.push_back(line);
      tile_start = start_.back();
    }
  }
}

template <class Value>
void SlicedMatrix::multiply(const Value* values, int first, int end, const double* x,
                            double* products) const {
  const auto lane_sums = [&](int group) {
    std::array<double, abreast> sums{};
    for (std::int64_t p = start_[group]; p < start_[group + 1]; p += abreast) {
      for (int k = 0; k < abreast; ++k) sums[k] += values[p + k] * x[indices_[p + k]];
    }
    return sums;
  };
  int line = first;
  for (; line < std::min(end, long_lines_); ++line) {
    const std::array sums = lane_sums(line);
    products[line - first] = std::accumulate(sums.begin(), sums.end(), 0.0);
  }
  for (; line < end; line += abreast) {
    std::ranges::copy(lane_sums(long_lines_ + (line - long_lines_) / abreast),
                      products + line - first);
  }
}

void SlicedMatrix::multiply(int first, int end, const double* x, double* products) const {
  if (values_.empty()) return multiply(narrow_values_.data(), first, end, x, products);
  multiply(values_.data(), first, end, x, products);
}

double SlicedMatrix::bytes() const {
  return static_cast<double>(sizeof(int) * indices_.size() + sizeof(double) * values_.size() +
                             sizeof(float) * narrow_values_.size() +
                             sizeof(std::int64_t) * start_.size());
}

}  // namespace saddle::internal::pdhg
