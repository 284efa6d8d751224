#include "linalg/supernodal/alignment.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace saddle::internal {
namespace {

// With fewer operations for each entry of the matrix, a dozen factorizations would not repay this.
constexpr double operations_worth_aligning = 1000;

// Fewer pivots than this, or an update with fewer rows, gain nothing from any order.
constexpr int fewest_rows = 16;

// A supernode that updates a row: the height of its update, and its number.
using Source = std::pair<int, int>;

struct Row {
  int of_matrix;
  std::vector<Source> sources;  // tallest first
};

// The order of a reflected Gray code, with a bit for each source. The tallest source's rows come
// together, the next one's come together across the edge of those, and so on.
bool precedes(const Row& a, const Row& b) {
  const auto [in_a, in_b] = std::ranges::mismatch(a.sources, b.sources);
  if (in_a == a.sources.end() && in_b == b.sources.end()) return a.of_matrix < b.of_matrix;
  const bool a_has_bit = in_b == b.sources.end() || (in_a != a.sources.end() && *in_a > *in_b);
  const bool reflected = (in_a - a.sources.begin()) % 2 == 1;
  return a_has_bit == reflected;
}

class Alignment {
 public:
  Alignment(const SparseMatrix& upper, const EliminationTree& tree, Supernodes& supernodes)
      : supernodes_(supernodes),
        matrix_(upper, supernodes.order),
        count_(tree.count.size()),
        supernode_of_(count_.size()),
        last_row_(supernodes.parent.size(), -1) {
    std::vector<int> count_of_row(count_.size());
    for (std::size_t k = 0; k < count_.size(); ++k) count_of_row[tree.order[k]] = tree.count[k];
    for (int s = 0; s < std::ssize(supernodes.parent); ++s) {
      for (int k = supernodes.first[s]; k < supernodes.first[s + 1]; ++k) {
        count_[k] = count_of_row[supernodes.order[k]];
        supernode_of_[k] = s;
      }
    }
  }

  // Only columns with one pattern trade places. Those that amalgamation added keep theirs, and so
  // still come before the pivots that the ordering put after them.
  void run(int size) {
    for (int begin = 0, end = 1; begin < size; begin = end++) {
      while (end < size && supernode_of_[end] == supernode_of_[begin] &&
             count_[end] == count_[end - 1] - 1) {
        ++end;
      }
      if (end - begin >= fewest_rows) sort_pivots(begin, end);
    }
  }

 private:
  void sort_pivots(int begin, int end) {
    std::vector<Row> rows;
    rows.reserve(end - begin);
    for (int k = begin; k < end; ++k) rows.push_back({supernodes_.order[k], sources_of(k)});
    std::ranges::sort(rows, precedes);
    std::ranges::transform(rows, supernodes_.order.begin() + begin, &Row::of_matrix);
  }

  std::vector<Source> sources_of(int row) {
    std::vector<Source> sources;
    last_row_[supernode_of_[row]] = row;
    for (int p = matrix_.start[row]; p < matrix_.start[row + 1]; ++p) {
      for (int s = supernode_of_[matrix_.row[p]]; last_row_[s] != row; s = supernodes_.parent[s]) {
        last_row_[s] = row;
        const int height = count_[supernodes_.first[s + 1] - 1] - 1;
        if (height >= fewest_rows) sources.emplace_back(height, s);
      }
    }
    std::ranges::sort(sources, std::greater{});
    return sources;
  }

  Supernodes& supernodes_;
  PermutedPattern matrix_;  // in the order that they had at first
  std::vector<int> count_;  // of each pivot's column of L
  std::vector<int> supernode_of_;
  std::vector<int> last_row_;  // that reached each supernode
};

}  // namespace

void align_rows(const SparseMatrix& upper, const EliminationTree& tree, Supernodes& supernodes) {
  if (tree.flops < operations_worth_aligning * static_cast<double>(upper.nonZeros())) return;
  Alignment(upper, tree, supernodes).run(tree.size() - tree.border);
}

}  // namespace saddle::internal
