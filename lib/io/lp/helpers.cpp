#include "io/lp/helpers.hpp"

#include "io/text.hpp"

namespace saddle::internal::lp {

void remove_helpers(std::string_view text, Draft& draft) {
  const std::size_t comment = text.find(helper_comment);
  if (comment == std::string_view::npos) return;
  text.remove_prefix(comment + helper_comment.size());
  const std::string_view prefix = take_word(text);
  const int count = static_cast<int>(draft.variables.size());
  int first = count;
  while (first > 0 && draft.variable_names[first - 1].starts_with(prefix)) --first;

  const auto of_helper = [&](const FileEntry& entry) { return entry.column >= first; };
  const auto has_helper = [&](const auto& row) {
    return std::ranges::any_of(row.second, of_helper);
  };
  if (std::ranges::any_of(draft.quadratic_objective, of_helper) ||
      std::ranges::any_of(draft.quadratic_rows, has_helper))
    return;
  std::vector<Draft::Row> rows = draft.rows;
  std::vector<bool> used(count), ranged(rows.size());
  for (const FileEntry& entry : draft.linear) {
    if (!of_helper(entry)) continue;
    const auto [cost, lower, upper] = draft.variables[entry.column];
    Draft::Row& row = rows[entry.row];
    if (used[entry.column] || ranged[entry.row] || entry.value != -1 || cost != 0 ||
        row.lower != 0 || row.upper != 0)
      return;
    used[entry.column] = ranged[entry.row] = true;
    row = {lower, upper};
  }
  double constant = draft.constant;
  for (int j = first; j < count; ++j) {
    const auto [cost, lower, upper] = draft.variables[j];
    if (!used[j] && (lower != 1 || upper != 1)) return;
    constant += cost;
  }
  draft.rows = std::move(rows);
  draft.constant = constant;
  draft.variables.resize(first);
  std::erase_if(draft.linear, of_helper);
}

}  // namespace saddle::internal::lp
