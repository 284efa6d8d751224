#include "io/draft.hpp"

#include <algorithm>
#include <cmath>

#include "core/quadratic_constraint.hpp"
#include "io/file_terms.hpp"
#include "io/formats.hpp"
#include "io/quadratic_cones.hpp"

namespace saddle::internal {
namespace {

template <class Item>
Vector member_vector(const std::vector<Item>& items, double Item::*member) {
  Vector values(std::ssize(items));
  for (Index i = 0; i < values.size(); ++i) values[i] = items[i].*member;
  return values;
}

/// Of row i, with these quadratic terms.
QuadraticConstraint compact_constraint(FileEntries terms, const SparseMatrix& by_rows, int i,
                                       double sign) {
  QuadraticConstraint constraint;
  std::vector<Index>& variables = constraint.variables;
  for (const FileEntry& term : terms) variables.insert(variables.end(), {term.row, term.column});
  for (SparseMatrix::InnerIterator it(by_rows, i); it; ++it) variables.push_back(it.row());
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  const auto place = [&](Index j) {
    return static_cast<int>(std::lower_bound(variables.begin(), variables.end(), j) -
                            variables.begin());
  };
  for (FileEntry& term : terms) term = {place(term.row), place(term.column), sign * term.value};
  constraint.P = assembled(terms, std::ssize(variables), std::ssize(variables));
  constraint.q.setZero(std::ssize(variables));
  for (SparseMatrix::InnerIterator it(by_rows, i); it; ++it)
    constraint.q[place(it.row())] = sign * it.value();
  return constraint;
}

/// Moves the rows that have a quadratic part from the draft to the problem.
std::shared_ptr<const FileTerms> take_quadratic_rows(Draft& draft, ConeProgram& problem,
                                                     TextInput& input) {
  const Index n = std::ssize(draft.variables);
  // In the full form each has a dense q and a matrix of its own: some 3 GB at 1 MB of file.
  const double pairs = double(n) * double(draft.quadratic_rows.size());
  const bool compact =
      draft.compact_constraints || pairs > 0x1p20 + 256 * double(input.text().size());
  auto terms = std::make_shared<FileTerms>();
  terms->variables = n;
  terms->rows = std::ssize(draft.rows);

  const SparseMatrix by_rows = problem.A.transpose();
  FileEntries kept, G;
  std::vector<double> h;
  int linear_rows = 0;
  for (int i = 0; i < terms->rows; ++i) {
    const Draft::Row row = draft.rows[i];
    std::string name = std::move(draft.names.rows[i]);
    const auto quadratic = draft.quadratic_rows.find(i);
    if (quadratic == draft.quadratic_rows.end()) {
      for (SparseMatrix::InnerIterator it(by_rows, i); it; ++it) {
        kept.push_back({linear_rows, it.index(), it.value()});
      }
      terms->link(i, &Point::y, linear_rows, 1);
      draft.rows[linear_rows] = row;
      draft.names.rows[linear_rows++] = std::move(name);
      continue;
    }
    if (std::isfinite(row.lower) == std::isfinite(row.upper)) {
      input.blame_line(quadratic->second.front().line);
      input.fail("the quadratic row {} must have exactly one bound; with two it is not convex",
                 quote(name));
    }
    const double sign = std::isfinite(row.upper) ? 1 : -1;
    QuadraticConstraint constraint = compact_constraint(quadratic->second, by_rows, i, sign);
    constraint.u = sign > 0 ? row.upper : -row.lower;
    constraint.name = std::move(name);
    const std::optional<ConeRows> rows = as_cone(constraint, problem.lb, problem.ub);
    if (!rows) {
      terms->link(i, &Point::v, std::ssize(problem.quadratic_constraints), sign);
      problem.quadratic_constraints.push_back(compact ? constraint : widened(constraint, n));
      continue;
    }
    terms->squared_cones.push_back(
        {i, std::ssize(h), rows->cone.kind == ConeKind::second_order ? 1 : 2, sign});
    for (const FileEntry& entry : rows->G)
      G.push_back({entry.row + static_cast<int>(h.size()), entry.column, entry.value});
    h.insert(h.end(), rows->h.begin(), rows->h.end());
    problem.cones.push_back(rows->cone);
  }
  draft.rows.resize(linear_rows);
  draft.names.rows.resize(linear_rows);
  problem.A = assembled(kept, linear_rows, n);
  if (h.empty()) return terms;
  problem.G = assembled(G, std::ssize(h), n);
  problem.h = Eigen::Map<const Vector>(h.data(), std::ssize(h));
  for (Index row = 0; row < problem.h.size(); ++row) terms->auxiliary_w.push_back(row);
  return terms;
}

}  // namespace

void add_symmetric(FileEntries& entries, const FileEntry& entry) {
  entries.push_back(entry);
  if (entry.row != entry.column) {
    entries.push_back({entry.column, entry.row, entry.value, entry.line});
  }
}

void set_bound(TextInput& input, std::string_view variable, double value, double& bound,
               bool was_set) {
  if (was_set && std::isfinite(bound) && bound != value) {
    input.warn("{} has this bound already, at {}; the later one, {}, was kept", quote(variable),
               bound, value);
  }
  bound = value;
}

double file_bound(const TextInput& input, double value, double absent) {
  if (std::abs(value) < infinite_bound) return value;
  if ((value > 0) != (absent > 0)) {
    input.fail("nothing can satisfy {} bound of {}: magnitudes from 1e20 up are infinite",
               absent > 0 ? "an upper" : "a lower", value);
  }
  return absent;
}

ProblemFile finished(Draft&& draft, TextInput& input, const RepeatHandler& on_repeat) {
  const Index n = std::ssize(draft.variables);
  ConeProgram problem{.P = assembled(draft.quadratic_objective, n, n),
                      .q = member_vector(draft.variables, &Draft::Variable::cost),
                      .r = draft.constant,
                      .A = assembled(draft.linear, std::ssize(draft.rows), n, on_repeat),
                      .lb = member_vector(draft.variables, &Draft::Variable::lower),
                      .ub = member_vector(draft.variables, &Draft::Variable::upper),
                      .sense = draft.sense};
  std::erase_if(draft.quadratic_rows, [](const auto& row) { return row.second.empty(); });
  auto terms = draft.quadratic_rows.empty() ? nullptr : take_quadratic_rows(draft, problem, input);
  problem.l = member_vector(draft.rows, &Draft::Row::lower);
  problem.u = member_vector(draft.rows, &Draft::Row::upper);
  problem.names = std::move(draft.names);
  problem.names.variables.reserve(n);
  for (int j = 0; j < n; ++j) problem.names.variables.emplace_back(draft.variable_names[j]);
  return narrowest_file(std::move(problem), std::move(terms));
}

}  // namespace saddle::internal
