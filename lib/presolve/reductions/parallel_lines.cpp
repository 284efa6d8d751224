#include <bit>
#include <cstdint>

#include "presolve/reductions/reductions.hpp"

namespace saddle::internal {
namespace {

// The same for a line and its multiples. Single precision hides rounding.
std::uint64_t signature_of(Line line) {
  constexpr std::uint64_t golden = 0x9e37'79b9'7f4a'7c15;
  const double unit = 1 / line[0].value;
  std::uint64_t signature = 0;
  for (const auto [index, value] : line) {
    const auto bits = std::bit_cast<std::uint32_t>(static_cast<float>(value * unit));
    const std::uint64_t mixed = (std::uint64_t{bits} << 32 | index) * golden;
    signature += (mixed ^ mixed >> 31) * golden;
  }
  return signature;
}

// The factor by which `a` is a multiple of `b`, or 0.
double proportion(Line a, Line b) {
  constexpr double rounding = 1e-14;
  if (a.size() != b.size()) return 0;
  const double factor = a[0].value / b[0].value;
  for (std::size_t k = 0; k < a.size(); ++k) {
    const double difference = std::abs(a[k].value - factor * b[k].value);
    if (a[k].index != b[k].index || difference > rounding * std::abs(a[k].value)) return 0;
  }
  return factor;
}

// Calls merge(line, earlier, factor) for each line that is a multiple of an earlier one. It returns
// the one of the two that later lines should be compared with. Empty lines are passed over.
template <class LineOf, class Merge>
void for_each_multiple(int count, const LineOf& line_of, const Merge& merge) {
  struct Slot {
    int line = -1;
    std::uint32_t check = 0;
  };
  std::vector<Slot> table(std::bit_ceil(count + count / 2 + 1U));  // open addressing
  const std::size_t mask = table.size() - 1;
  for (int k = 0; k < count; ++k) {
    const Line line = line_of(k);
    if (line.empty()) continue;
    const std::uint64_t signature = signature_of(line);
    const auto check = static_cast<std::uint32_t>(signature);
    std::size_t at = signature >> 32 & mask;
    while (table[at].line >= 0 && table[at].check != check) at = (at + 1) & mask;
    const int earlier = table[at].line;
    const double factor = earlier < 0 ? 0 : proportion(line, line_of(earlier));
    table[at] = {factor == 0 ? k : merge(k, earlier, factor), check};
  }
}

// Column k is `factor` times column j, so x_k can give way to x_j without any row noticing. If that
// lowers the cost and x_j has no bound to stop it, x_k goes all the way.
bool fix_if_dominated(ReducibleProgram& qp, int k, int j, double factor) {
  const double direction = qp.cost[k] > factor * qp.cost[j] ? -1 : 1;
  const double bound = qp.bounds[k].end(direction);
  if (std::isinf(bound) || std::isfinite(qp.bounds[j].end(-direction * factor))) return false;
  qp.fix_column(k, bound);
  return true;
}

}  // namespace

void merge_parallel_rows(ReducibleProgram& qp) {
  for_each_multiple(
      qp.linear_rows(), [&](int i) { return qp.A.row_size(i) > 1 ? qp.A.row(i) : Line{}; },
      [&](int i, int earlier, double factor) {
        qp.merge_row(i, earlier, false, factor);
        return earlier;
      });
}

void merge_parallel_columns(ReducibleProgram& qp) {
  for_each_multiple(
      qp.column_count(), [&](int j) { return qp.is_quadratic(j) ? Line{} : qp.A.column(j); },
      [&](int k, int j, double factor) {
        constexpr double rounding = 1e-14;
        if (std::abs(qp.cost[k] - factor * qp.cost[j]) <= rounding * std::abs(qp.cost[k])) {
          qp.merge_column(k, j, factor);
          return j;
        }
        if (fix_if_dominated(qp, k, j, factor)) return j;
        if (fix_if_dominated(qp, j, k, 1 / factor)) return k;
        return std::isinf(qp.bounds[k].upper - qp.bounds[k].lower) ? k : j;
      });
}

}  // namespace saddle::internal
