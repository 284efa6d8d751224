#include "linalg/scalar_ldlt.hpp"

#include <limits>
#include <new>
#include <utility>

#include "linalg/passes.hpp"

namespace saddle::internal {
namespace {

class ScalarLdlt final : public Factorization {
 public:
  ScalarLdlt(const SparseMatrix& upper, const Signs& signs, const EliminationTree& tree,
             const Context& context)
      : context_(context),
        size_(static_cast<int>(upper.cols())),
        order_(tree.order),
        matrix_(upper, order_),
        signs_(size_),
        inverse_pivots_(size_),
        work_(size_) {
    for (int k = 0; k < size_; ++k) signs_[k] = signs[order_[k]];
    trace_rows(tree);
  }

  PivotCounts factor(std::span<const double> values, const PivotRule& rule) override {
    constexpr int rows_between_checkpoints = 1024;
    PivotCounts counts;
    work_.setZero();
    double* work = work_.data();
    for (int k = 0; k < size_; ++k) {
      if (k % rows_between_checkpoints == 0) context_.checkpoint();
      for (int p = matrix_.start[k]; p < matrix_.start[k + 1]; ++p) {
        work[matrix_.row[p]] = values[matrix_.source[p]];
      }
      double pivot = std::exchange(work[k], 0);
      for (int e = row_start_[k]; e < row_start_[k + 1]; ++e) {
        const auto [j, position] = row_entries_[e];
        const double unscaled = std::exchange(work[j], 0);
        for (int p = column_start_[j]; p < position; ++p) work[row_[p]] -= value_[p] * unscaled;
        value_[position] = unscaled * inverse_pivots_[j];
        pivot -= value_[position] * unscaled;
      }
      inverse_pivots_[k] = 1 / counts.admit(pivot, signs_[k], rule);
    }
    return counts;
  }

  void solve(Eigen::Ref<Matrix> B) override {
    for (Index c = 0; c < B.cols(); ++c) solve_column(B.col(c).data());
  }

  void pivots(VectorView diagonal) const override {
    for (int k = 0; k < size_; ++k) diagonal[order_[k]] = 1 / inverse_pivots_[k];
  }

 private:
  struct RowEntry {
    int column;
    int position;
  };

  // Lists the entries of each row of L once, descendants first, so that no factorization has to
  // walk the tree.
  void trace_rows(const EliminationTree& tree) {
    column_start_.assign(size_ + 1, 0);
    for (int j = 0; j < size_; ++j) column_start_[j + 1] = column_start_[j] + tree.count[j] - 1;
    const int entries = column_start_[size_];
    row_.resize(entries);
    value_.resize(entries);
    row_entries_.reserve(entries);
    row_start_.assign(size_ + 1, 0);

    std::vector<int> next = column_start_, seen_in_row(size_, -1), stack(size_);
    for (int k = 0; k < size_; ++k) {
      seen_in_row[k] = k;
      int top = size_;
      for (int p = matrix_.start[k]; p < matrix_.start[k + 1]; ++p) {
        int length = 0;
        for (int j = matrix_.row[p]; seen_in_row[j] != k; j = tree.parent[j]) {
          seen_in_row[j] = k;
          stack[length++] = j;
        }
        while (length > 0) stack[--top] = stack[--length];
      }
      for (; top < size_; ++top) {
        const int j = stack[top];
        row_[next[j]] = k;
        row_entries_.push_back({j, next[j]++});
      }
      row_start_[k + 1] = static_cast<int>(row_entries_.size());
    }
  }

  // In a band each unknown needs the one just before it, so that one stays in a register.
  void solve_column(double* b) {
    const int* start = column_start_.data();
    const int* row = row_.data();
    const double* value = value_.data();
    double* x = work_.data();
    pass::each(context_.threads(), size_, [&](Index k) { x[k] = b[order_[k]]; });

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
  std::vector<int> order_;
  PermutedPattern matrix_;
  Signs signs_;
  std::vector<int> column_start_;
  std::vector<int> row_;
  std::vector<double> value_;
  std::vector<int> row_start_;
  std::vector<RowEntry> row_entries_;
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
