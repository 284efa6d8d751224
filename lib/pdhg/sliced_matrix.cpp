#include "pdhg/sliced_matrix.hpp"

#include <algorithm>
#include <numeric>
#include <span>

#include "core/huge_pages.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::pdhg {
namespace {

constexpr int abreast = 8;
constexpr int longest_short_line = 64;
constexpr int most_tile_entries = 16'384;

// In entries. The processor's own prefetch stops at each page, and yields to the gathers.
constexpr int fetched_ahead = 256;

bool is_long(int length) { return length > longest_short_line; }

std::vector<int> line_lengths(const Csc& A, Index lines, bool of_rows) {
  std::vector<int> lengths(lines);
  for (int j = 0; j < A.columns; ++j) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) ++lengths[of_rows ? A.row[p] : j];
  }
  return lengths;
}

template <class Entry>
void make_room(std::vector<Entry>& entries, std::int64_t count) {
  entries.reserve(count + fetched_ahead);
  prefer_huge_pages(entries.data(), count * sizeof(Entry));
  entries.resize(count + fetched_ahead);
}

template <bool magnitudes, class Value>
void add_terms(Quad& sums, const Value* values, const unsigned* at, const double* x) {
  const Quad terms = Quad{values[0], values[1], values[2], values[3]} *
                     Quad{x[at[0]], x[at[1]], x[at[2]], x[at[3]]};
  if constexpr (magnitudes) {
    sums += terms < 0 ? -terms : terms;
  } else {
    sums += terms;
  }
}

}  // namespace

SlicedMatrix::SlicedMatrix(const SparseMatrix& A, Lines lines) {
  const Csc csc(A);
  const bool by_rows = lines == Lines::rows;
  const std::vector<int> lengths = line_lengths(csc, by_rows ? A.rows() : A.cols(), by_rows);
  cut_into_tiles(lengths);
  if (lines == Lines::columns_in_place) {
    in_place_ = &A;
    return;
  }
  std::vector<std::int64_t> next_slot = lay_out(lengths);
  make_room(indices_, start_.back());
  const auto fill = [&]<class Value>(std::vector<Value>& values) {
    make_room(values, start_.back());
    for (int j = 0; j < csc.columns; ++j) {
      for (int p = csc.start[j]; p < csc.start[j + 1]; ++p) {
        const int line = by_rows ? csc.row[p] : j;
        indices_[next_slot[line]] = by_rows ? j : csc.row[p];
        values[next_slot[line]] = static_cast<Value>(csc.value[p]);
        next_slot[line] += is_long(lengths[line]) ? 1 : abreast;
      }
    }
  };
  (A.coeffs().cast<float>().cast<double>() == A.coeffs()).all() ? fill(narrow_values_)
                                                                : fill(values_);
}

void SlicedMatrix::cut_into_tiles(const std::vector<int>& lengths) {
  tiles_ = {{}};
  std::int64_t entries = 0;
  for (int line = 0; line < std::ssize(lengths);) {
    entries += lengths[line++];
    if (line == std::ssize(lengths) || line - tiles_.back().line == most_tile_lines ||
        entries >= most_tile_entries) {
      tiles_.push_back({.line = line});
      entries = 0;
    }
  }
}

// Returns the slot of each line's first entry.
std::vector<std::int64_t> SlicedMatrix::lay_out(const std::vector<int>& lengths) {
  std::vector<std::int64_t> slots(lengths.size());
  order_.resize(lengths.size());
  start_ = {0};
  for (std::size_t t = 0; t + 1 < tiles_.size(); ++t) {
    Tile& tile = tiles_[t];
    const std::span order(&order_[tile.line], tiles_[t + 1].line - tile.line);
    const auto length = [&](int line) { return lengths[tile.line + line]; };
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, length);
    tile.long_lines = static_cast<int>(std::ranges::count_if(order, is_long, length));
    for (int k = 0; k < std::ssize(order);) {
      const int longest = length(order[k]), lines = is_long(longest) ? 1 : abreast;
      for (int lane = 0; lane < lines && k < std::ssize(order); ++lane)
        slots[tile.line + order[k++]] = start_.back() + lane;
      start_.push_back(start_.back() + (longest * lines + abreast - 1) / abreast * abreast);
    }
    tiles_[t + 1].slice = static_cast<int>(start_.size()) - 1;
  }
  return slots;
}

template <bool magnitudes, class Value>
void SlicedMatrix::multiply_slices(const Value* values, Index tile, const double* x,
                                   double* products) const {
  const unsigned* indices = indices_.data();
  const auto lane_sums = [&](int slice) {
    Quad low{}, high{};
    for (std::int64_t p = start_[slice], end = start_[slice + 1]; p < end; p += abreast) {
      __builtin_prefetch(values + p + fetched_ahead);
      __builtin_prefetch(indices + p + fetched_ahead);
      add_terms<magnitudes>(low, values + p, indices + p, x);
      add_terms<magnitudes>(high, values + p + 4, indices + p + 4, x);
    }
    std::array<double, abreast> sums;
    store(&sums[0], low);
    store(&sums[4], high);
    return sums;
  };
  const std::uint16_t *line = &order_[tiles_[tile].line],
                      *end = order_.data() + tiles_[tile + 1].line;
  int slice = tiles_[tile].slice;
  for (int count = 0; count < tiles_[tile].long_lines; ++count) {
    const std::array sums = lane_sums(slice++);
    products[*line++] = std::accumulate(sums.begin(), sums.end(), 0.0);
  }
  while (end - line >= abreast) {
    for (const double sum : lane_sums(slice++)) products[*line++] = sum;
  }
  if (line == end) return;
  const std::array sums = lane_sums(slice);
  for (int k = 0; k < end - line; ++k) products[line[k]] = sums[k];
}

template <bool magnitudes>
void SlicedMatrix::multiply_tile(Index tile, const double* x, double* products) const {
  const auto with = [&](const auto& values) {
    with_wide_vectors([&] { multiply_slices<magnitudes>(values.data(), tile, x, products); });
  };
  if (!values_.empty()) return with(values_);
  if (!narrow_values_.empty()) return with(narrow_values_);
  const Csc A(*in_place_);
  const int last = std::max(A.start[A.columns] - fetched_ahead, 0);
  for (int j = tiles_[tile].line; j < tiles_[tile + 1].line; ++j, ++products) {
    if (A.start[j] < last) {
      __builtin_prefetch(A.value + A.start[j] + fetched_ahead);
      __builtin_prefetch(A.row + A.start[j] + fetched_ahead);
    }
    if constexpr (magnitudes) {
      std::ignore = A.dot(j, x, *products = 0);
    } else {
      *products = A.dot(j, x);
    }
  }
}

template void SlicedMatrix::multiply_tile<false>(Index, const double*, double*) const;
template void SlicedMatrix::multiply_tile<true>(Index, const double*, double*) const;

double SlicedMatrix::bytes() const {
  if (in_place_ != nullptr) return bytes_of(*in_place_);
  return static_cast<double>(sizeof(int) * indices_.size() + sizeof(double) * values_.size() +
                             sizeof(float) * narrow_values_.size() +
                             sizeof(std::int64_t) * start_.size() +
                             sizeof(std::uint16_t) * order_.size());
}

}  // namespace saddle::internal::pdhg
