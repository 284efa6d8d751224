#include "presolve/chordal/decomposition.hpp"

#include <algorithm>

#include "cones/sparse_packing.hpp"
#include "core/error.hpp"
#include "linalg/ordering/elimination_tree.hpp"
#include "presolve/chordal/completion.hpp"

namespace saddle::internal::chordal {
namespace {

// Unless the options insist, smaller or fuller blocks are not even analyzed.
constexpr Index least_order = 30;
constexpr double greatest_density = 0.25;

// After a stall, the undivided blocks are the better second attempt unless they cost this many
// times as much.
constexpr double overwhelming_gain = 20;

// The entry of `firsts`, which ascend, at or before `row`.
template <class Range, class Projection = std::identity>
auto last_not_after(Range& firsts, Index row, Projection first_row = {}) {
  const auto after = std::ranges::upper_bound(firsts, row, {}, first_row);
  return after == firsts.begin() ? firsts.end() : after - 1;
}

struct Candidate {
  Index first_row;
  Index size;
  std::vector<BlockEntry> entries{};
};

std::vector<Candidate> sparse_blocks(const ConvexProgram& problem, bool forced) {
  std::vector<Candidate> candidates;
  for_each_cone(problem.cones, 0, [&](const Cone& cone, Index first) {
    if (cone.kind == ConeKind::semidefinite && (forced || triangle_order(cone.size) >= least_order))
      candidates.push_back({first, cone.size});
  });
  if (candidates.empty()) return candidates;

  std::vector<bool> present(problem.h.size());
  for (Index i = 0; i < problem.h.size(); ++i) present[i] = problem.h[i] != 0;
  for (Index p = 0; p < problem.G.nonZeros(); ++p) present[problem.G.innerIndexPtr()[p]] = true;
  std::erase_if(candidates, [&](const Candidate& block) {
    const auto first = present.begin() + block.first_row;
    const auto count = static_cast<double>(std::count(first, first + block.size, true));
    return !forced && count > greatest_density * static_cast<double>(block.size);
  });

  const auto note = [&](Index row, int variable) {
    const auto block = last_not_after(candidates, row, &Candidate::first_row);
    if (block == candidates.end() || row >= block->first_row + block->size) return;
    const auto [i, j] = row_and_column(row - block->first_row);
    block->entries.push_back({i, j, variable});
  };
  for (Index i = 0; i < problem.h.size(); ++i) {
    if (problem.h[i] != 0) note(i, -1);
  }
  for (int j = 0; j < problem.G.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(problem.G, j); it; ++it) note(it.row(), j);
  }
  return candidates;
}

std::vector<Decomposition::Block> choose_blocks(const ConvexProgram& problem,
                                                std::optional<bool> wanted) {
  std::vector<Decomposition::Block> blocks;
  if (!wanted.value_or(true)) return blocks;
  for (const auto& [first_row, size, entries] : sparse_blocks(problem, wanted.has_value())) {
    auto split =
        choose_cliques(static_cast<int>(triangle_order(size)), entries, wanted.has_value());
    if (split) blocks.push_back({first_row, std::move(*split)});
  }
  return blocks;
}

void pad(Vector& v, Index size, double value) {
  const Index before = v.size();
  v.conservativeResize(size);
  v.tail(size - before).setConstant(value);
}

}  // namespace

std::unique_ptr<Decomposition> Decomposition::of(const ConvexProgram& problem,
                                                 const Context& context) {
  std::vector<Block> blocks = choose_blocks(problem, context.options().chordal);
  if (blocks.empty()) return nullptr;
  return std::make_unique<Decomposition>(problem, context, std::move(blocks));
}

Decomposition::Decomposition(const ConvexProgram& problem, const Context& context,
                             std::vector<Block> blocks)
    : problem_(problem), context_(context), blocks_(std::move(blocks)), divided_(problem.qp) {
  divide();
  form_ = lowering_.emplace(divided_).form();
}

// A new h can change the pattern as well as a new G.
bool Decomposition::reload(bool matrices) {
  blocks_ = choose_blocks(problem_, context_.options().chordal);
  divide();
  matrices = lowering_->reload(matrices);
  form_ = lowering_->form();
  return matrices;
}

void Decomposition::lay_out_cones() {
  runs_.clear();
  divided_.cones.clear();
  auto block = blocks_.begin();
  Index rows = 0;
  for_each_cone(problem_.cones, 0, [&](const Cone& cone, Index first) {
    if (cone.size == 0) return;
    if (block == blocks_.end() || block->first_row != first) {
      runs_.push_back({first, std::exchange(rows, rows + cone.size), cone.size});
      return divided_.cones.push_back(cone);
    }
    block->clique_rows = {rows};
    for (const Clique& clique : block->split.tree.cliques) {
      rows += divided_.cones.emplace_back(Cone::semidefinite(clique.size())).size;
      block->clique_rows.push_back(rows);
    }
    ++block;
  });
  divided_.h.setZero(rows);
}

// An entry goes to the clique that owns the earlier of its two nodes.
Index Decomposition::new_row_of(Index row) const {
  const auto run = last_not_after(runs_, row, &Run::first_row);
  if (run != runs_.end() && row < run->first_row + run->size)
    return run->new_row + row - run->first_row;
  const Block& block = *last_not_after(blocks_, row, &Block::first_row);
  const CliqueTree& tree = block.split.tree;
  const auto [i, j] = row_and_column(row - block.first_row);
  const int a = tree.node_of_row[i], b = tree.node_of_row[j], owner = tree.owner[std::min(a, b)];
  const Clique& clique = tree.cliques[owner];
  return block.clique_rows[owner] + packed_index(clique.place_of(a), clique.place_of(b));
}

// Returns the number of variables, with these.
Index Decomposition::add_overlaps(std::vector<Eigen::Triplet<double>>& entries) const {
  Index variable = problem_.G.cols();
  for (const auto& [first_row, split, clique_rows] : blocks_) {
    const std::vector<Clique>& cliques = split.tree.cliques;
    for (std::size_t c = 0; c < cliques.size(); ++c) {
      const Clique& child = cliques[c];
      for (int j = child.own; j < child.size(); ++j) {
        const Clique& parent = cliques[child.parent];
        for (int i = child.own; i <= j; ++i, ++variable) {
          const Index above =
              packed_index(parent.place_of(child.node(i)), parent.place_of(child.node(j)));
          entries.emplace_back(clique_rows[c] + packed_index(i, j), variable, 1);
          entries.emplace_back(clique_rows[child.parent] + above, variable, -1);
        }
      }
    }
  }
  return variable;
}

void Decomposition::divide() {
  lay_out_cones();
  for (Index i = 0; i < problem_.h.size(); ++i) {
    if (problem_.h[i] != 0) divided_.h[new_row_of(i)] = problem_.h[i];
  }
  std::vector<Eigen::Triplet<double>> entries;
  for (int j = 0; j < problem_.G.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(problem_.G, j); it; ++it)
      entries.emplace_back(new_row_of(it.row()), j, it.value());
  }
  const Index n = add_overlaps(entries);
  divided_.G.resize(divided_.h.size(), n);
  divided_.G.setFromTriplets(entries.begin(), entries.end());
  divided_.quadratic_constraints = problem_.quadratic_constraints;

  ConicForm& qp = divided_.qp = problem_.qp;
  qp.P.conservativeResize(n, n);
  qp.A.conservativeResize(qp.A.rows(), n);
  qp.P.makeCompressed();
  qp.A.makeCompressed();
  pad(qp.q, n, 0);
  pad(qp.lb, n, -infinity);
  pad(qp.ub, n, infinity);
  if (overlaps_.size() != n - problem_.G.cols()) overlaps_.setZero(n - problem_.G.cols());
}

Point Decomposition::transform(const Point& point) const {
  Point divided{point.x, point.y, point.z, Vector(divided_.h.size()), point.v};
  pad(divided.x, divided_.G.cols(), 0);
  pad(divided.z, divided_.G.cols(), 0);
  divided.x.tail(overlaps_.size()) = overlaps_;
  for (const auto [first_row, new_row, size] : runs_)
    divided.w.segment(new_row, size) = point.w.segment(first_row, size);
  for (const auto& [first_row, split, clique_rows] : blocks_) {
    const std::vector<int> row_of_node = inverse_permutation(split.tree.node_of_row);
    Index row = clique_rows.front();
    for (const Clique& clique : split.tree.cliques) {
      for (int j = 0; j < clique.size(); ++j) {
        for (int i = 0; i <= j; ++i) {
          divided.w[row++] = point.w[first_row + packed_index(row_of_node[clique.node(i)],
                                                              row_of_node[clique.node(j)])];
        }
      }
    }
  }
  return lowering_->transform(divided);
}

const Point& Decomposition::restore(const Point& point, Claim claim) {
  const Point& divided = lowering_->restore(point, claim);
  const Index n = problem_.G.cols();
  restored_.x = divided.x.head(n);
  if (claim == Claim::ray) return restored_;
  if (claim == Claim::solution) {
    restored_.z = divided.z.head(n);
    if (divided.x.allFinite()) overlaps_ = divided.x.tail(overlaps_.size());
  }
  restored_.y = divided.y;
  restored_.v = divided.v;
  restored_.w.resize(problem_.h.size());
  for (const auto [first_row, new_row, size] : runs_)
    restored_.w.segment(first_row, size) = divided.w.segment(new_row, size);
  for (const auto& [first_row, split, rows] : blocks_) {
    const Index size = Cone::semidefinite(std::ssize(split.tree.owner)).size;
    complete(split.tree, divided.w.segment(rows.front(), rows.back() - rows.front()),
             restored_.w.segment(first_row, size), context_.threads());
  }
  return restored_;
}

bool Decomposition::is_optional() const {
  double margin = 0;
  for (const Block& block : blocks_)
    margin += overwhelming_gain * block.split.cost - block.split.undivided_cost;
  return !context_.options().chordal.has_value() && margin > 0;
}

std::string Decomposition::summary() const {
  std::size_t count = 0;
  int largest = 0;
  for (const Block& block : blocks_) {
    count += block.split.tree.cliques.size();
    for (const Clique& clique : block.split.tree.cliques)
      largest = std::max(largest, clique.size());
  }
  return fmt::format("Chordal decomposition: {} cliques of order up to {}, which share {} entries.",
                     count, largest, overlaps_.size());
}

}  // namespace saddle::internal::chordal
