#include "presolve/reductions/reductions.hpp"

namespace saddle::internal {
namespace {

// Larger multiples would magnify the equality's residual, and smaller ones the multiplier's.
constexpr double largest_multiple = 1e3;

// An equality whose sparsest column is longer is not tried.
constexpr int most_candidates = 200;

// Whether adding `multiple` times the equality to row i cancels entries, and adds none.
bool thins(ReducibleProgram& qp, Line equality, int i, double multiple) {
  int cancelled = 0;
  for (const auto [j, value] : equality) {
    const double entry = qp.A(i, j);
    if (entry == 0) return false;
    cancelled += cancels(entry, multiple * value) ? 1 : 0;
  }
  return cancelled >= 2;
}

}  // namespace

void sparsify(ReducibleProgram& qp) {
  std::vector<Term> equality, candidates;
  for (int e = 0; e < qp.linear_rows() && qp.can_afford_more(); ++e) {
    if (!qp.row_bounds[e].is_point() || qp.A.row_size(e) < 2) continue;
    const Line row = qp.A.row(e);
    const Term key = *std::min_element(row.begin(), row.end(), [&](Term a, Term b) {
      return qp.A.column_size(a.index) < qp.A.column_size(b.index);
    });
    if (qp.A.column_size(key.index) > most_candidates) continue;
    const Line column = qp.A.column(key.index);
    equality.assign(row.begin(), row.end());
    candidates.assign(column.begin(), column.end());
    for (const auto [i, value] : candidates) {
      const double multiple = -value / key.value, size = std::abs(multiple);
      if (i == e || qp.is_conic(i) || qp.A.row_size(i) < std::ssize(equality)) continue;
      if (std::max(size, 1 / size) <= largest_multiple && thins(qp, equality, i, multiple)) {
        qp.add_equality(e, i, multiple);
      }
    }
  }
}

}  // namespace saddle::internal
