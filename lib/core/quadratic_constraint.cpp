#include "core/quadratic_constraint.hpp"

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "core/validation.hpp"

namespace saddle::internal {
namespace {

// Renumbers P and q. A variable whose new number is negative has no entry.
void renumber(QuadraticConstraint& constraint, const std::vector<Index>& number, Index size) {
  std::vector<Eigen::Triplet<double>> entries;
  Vector q = Vector::Zero(size);
  for (Index k = 0; k < constraint.q.size(); ++k) {
    if (number[k] >= 0) q[number[k]] = constraint.q[k];
    for (SparseMatrix::InnerIterator it(constraint.P, k); it; ++it) {
      entries.emplace_back(number[it.row()], number[k], it.value());
    }
  }
  constraint.q.swap(q);
  constraint.P.resize(size, size);
  constraint.P.setFromTriplets(entries.begin(), entries.end());
}

QuadraticConstraint compacted(const QuadraticConstraint& given, Index n, Storage storage) {
  const Index size = given.variables.empty() ? n : std::ssize(given.variables);
  QuadraticConstraint constraint{
      .P = checked_symmetric(given.P, size, storage, "P"),
      .q = checked_vector(given.q, size, "q"),
      .u = checked_bounds(Vector::Constant(1, given.u), 1, infinity, "u")[0],
      .name = given.name};
  std::vector<std::pair<Index, Index>> used;  // a variable, and its place in the given P and q
  for (Index k = 0; k < size; ++k) {
    const Index j = given.variables.empty() ? k : given.variables[k];
    if (j < 0 || j >= n) refuse("variables[{}] is {}, but there are {} variables", k, j, n);
    if (constraint.q[k] != 0 || constraint.P.col(k).nonZeros() > 0) used.emplace_back(j, k);
  }
  std::sort(used.begin(), used.end());
  std::vector<Index> number(size, -1);
  for (const auto& [j, k] : used) {
    if (!constraint.variables.empty() && constraint.variables.back() == j) {
      refuse("variable {} is listed twice", j);
    }
    number[k] = std::ssize(constraint.variables);
    constraint.variables.push_back(j);
  }
  renumber(constraint, number, std::ssize(used));
  return constraint;
}

}  // namespace

QuadraticConstraint checked_constraint(const QuadraticConstraint& given, Index index, Index n,
                                       Storage storage) {
  try {
    return compacted(given, n, storage);
  } catch (const InputError& error) {
    refuse("in {}, {}", describe(given, index), error.what());
  }
}

QuadraticConstraint widened(const QuadraticConstraint& compact, Index n) {
  QuadraticConstraint wide = compact;
  renumber(wide, std::exchange(wide.variables, {}), n);
  return wide;
}

std::string describe(const QuadraticConstraint& constraint, Index index) {
  return constraint.name.empty() ? fmt::format("quadratic constraint {}", index)
                                 : fmt::format("quadratic constraint '{}'", constraint.name);
}

}  // namespace saddle::internal
