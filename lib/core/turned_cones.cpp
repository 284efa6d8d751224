#include "core/turned_cones.hpp"

#include <algorithm>
#include <numeric>

#include "core/conic_form.hpp"

namespace saddle::internal {
namespace {

bool equal_in_size(const SparseMatrix& rows, Index a, Index b) {
  SparseMatrix::InnerIterator first(rows, a), second(rows, b);
  while (first && second && first.index() == second.index() &&
         std::abs(first.value()) == std::abs(second.value())) {
    ++first;
    ++second;
  }
  return !first && !second;
}

bool may_turn(const Cone& cone) { return cone.kind == ConeKind::second_order && cone.size > 2; }

}  // namespace

void TurnedCones::find_turns(const SparseMatrix& G, const Vector& h, std::vector<Cone>& cones) {
  const SparseMatrix rows = G.transpose();
  Index end = 0;
  for (Cone& cone : cones) {
    const Index head = std::exchange(end, end + cone.size);
    if (!may_turn(cone)) continue;
    const bool constant = rows.col(head).nonZeros() == 0;
    for (Index i = head + 1; i < end; ++i) {
      if (!equal_in_size(rows, head, i) || (constant && std::abs(h[i]) <= h[head] / 2)) continue;
      turns_.push_back({head, i});
      cone.kind = ConeKind::rotated_second_order;
      break;
    }
  }
}

void TurnedCones::turn(SparseMatrix& G, Vector& h, std::vector<Cone>& cones) {
  turns_.clear();
  if (std::ranges::none_of(cones, may_turn)) return;
  given_.cones = cones;
  find_turns(G, h, cones);
  if (turns_.empty()) return;
  given_.G = G;
  given_.h = h;

  std::vector<Index> source(h.size());
  std::iota(source.begin(), source.end(), 0);
  std::vector<Eigen::Triplet<double, Index>> entries;
  for (const auto [head, partner] : turns_) {
    source[partner] = head + 1;
    source[head] = source[head + 1] = -1;
    entries.insert(entries.end(), {{head, head, 0.5}, {head, partner, 0.5}});
    entries.insert(entries.end(), {{head + 1, head, 1}, {head + 1, partner, -1}});
  }
  for (Index i = 0; i < h.size(); ++i) {
    if (source[i] >= 0) entries.emplace_back(i, source[i], 1);
  }
  SparseMatrix change(h.size(), h.size());
  change.setFromTriplets(entries.begin(), entries.end());
  h = change * given_.h;
  G = change * given_.G;
  G.prune([&](Index i, Index /*j*/, double value) { return value != 0 || source[i] >= 0; });
}

void TurnedCones::undo(SparseMatrix& G, Vector& h, std::vector<Cone>& cones) const {
  if (turns_.empty()) return;
  G = given_.G;
  h = given_.h;
  cones = given_.cones;
}

void TurnedCones::turn_multipliers(Vector& w) const {
  for (const auto [head, partner] : turns_) {
    const double first = w[head], second = std::exchange(w[partner], w[head + 1]);
    w[head] = first + second;
    w[head + 1] = (first - second) / 2;
  }
}

void TurnedCones::restore_multipliers(Vector& w) const {
  for (const auto [head, partner] : turns_) {
    const double half_sum = w[head] / 2, half_difference = std::exchange(w[head + 1], w[partner]);
    w[head] = half_sum + half_difference;
    w[partner] = half_sum - half_difference;
  }
}

}  // namespace saddle::internal
