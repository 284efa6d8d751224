#include "linalg/fringe/fringe.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/parallel.hpp"
#include "linalg/csc.hpp"
#include "linalg/fringe/layout.hpp"
#include "linalg/underflow.hpp"

namespace saddle::internal {
namespace {

// Columns this short are always cheaper alone. Longer ones are too, up to a limit, unless they have
// this share of their parent's rows, and so could share a supernode with it or with its children.
constexpr int short_column = 8;
constexpr int longest_lone_column = 40;
constexpr double supernodal_share = 0.5;

// Thinner levels are chains, which gain nothing from being taken a level at a time.
constexpr int most_levels = 32;
constexpr int thinnest_level = 16;

// The columns are kept unscaled, as LD. A leaf's is then the matrix's own, and stays as it is when
// only the diagonal changes.
class FringeFactorization final : public Factorization {
 public:
  FringeFactorization(FringeLayout&& layout, const Signs& signs, const InnerMaker& make_inner,
                      const Context& context)
      : context_(context),
        f_(std::move(layout)),
        signs_(f_.size()),
        by_column_(f_.column_row.size()),
        by_row_(f_.column_row.size()),
        inverse_pivots_(f_.fringe_size()),
        complement_diagonal_(f_.size() - f_.fringe_size()) {
    for (int k = 0; k < f_.size(); ++k) signs_[k] = signs[f_.order[k]];
    inner_ = make_inner(f_.complement, {signs_.begin() + f_.fringe_size(), signs_.end()},
                        std::exchange(f_.complement_tree, {}));
  }

  PivotCounts factor(const MatrixValues& matrix, const PivotRule& rule) override {
    context_.checkpoint();
    while (std::ssize(workspaces_) < context_.threads()) {
      workspaces_.push_back({Vector::Zero(f_.size() - f_.leaves())});
    }
    for (Workspace& workspace : workspaces_) workspace.counts = {};
    for (int level = 0; level <= f_.levels(); ++level) {
      const std::span<const FringeLayout::Tile> tiles = f_.tiles[level];
      share_out(context_.threads(), std::ssize(tiles), [&](Index t, int thread) {
        const AbruptUnderflow underflow;
        Workspace& own = workspaces_[thread];
        level == 0 ? take_leaves(tiles[t], matrix, rule, own)
                   : eliminate(tiles[t], matrix, rule, own);
      });
    }
    const auto entries = static_cast<std::size_t>(f_.complement.nonZeros());
    PivotCounts counts =
        inner_->factor({{f_.complement.valuePtr(), entries}, complement_diagonal_.data()}, rule);
    for (const Workspace& workspace : workspaces_) counts += workspace.counts;
    return counts;
  }

  void solve(Eigen::Ref<Matrix> B) override {
    if (work_.cols() < B.cols()) work_.resize(f_.size(), B.cols());
    sweep(false, [&](int level, FringeLayout::Tile tile) {
      for (Index c = 0; c < B.cols(); ++c) forward(level, tile, &B(0, c), &work_(0, c));
    });
    inner_->solve(work_.bottomLeftCorner(complement_diagonal_.size(), B.cols()));
    sweep(true, [&](int level, FringeLayout::Tile tile) {
      for (Index c = 0; c < B.cols(); ++c) backward(level, tile, &B(0, c), &work_(0, c));
    });
  }

  void pivots(VectorView diagonal) const override {
    Vector inner(complement_diagonal_.size());
    inner_->pivots(inner);
    for (int k = 0, first = f_.fringe_size(); k < f_.size(); ++k) {
      diagonal[f_.order[k]] = k < first ? 1 / inverse_pivots_[k] : inner[k - first];
    }
  }

 private:
  struct alignas(cache_line) Workspace {
    Vector column;  // zero between columns
    PivotCounts counts{};
  };

  // Calls body(level, tile) on each tile, a level at a time. A thread keeps to its own stretch of
  // each, and so writes to few of the cache lines that another holds.
  template <class Body>
  void sweep(bool downwards, const Body& body) {
    for (int step = 0; step <= f_.levels(); ++step) {
      const int level = downwards ? f_.levels() - step : step;
      const std::span<const FringeLayout::Tile> tiles = f_.tiles[level];
      parallel_tiles(context_.threads(), std::ssize(tiles), 1, [&](Index begin, Index end) {
        const AbruptUnderflow underflow;
        for (Index t = begin; t < end; ++t) body(level, tiles[t]);
      });
    }
  }

  void take_leaves(FringeLayout::Tile tile, const MatrixValues& matrix, const PivotRule& rule,
                   Workspace& own) {
    PivotCounts counts;
    for (int k = tile.begin; k < tile.end; ++k) {
      inverse_pivots_[k] = 1 / counts.admit(matrix.diagonal[f_.order[k]], signs_[k], rule);
    }
    own.counts += counts;
    if (matrix.only_diagonal_changed) return;
    for (int p = f_.column_start[tile.begin]; p < f_.column_start[tile.end]; ++p) {
      by_column_[p] = matrix.entries[f_.leaf_source[p]];
    }
  }

  // Left-looking: each column gathers the updates from its row of L.
  void eliminate(FringeLayout::Tile tile, const MatrixValues& matrix, const PivotRule& rule,
                 Workspace& own) {
    constexpr int entries_ahead = 12;
    const int first = f_.fringe_size(), leaves = f_.leaves();
    const int last_entry = f_.row_start.back() - 1;
    const int* row = f_.column_row.data();
    const FringeLayout::Tail* tails = f_.row_tail.data();
    double* value = by_column_.data();
    double* column = own.column.data();
    const Csc rest(f_.complement);
    for (int k = tile.begin; k < tile.end; ++k) {
      for (const auto [i, source] : f_.entries[k - leaves])
        column[i - leaves] = matrix.entries[source];
      double pivot = matrix.diagonal[f_.order[k]];
      for (int e = f_.row_start[k], end = f_.row_start[k + 1]; e < end; ++e) {
        const int later = tails[std::min(e + entries_ahead, last_entry)].position;
        __builtin_prefetch(value + later);
        __builtin_prefetch(row + later);
        const auto [at, length] = tails[e];
        const double weight = (by_row_[e] = value[at]) * inverse_pivots_[f_.row_column[e]];
        pivot -= weight * value[at];
        for (std::int64_t p = at + 1; p <= at + length; ++p) {
          column[std::int64_t{row[p]} - leaves] -= weight * value[p];
        }
      }
      if (k < first) {
        inverse_pivots_[k] = 1 / own.counts.admit(pivot, signs_[k], rule);
        for (int p = f_.column_start[k]; p < f_.column_start[k + 1]; ++p) {
          value[p] = std::exchange(column[row[p] - leaves], 0);
        }
        continue;
      }
      complement_diagonal_[k - first] = pivot;
      for (int p = rest.start[k - first]; p < rest.start[k - first + 1]; ++p) {
        f_.complement.valuePtr()[p] = std::exchange(column[rest.row[p] + first - leaves], 0);
      }
    }
  }

  // Leaves D⁻¹L⁻¹b in the fringe's part of x, and the right side for S in the rest.
  void forward(int level, FringeLayout::Tile tile, const double* b, double* x) const {
    const int* order = f_.order.data();
    const double* inverse = inverse_pivots_.data();
    if (level == 0) {
      for (int k = tile.begin; k < tile.end; ++k) x[k] = b[order[k]] * inverse[k];
      return;
    }
    const Csc rows(f_.row_start.data(), f_.row_column.data(), by_row_.data());
    const bool in_fringe = level < f_.levels();
    for (int k = tile.begin; k < tile.end; ++k) {
      const double rest = b[order[k]] - rows.dot(k, x);
      x[k] = in_fringe ? rest * inverse[k] : rest;
    }
  }

  void backward(int level, FringeLayout::Tile tile, double* b, double* x) const {
    const int* order = f_.order.data();
    if (level == f_.levels()) {
      for (int k = tile.begin; k < tile.end; ++k) b[order[k]] = x[k];
      return;
    }
    const Csc columns(f_.column_start.data(), f_.column_row.data(), by_column_.data());
    for (int k = tile.begin; k < tile.end; ++k) {
      const double unknown = b[order[k]] = x[k] - inverse_pivots_[k] * columns.dot(k, x);
      if (level > 0) x[k] = unknown;
    }
  }

  const Context& context_;
  FringeLayout f_;
  Signs signs_;
  Vector by_column_;
  Vector by_row_;
  Vector inverse_pivots_;
  Vector complement_diagonal_;
  std::unique_ptr<Factorization> inner_;
  std::vector<Workspace> workspaces_;
  Matrix work_;
};

}  // namespace

FringeLevels choose_fringe(const EliminationTree& tree) {
  FringeLevels levels(tree.size(), 0);
  std::array<int, most_levels + 1> width{};
  for (int k = 0; k < tree.size(); ++k) {
    const int count = tree.count[k], parent = tree.parent[k];
    const bool alone = count <= short_column || (count <= longest_lone_column && parent >= 0 &&
                                                 count < supernodal_share * tree.count[parent]);
    if (!alone || levels[k] == most_levels || k >= tree.size() - tree.border) levels[k] = -1;
    if (levels[k] >= 0) ++width[levels[k]];
    if (parent < 0 || levels[parent] < 0) continue;
    levels[parent] = levels[k] < 0 ? -1 : std::max<int>(levels[parent], levels[k] + 1);
  }
  int top = 0;
  constexpr int pivots_for_one_in_a_level = 500;
  while (width[top] >= std::max<int>(thinnest_level, tree.size() / pivots_for_one_in_a_level))
    ++top;
  for (signed char& level : levels) level = level < top ? level : -1;
  return levels;
}

std::unique_ptr<Factorization> make_fringe_factorization(
    const SparseMatrix& upper, const Signs& signs, const EliminationTree& tree,
    const FringeLevels& levels, const InnerMaker& make_inner, const Context& context) {
  return std::make_unique<FringeFactorization>(FringeLayout(upper, tree, levels), signs, make_inner,
                                               context);
}

}  // namespace saddle::internal
