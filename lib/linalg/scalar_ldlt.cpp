#include "linalg/scalar_ldlt.hpp"

#include <algorithm>
#include <limits>
#include <new>
#include <utility>

#include "linalg/lists.hpp"
#include "linalg/passes.hpp"
#include "linalg/underflow.hpp"

namespace saddle::internal {
namespace {

// The first of the last columns that are full. Dense rows end up there.
int dense_tail(const EliminationTree& tree) {
  const int size = static_cast<int>(tree.count.size());
  int first = size;
  while (first > 0 && tree.count[first - 1] == size - first + 1) --first;
  return first;
}

class ScalarLdlt final : public Factorization {
 public:
  ScalarLdlt(const SparseMatrix& upper, const Signs& signs, const EliminationTree& tree,
             const Context& context)
      : context_(context),
        size_(static_cast<int>(upper.cols())),
        tail_(dense_tail(tree)),
        order_(tree.order),
        signs_(size_),
        pivots_(size_),
        inverse_pivots_(size_),
        work_(size_) {
    for (int k = 0; k < size_; ++k) signs_[k] = signs[order_[k]];
    const PermutedPattern matrix(upper, order_);
    entries_.build(size_, [&](const auto& add) {
      for (int k = 0; k < size_; ++k) {
        for (int p = matrix.start[k]; p < matrix.start[k + 1]; ++p) {
          add(matrix.row[p], Entry{k, matrix.source[p]});
        }
      }
    });
    trace_rows(matrix, tree);
  }

  // Left-looking, but for the tail: its columns would each search the whole factor for their
  // updates, so every column hands those over while it is still in the cache.
  PivotCounts factor(const MatrixValues& matrix, const PivotRule& rule) override {
    const std::span<const double> values = matrix.entries;
    constexpr int columns_between_checkpoints = 1024;
    constexpr int columns_ahead = 12;
    const int* start = column_start_.data();
    const int* row = row_.data();
    double* value = value_.data();
    double* work = work_.data();
    work_.setZero();
    std::fill(value + start[tail_], value + start[size_], 0.0);
    pivots_.tail(size_ - tail_).setZero();

    const AbruptUnderflow underflow;
    PivotCounts counts;
    for (int j = 0; j < size_; ++j) {
      if (j % columns_between_checkpoints == 0) context_.checkpoint();
      if (j >= tail_) {
        work[j] += pivots_[j];
        for (int p = start[j]; p < start[j + 1]; ++p) work[row[p]] += value[p];
      }
      // The ordering scatters the matrix's entries, so they are sent for early.
      if (const auto later = entries_[std::min(j + columns_ahead, size_ - 1)]; !later.empty()) {
        __builtin_prefetch(&values[later[0].source]);
      }
      for (const auto [i, source] : entries_[j]) work[i] += values[source];
      double pivot = work[j] + matrix.diagonal[order_[j]];
      for (int e = row_start_[j]; e < row_start_[j + 1]; ++e) {
        const auto [k, position] = row_entries_[e];
        const double unscaled = value[position] * pivots_[k];
        pivot -= value[position] * unscaled;
        for (int p = position + 1; p < start[k + 1]; ++p) work[row[p]] -= value[p] * unscaled;
      }
      pivots_[j] = counts.admit(pivot, signs_[j], rule);
      const double inverse = inverse_pivots_[j] = 1 / pivots_[j];
      for (int p = start[j]; p < start[j + 1]; ++p)
        value[p] = std::exchange(work[row[p]], 0) * inverse;
      if (j < tail_) update_tail(j);
    }
    return counts;
  }

  void solve(Eigen::Ref<Matrix> B) override {
    for (Index c = 0; c < B.cols(); ++c) solve_column(B.col(c).data());
  }

  void pivots(VectorView diagonal) const override {
    for (int k = 0; k < size_; ++k) diagonal[order_[k]] = pivots_[k];
  }

 private:
  struct Entry {
    int row;
    int source;
  };
  struct RowEntry {
    int column;
    int position;
  };

  // Lists the entries of each row of L once, so that no factorization has to walk the tree.
  void trace_rows(const PermutedPattern& matrix, const EliminationTree& tree) {
    column_start_.assign(size_ + 1, 0);
    for (int j = 0; j < size_; ++j) column_start_[j + 1] = column_start_[j] + tree.count[j] - 1;
    const int entries = column_start_[size_];
    row_.resize(entries);
    value_.resize(entries);
    row_entries_.reserve(entries);
    row_start_.assign(size_ + 1, 0);

    std::vector<int> next = column_start_, seen_in_row(size_, -1);
    for (int k = 0; k < size_; ++k) {
      seen_in_row[k] = k;
      for (int p = matrix.start[k]; p < matrix.start[k + 1]; ++p) {
        for (int j = matrix.row[p]; seen_in_row[j] != k; j = tree.parent[j]) {
          seen_in_row[j] = k;
          if (k < tail_ || j >= tail_) row_entries_.push_back({j, next[j]});
          row_[next[j]++] = k;
        }
      }
      row_start_[k + 1] = static_cast<int>(row_entries_.size());
    }
  }

  // The tail's diagonal gathers in `pivots_`, and the rest in its own columns of L.
  void update_tail(int j) {
    const int end = column_start_[j + 1];
    for (int p = end - 1; p >= column_start_[j] && row_[p] >= tail_; --p) {
      const int c = row_[p];
      const double unscaled = value_[p] * pivots_[j];
      pivots_[c] -= value_[p] * unscaled;
      const int offset = column_start_[c] - c - 1;
      for (int q = p + 1; q < end; ++q) value_[offset + row_[q]] -= value_[q] * unscaled;
    }
  }

  // In a band each unknown needs the one just before it, so that one stays in a register.
  void solve_column(double* b) {
    const int* start = column_start_.data();
    const int* row = row_.data();
    const double* value = value_.data();
    double* x = work_.data();
    pass::each(context_.threads(), size_, [&](Index k) { x[k] = b[order_[k]]; });

    const AbruptUnderflow underflow;
    double carried = 0;
    for (int j = 0; j < size_; ++j) {
      const double xj = x[j] -= carried;
      int p = start[j];
      carried = p < start[j + 1] && row[p] == j + 1 ? value[p++] * xj : 0;
      for (; p < start[j + 1]; ++p) x[row[p]] -= value[p] * xj;
    }
    double previous = 0;
    for (int j = size_ - 1; j >= 0; --j) {
      double xj = x[j] * inverse_pivots_[j];
      // Farthest row first: the nearest was computed last, and would hold up the whole sum.
      int p = start[j + 1] - 1;
      for (; p > start[j]; --p) xj -= value[p] * x[row[p]];
      if (p == start[j]) xj -= value[p] * (row[p] == j + 1 ? previous : x[row[p]]);
      b[order_[j]] = x[j] = previous = xj;
    }
  }

  const Context& context_;
  int size_;
  int tail_;
  std::vector<int> order_;
  Lists<Entry> entries_;  // of the matrix, in each column of L
  Signs signs_;
  std::vector<int> column_start_;
  std::vector<int> row_;
  std::vector<double> value_;
  std::vector<int> row_start_;
  std::vector<RowEntry> row_entries_;
  Vector pivots_;
  Vector inverse_pivots_;
  Vector work_;
};

}  // namespace

std::unique_ptr<Factorization> make_scalar_ldlt(const SparseMatrix& upper, const Signs& signs,
                                                const EliminationTree& tree,
                                                const Context& context) {
  constexpr double bytes_per_entry = sizeof(double) + 3 * sizeof(int);
  context.require_memory(bytes_per_entry * static_cast<double>(tree.nonzeros), "The factor");
  if (tree.nonzeros > std::numeric_limits<int>::max()) throw std::bad_alloc();
  return std::make_unique<ScalarLdlt>(upper, signs, tree, context);
}

}  // namespace saddle::internal
