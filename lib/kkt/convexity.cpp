#include "kkt/convexity.hpp"

#include "kkt/kkt_system.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// A change of each entry by a share of its size moves the eigenvalues of the unit-diagonal matrix
// by at most that share of its rows' sums. These are the shares of computing P, and of printing it.
constexpr double computing_error = 1e-11;
constexpr double printing_error = 5e-6;

// A diagonal entry that is not positive may have been this share of its neighbors'.
constexpr double vanished_diagonal = 1e-10;

// Evenly spaced entries were rounded if that left at least the first many steps of the first size,
// as five decimals do in 2Σ; or the second many of the second, as under a risk aversion of 100.
// Otherwise they are exact.
constexpr std::pair<double, double> rounded_grids[] = {{10, 2.1e-5}, {20, 2.1e-3}};
constexpr double finest_grid = 1e-7;  // of the largest entry
constexpr double grid_noise = 1e-9;

// The step that all the entries are multiples of, if rounding is likely to have made it. Else 0.
double rounding_step(const SparseMatrix& P) {
  const double largest = max_norm(P.coeffs().matrix());
  double step = largest;
  for (Index p = 0; p < P.nonZeros(); ++p) {
    double rest = std::abs(P.valuePtr()[p]);
    while ((rest = std::abs(rest - step * std::rint(rest / step))) > grid_noise * largest)
      std::swap(rest, step);
    if (step < finest_grid * largest) return 0;
    step = largest / std::round(largest / step);
  }
  const auto fits = [&](auto grid) { return largest >= grid.first * step && step <= grid.second; };
  return std::ranges::any_of(rounded_grids, fits) ? step : 0;
}

// Each row's sum of magnitudes, once P is scaled by `unit` on both sides.
Vector row_sums(const SparseMatrix& P, const Vector& unit) {
  const Csc hessian(P);
  Vector sums = Vector::Zero(P.cols());
  for (int j = 0; j < hessian.columns; ++j) static_cast<void>(hessian.dot(j, unit.data(), sums[j]));
  return sums.cwiseProduct(unit);
}

Vector unit_for(const Vector& diagonal) {
  return (diagonal.array() > 0).select(diagonal.array().rsqrt(), 0);
}

// Errors of half a step in a row of k entries move an eigenvalue by at most k/2 steps, and seldom
// by more than √k.
Vector rounding_allowance(const SparseMatrix& P, const Vector& diagonal, const Vector& sums) {
  const Csc hessian(P);
  const double step = rounding_step(P);
  const double computed_zero = 4 * std::numeric_limits<double>::epsilon() * max_norm(diagonal);
  Vector allowance(P.cols());
  for (int j = 0; j < hessian.columns; ++j) {
    const double count = hessian.count(j);
    allowance[j] = diagonal[j] < 0 ? 0 : step * std::min(count / 2, std::sqrt(count));
    if (diagonal[j] > 0) {
      allowance[j] += printing_error * sums[j] * diagonal[j];
      continue;
    }
    double neighbor = 0;
    for (int p = hessian.start[j]; p < hessian.start[j + 1]; ++p) {
      if (hessian.value[p] != 0) neighbor = std::max(neighbor, diagonal[hessian.row[p]]);
    }
    if (count > 0) allowance[j] += vanished_diagonal * neighbor + computed_zero;
  }
  return allowance;
}

}  // namespace

Curvature curvature_of(const SparseMatrix& P, Context& context) {
  const Index n = P.cols();
  const Vector diagonal = P.diagonal();
  const Vector plain_sums = row_sums(P, Vector::Ones(n)), sums = row_sums(P, unit_for(diagonal));
  const bool sound_diagonal = (diagonal.array() > 0 || plain_sums.array() == 0).all();
  // Diagonal dominance, before or after scaling to a unit diagonal, spares the factorization.
  if ((plain_sums.array() <= 2 * diagonal.array()).all()) return {};
  if (sound_diagonal && (sums.array() <= 2).all()) return {};

  const Vector allowance = rounding_allowance(P, diagonal, sums);
  const Vector unit = unit_for(diagonal.cwiseMax(0) + allowance);
  for (Index j = 0; j < n; ++j) {
    if (plain_sums[j] > 0 && diagonal[j] + allowance[j] <= 0) return {j};
  }
  Context own(context.nested_options());
  SparseMatrix scaled = P;
  scale(scaled, unit, unit);
  KktSystem system(scaled, SparseMatrix(0, n), own, 1);
  for (const double share : {0.0, 1e-3, 0.1, 1.0}) {
    if (share == 0 && !sound_diagonal) continue;
    const Vector shift = share * allowance + computing_error * sums.cwiseProduct(diagonal);
    system.set_diagonals((plain_sums.array() > 0).select(shift.cwiseProduct(unit.cwiseAbs2()), 1),
                         Vector());
    if (system.factor({.pivots = {.enforce_signs = false}}).positive < n) continue;
    return {.shift = share > 0 ? shift : Vector()};
  }
  Vector pivots(n);
  system.pivots(pivots);
  Index worst = 0;
  pivots.minCoeff(&worst);
  return {worst};
}

}  // namespace saddle::internal
