#include "io/written_names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/name_table.hpp"
#include "io/text.hpp"

namespace saddle::internal {
namespace {

std::string repaired_name(std::string name, bool (*is_valid)(std::string_view)) {
  constexpr std::size_t longest = 200;
  name.resize(std::min(name.size(), longest));
  for (char& c : name) {
    const bool is_letter = to_upper(c) >= 'A' && to_upper(c) <= 'Z';
    if (!is_letter && !is_digit(c) && c != '.') c = '_';
  }
  return is_valid(name) ? name : '_' + name;
}

void settle_names(std::vector<std::string>& names, char prefix,
                  bool (*is_valid)(std::string_view)) {
  NameTable taken;
  std::vector<std::size_t> unsettled;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::string& name = names[k];
    const bool survives = printable(name) == name && name.find("\u00A0") == std::string::npos &&
                          name.find("\uFEFF") == std::string::npos;
    if (!survives || !is_valid(name) || !taken.insert(name).second) unsettled.push_back(k);
  }
  for (const std::size_t k : unsettled) {
    std::string& name = names[k];
    name = name.empty() ? fmt::format("{}{}", prefix, k + 1) : repaired_name(name, is_valid);
    while (!taken.insert(name).second) name += fmt::format("_{}", k + 1);
  }
}

}  // namespace

WrittenNames written_names(const ConeProgram& problem, bool (*is_valid)(std::string_view name)) {
  WrittenNames names{problem.names.variables, problem.names.rows, {}};
  names.variables.resize(problem.q.size());
  names.rows.resize(problem.A.rows());
  for (const QuadraticConstraint& constraint : problem.quadratic_constraints) {
    names.rows.push_back(constraint.name);
  }
  names.rows.push_back(problem.names.objective.empty() ? "obj" : problem.names.objective);
  settle_names(names.variables, 'x', is_valid);
  settle_names(names.rows, 'c', is_valid);
  names.objective = std::move(names.rows.back());
  names.rows.pop_back();
  return names;
}

}  // namespace saddle::internal
