#include "solver/blocks/decomposition.hpp"

#include "core/error.hpp"
#include "structure/labels.hpp"

namespace saddle::internal::by_blocks {

Decomposition decompose(const ConvexProgram& problem, const Names& names, const Context& context) {
  const auto whole = [](std::string_view reason) -> Decomposition {
    return {std::nullopt, fmt::format("{}, so the problem was solved whole.", reason)};
  };
  const Method method = context.choices.method;
  if (!problem.has_only_rows()) return whole("Only LPs and QPs are decomposed");
  if (method != Method::interior_point && method != Method::admm) {
    return whole("Only interior-point and admm work by blocks");
  }
  Structure found = structure::structure_of(problem.qp, names, context.options().decomposition);
  if (!found.useful) return whole("No useful block structure was found");
  const std::string size =
      fmt::format("{} blocks, linked by {} of the variables and {} of the rows", found.blocks,
                  found.linking_variables, found.linking_rows);
  if (method == Method::interior_point &&
      found.linking_variables + found.linking_rows > largest_border) {
    return whole(fmt::format("The Schur complement of its {}, is too large", size));
  }
  return {Partition(std::move(found.variable_blocks), std::move(found.row_blocks)),
          fmt::format("It was decomposed into {}.", size)};
}

// A substitution can join two blocks, which then takes another link.
Partition narrowed(const Partition& partition, const Postsolve& presolved) {
  const auto labels_of = [](std::vector<int> kept, const std::vector<int>& labels) {
    for (int& index : kept) index = labels[index];
    return kept;
  };
  Structure left = structure::mended(presolved.reduced,
                                     labels_of(presolved.kept_columns, partition.variable_blocks()),
                                     labels_of(presolved.kept_rows, partition.row_blocks()));
  return {std::move(left.variable_blocks), std::move(left.row_blocks)};
}

Partition partition_of_share(const ConicForm& share, Index variables, Index rows, Team& team) {
  const auto labels = [](Index count, Index links) {
    std::vector<int> all(links, linking);
    all.resize(count, 0);
    return all;
  };
  return {labels(share.q.size(), variables), labels(share.l.size(), rows), team};
}

}  // namespace saddle::internal::by_blocks
