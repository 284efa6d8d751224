#include "structure/labels.hpp"

#include <algorithm>
#include <numeric>
#include <queue>
#include <random>
#include <utility>

#include "core/error.hpp"
#include "core/validation.hpp"
#include "structure/search.hpp"

namespace saddle {
namespace internal::structure {
namespace {

constexpr int unlabeled = -2;

// Calls visit(row, column) for each entry.
template <class Visit>
void for_each_entry(const SparseMatrix& matrix, const Visit& visit) {
  for (int j = 0; j < matrix.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(matrix, j); it; ++it) visit(it.index(), j);
  }
}

// A line lies in the one block of the lines that it crosses, or links several.
void cross(int& label, int crossed) {
  if (crossed != linking) label = label == unlabeled || label == crossed ? crossed : linking;
}

bool clash(int a, int b) { return a != b && a != linking && b != linking; }

void check_labels(const std::vector<int>& labels, Index count, Index lines, std::string_view kind) {
  if (!labels.empty() && std::ssize(labels) != count) {
    refuse("decomposition.{0}_blocks has {1} labels, but the problem has {2} {0}s", kind,
           labels.size(), count);
  }
  for (std::size_t k = 0; k < labels.size(); ++k) {
    if (labels[k] >= linking && labels[k] < lines) continue;
    refuse("decomposition.{}_blocks[{}] is {}; a label is a block from 0 to {}, or -1 for linking",
           kind, k, labels[k], lines - 1);
  }
}

Structure from_labels(const QuadraticProgram& problem, const Names& names,
                      std::vector<int> variables, std::vector<int> rows) {
  const Index n = problem.q.size(), m = problem.l.size();
  check_labels(variables, n, n + m, "variable");
  check_labels(rows, m, n + m, "row");
  if (rows.empty()) {
    rows.assign(m, unlabeled);
    for_each_entry(problem.A, [&](int i, int j) { cross(rows[i], variables[j]); });
    std::ranges::replace(rows, unlabeled, linking);
  } else if (variables.empty()) {
    variables.assign(n, unlabeled);
    for_each_entry(problem.A, [&](int i, int j) { cross(variables[j], rows[i]); });
    // A variable of linking rows alone, such as a slack, can go anywhere.
    std::ranges::replace(variables, unlabeled, std::ranges::max(rows));
  }
  for_each_entry(problem.A, [&](int i, int j) {
    if (!clash(rows[i], variables[j])) return;
    refuse("{} is in block {}, but has an entry for {} of block {}; label one of them as linking",
           describe("row", i, names.rows), rows[i], describe("variable", j, names.variables),
           variables[j]);
  });
  return mended(problem, std::move(variables), std::move(rows));
}

void link_through_hessian(const SparseMatrix& P, std::vector<int>& labels) {
  std::vector<int> pending;
  for_each_entry(P, [&](int k, int j) {
    if (labels[k] != labels[j]) pending.push_back(j);
  });
  for (const int j : pending) labels[j] = linking;
  while (!pending.empty()) {
    const int j = pending.back();
    pending.pop_back();
    for (SparseMatrix::InnerIterator it(P, j); it; ++it) {
      if (std::exchange(labels[it.index()], linking) != linking) pending.push_back(it.index());
    }
  }
}

void renumber(Structure& structure) {
  std::vector<int> number;
  for (const auto* labels : {&structure.variable_blocks, &structure.row_blocks}) {
    for (const int label : *labels) {
      if (label >= std::ssize(number)) number.resize(label + 1);
      if (label != linking) number[label] = 1;
    }
  }
  structure.blocks = std::accumulate(number.begin(), number.end(), 0);
  std::exclusive_scan(number.begin(), number.end(), number.begin(), 0);
  for (auto* labels : {&structure.variable_blocks, &structure.row_blocks}) {
    for (int& label : *labels) label = label == linking ? linking : number[label];
  }
}

}  // namespace

Structure mended(const QuadraticProgram& problem, std::vector<int> variable_blocks,
                 std::vector<int> row_blocks) {
  std::vector<int> foreign_rows(variable_blocks.size());
  for_each_entry(problem.A, [&](int i, int j) {
    if (clash(row_blocks[i], variable_blocks[j]) && ++foreign_rows[j] > 1)
      variable_blocks[j] = linking;
  });
  link_through_hessian(problem.P, variable_blocks);
  for_each_entry(problem.A, [&](int i, int j) {
    if (clash(row_blocks[i], variable_blocks[j])) row_blocks[i] = linking;
  });
  Structure structure{std::move(variable_blocks), std::move(row_blocks)};
  renumber(structure);
  structure.linking_variables = std::ranges::count(structure.variable_blocks, linking);
  structure.linking_rows = std::ranges::count(structure.row_blocks, linking);
  structure.useful = structure.blocks > 1;
  return structure;
}

std::vector<Index> block_sizes(const Structure& structure) {
  std::vector<Index> sizes(structure.blocks);
  for (const auto* labels : {&structure.variable_blocks, &structure.row_blocks}) {
    for (const int label : *labels) {
      if (label != linking) ++sizes[label];
    }
  }
  return sizes;
}

// The largest block first, into the lightest bundle. Blocks of one size are shuffled: scenarios
// come in patterns, and ADMM needs fewer iterations the more each bundle resembles the whole.
std::vector<int> bundles_of(const std::vector<Index>& sizes, int bundles) {
  std::vector<int> order(sizes.size());
  std::iota(order.begin(), order.end(), 0);
  std::mt19937_64 random;  // std::shuffle differs between libraries
  for (std::size_t k = 1; k < order.size(); ++k) std::swap(order[k], order[random() % (k + 1)]);
  std::ranges::stable_sort(order, std::greater{}, [&](int block) { return sizes[block]; });

  using Load = std::pair<Index, int>;
  std::priority_queue<Load, std::vector<Load>, std::greater<>> lightest;
  for (int bundle = 0; bundle < bundles; ++bundle) lightest.emplace(0, bundle);
  std::vector<int> bundle_of(sizes.size());
  for (const int block : order) {
    const auto [load, bundle] = lightest.top();
    lightest.pop();
    lightest.emplace(load + sizes[block], bundle_of[block] = bundle);
  }
  return bundle_of;
}

Structure bundled(Structure structure, int bundles) {
  if (structure.blocks <= bundles) return structure;
  const std::vector<int> bundle_of = bundles_of(block_sizes(structure), bundles);
  for (auto* labels : {&structure.variable_blocks, &structure.row_blocks}) {
    for (int& label : *labels) label = label == linking ? linking : bundle_of[label];
  }
  structure.blocks = bundles;
  structure.useful = structure.useful && bundles > 1;
  return structure;
}

Structure structure_of(const QuadraticProgram& problem, const Names& names,
                       const DecompositionOptions& options) {
  const auto& [variables, rows, bundles] = options;
  if (bundles < 0) refuse("decomposition.blocks is {}; it must be 0 or more", bundles);
  Structure structure = variables.empty() && rows.empty()
                            ? search(problem, bundles)
                            : from_labels(problem, names, variables, rows);
  return bundles > 0 ? bundled(std::move(structure), bundles) : structure;
}

}  // namespace internal::structure

Structure find_structure(const QuadraticProgram& problem, const DecompositionOptions& options) {
  return internal::structure::structure_of(internal::standard_form(problem), problem.names,
                                           options);
}

}  // namespace saddle
