#include "kkt/convexity.hpp"

#include <cmath>

#include "kkt/kkt_system.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// Files often give P to five or six digits. A change of each entry by this share of its size moves
// the eigenvalues of the unit-diagonal matrix by at most this share of its rows' sums.
constexpr double entry_uncertainty = 5e-6;

}  // namespace

std::optional<Index> negative_curvature(const SparseMatrix& P, Context& context) {
  const Csc hessian(P);
  const Vector diagonal = P.diagonal();
  Vector unit(diagonal.size());
  for (Index j = 0; j < diagonal.size(); ++j) {
    if (diagonal[j] < 0) return j;
    unit[j] = diagonal[j] > 0 ? 1 / std::sqrt(diagonal[j]) : 0;
  }

  // Diagonal dominance, before or after scaling to a unit diagonal, spares the factorization.
  Vector shift(diagonal.size());
  bool dominant = true;
  bool dominant_once_scaled = true;
  for (int j = 0; j < hessian.columns; ++j) {
    double sum = 0;
    double scaled_sum = 0;
    for (int p = hessian.start[j]; p < hessian.start[j + 1]; ++p) {
      sum += std::abs(hessian.value[p]);
      scaled_sum += std::abs(hessian.value[p]) * unit[hessian.row[p]] * unit[j];
    }
    if (diagonal[j] == 0 && sum > 0) return j;
    dominant = dominant && sum <= 2 * diagonal[j];
    dominant_once_scaled = dominant_once_scaled && scaled_sum <= 2;
    shift[j] = diagonal[j] > 0 ? entry_uncertainty * scaled_sum : 1;
  }
  if (dominant || dominant_once_scaled) return std::nullopt;

  Context own(context.nested_options());
  SparseMatrix scaled = P;
  scale(scaled, unit, unit);
  KktSystem system(scaled, SparseMatrix(0, P.cols()), own, 1);
  system.set_diagonals(shift, Vector());
  const PivotCounts counts = system.factor({.pivots = {.enforce_signs = false}});
  if (counts.positive == P.cols()) return std::nullopt;

  Vector pivots(P.cols());
  system.factorization().pivots(pivots);
  Index worst = 0;
  pivots.minCoeff(&worst);
  return worst;
}

}  // namespace saddle::internal
