#include "presolve/duplicate_rows.hpp"

#include <bit>
#include <cmath>
#include <cstdint>

namespace saddle::internal {
namespace {

// The entry of a row in its lowest column.
double leading_entry(const EditableMatrix& A, int i) {
  LinkedEntry leading = *A.row(i);
  for (const LinkedEntry entry : A.row(i)) {
    if (entry.column < leading.column) leading = entry;
  }
  return leading.value;
}

// The same for a row and its multiples, in any order of entries. Single precision hides rounding.
std::uint64_t row_signature(const EditableMatrix& A, int i) {
  constexpr std::uint64_t golden = 0x9e37'79b9'7f4a'7c15;
  const double unit = 1 / leading_entry(A, i);
  std::uint64_t signature = 0;
  for (const LinkedEntry entry : A.row(i)) {
    const auto value = std::bit_cast<std::uint32_t>(static_cast<float>(entry.value * unit));
    const std::uint64_t mixed = (std::uint64_t{value} << 32 | entry.column) * golden;
    signature += (mixed ^ mixed >> 31) * golden;
  }
  return signature;
}

// `dense` is zero before and after.
bool is_multiple(const EditableMatrix& A, int i, int other, double factor, Vector& dense) {
  constexpr double rounding = 1e-14;
  bool same = A.row_size(i) == A.row_size(other);
  for (const LinkedEntry entry : A.row(other)) dense[entry.column] = factor * entry.value;
  for (const LinkedEntry entry : A.row(i)) {
    same = same && std::abs(entry.value - dense[entry.column]) <= rounding * std::abs(entry.value);
  }
  for (const LinkedEntry entry : A.row(other)) dense[entry.column] = 0;
  return same;
}

}  // namespace

void merge_duplicate_rows(ReducibleProgram& qp) {
  const int rows = static_cast<int>(qp.row_bounds.size());
  std::vector<int> table(std::bit_ceil(2 * qp.row_bounds.size() + 1), -1);  // open addressing
  std::vector<std::uint64_t> signatures(rows);
  Vector dense = Vector::Zero(qp.cost.size());
  const std::size_t mask = table.size() - 1;
  for (int i = 0; i < rows; ++i) {
    if (qp.A.row_size(i) < 2 || qp.is_conic(i)) continue;
    signatures[i] = row_signature(qp.A, i);
    std::size_t slot = signatures[i] >> 32 & mask;
    while (table[slot] >= 0 && signatures[table[slot]] != signatures[i]) slot = (slot + 1) & mask;
    const int other = table[slot];
    if (other < 0) {
      table[slot] = i;
      continue;
    }
    const double factor = leading_entry(qp.A, i) / leading_entry(qp.A, other);
    if (is_multiple(qp.A, i, other, factor, dense)) qp.merge_row(i, other, false, factor);
  }
}

}  // namespace saddle::internal
