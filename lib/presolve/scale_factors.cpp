#include "presolve/scale_factors.hpp"

#include <numeric>

#include "linalg/csc.hpp"
#include "linalg/data_size.hpp"

namespace saddle::internal {
namespace {

// Without cones, methods adapt to any size of x or of the objective within this range.
constexpr double least_ordinary_size = 1e-3;
constexpr double greatest_ordinary_size = 1e9;

// A scaled x beyond this may be what has stalled a method.
constexpr double oversize = 1e5;

// A cone that equilibration scales up by this much has only small entries beside the others in its
// columns. Such cones are an exception while at most one in so many is.
constexpr double faint_cone_factor = 16;
constexpr std::size_t exception_ratio = 4;

// The fit of the logarithms needs no more than a bit or so.
constexpr int most_fitting_steps = 500;
constexpr double fitting_tolerance = 1e-4;

// Geometric means settle within a few passes. An entry below this share of its line's largest may
// be noise, and counts as no smaller.
constexpr int geometric_passes = 3;
constexpr double least_significant_share = 1e-8;

// The magnitudes in a row or a column.
struct Spread {
  void add(double magnitude) {
    if (magnitude > 0) smallest = std::min(smallest, magnitude);
    largest = std::max(largest, magnitude);
  }
  [[nodiscard]] double centering_factor() const {
    if (largest == 0) return 1;
    return 1 /
           (std::sqrt(std::max(smallest, least_significant_share * largest)) * std::sqrt(largest));
  }
  double smallest = infinity;
  double largest = 0;
};

// A few huge penalties must not push the other costs below the simplex method's tolerance, so it
// goes by their geometric mean, and brings that into a range.
double typical_cost_factor(const Vector& costs) {
  constexpr double least_typical_cost = 1, greatest_typical_cost = 1e4;
  const auto nonzero = costs.array() != 0;
  if (!nonzero.any()) return 1;
  const double logarithms = nonzero.select(costs.array().abs(), 1).log().sum();
  const double typical = std::exp(logarithms / static_cast<double>(nonzero.count()));
  return nearest_power_of_two(std::clamp(typical, least_typical_cost, greatest_typical_cost) /
                              typical);
}

// Changes the units of x and of the objective, so that the largest right-hand side and the largest
// cost are near 1. The scaled matrix A stays as it is.
void choose_units(const ConicForm& form, Scaling& scaling) {
  const auto unit_for = [&](double size) {
    const bool ordinary = size >= least_ordinary_size && size <= greatest_ordinary_size;
    return size == 0 || (ordinary && form.cones.empty()) ? 1 : nearest_power_of_two(size);
  };
  Extent extent;
  for (Index j = 0; j < form.q.size(); ++j) extent.add(form.lb[j], form.ub[j], scaling.columns[j]);
  for (Index i = 0; i < form.l.size(); ++i) {
    extent.add(form.l[i], i < form.linear_rows() ? form.u[i] : form.l[i], 1 / scaling.rows[i]);
  }
  const Partition& partition = partition_of(form);
  extent.join(partition);
  const double length = unit_for(extent.size());
  scaling.columns *= length;
  scaling.rows /= length;

  const Vector curvature = Vector(form.P.diagonal()).cwiseProduct(scaling.columns.cwiseAbs2());
  const double size = std::max(max_norm(form.q.cwiseProduct(scaling.columns)),
                               curvature.size() > 0 ? curvature.mean() : 0);
  scaling.cost = 1 / (length * unit_for(partition.max(size) / length));
}

// Substitutions can leave a cone its constants and next to nothing else. Equilibration scales it
// far up, and then those constants would set the unit of x, although they only leave it room. Where
// such cones are the exception, they stay as they are.
void leave_constant_cones(const ConicForm& form, Scaling& scaling) {
  std::vector<std::pair<Index, Index>> runs;
  for_each_cone(form.cones, form.linear_rows(), [&](const Cone& cone, Index first) {
    bool constant = scaling.rows[first] >= faint_cone_factor;
    if (constant)
      for_each_head(cone, [&](Index i) { constant = constant && form.l[first + i] < 0; });
    if (constant) runs.emplace_back(first, cone.size);
  });
  if (exception_ratio * runs.size() > form.cones.size()) return;
  for (const auto& [first, size] : runs) scaling.rows.segment(first, size).setOnes();
}

ScaleFactors ruiz_factors(const ConicForm& form) {
  ScaleFactors factors{equilibrate(form.P, form.A, form.cones, partition_of(form))};
  leave_constant_cones(form, factors);
  choose_units(form, factors);
  return factors;
}

ScaleFactors composed(const ScaleFactors& shape, Scaling after) {
  after.rows.array() *= shape.rows.array();
  return {std::move(after), shape.shears};
}

// Least squares for the binary logarithms of the factors. Each number in the data is one equation:
// that its own logarithm and those of its factors add up to zero.
class LogarithmFit {
 public:
  struct Term {
    Index unknown;
    double weight = 1;
  };

  void add(double value, std::initializer_list<Term> terms) {
    if (value == 0) return;
    for (const auto [unknown, weight] : terms)
      entries_.emplace_back(unknown, std::ssize(sides_), weight);
    sides_.push_back(-std::log2(std::abs(value)));
  }

  // Conjugate gradients on the normal equations, with their diagonal as the preconditioner.
  [[nodiscard]] Vector solve(Index unknowns) const {
    SparseMatrix Bt(unknowns, std::ssize(sides_));
    Bt.setFromTriplets(entries_.begin(), entries_.end());
    Vector diagonal = Vector::Ones(unknowns), x = Vector::Zero(unknowns);
    for (const auto& entry : entries_) ++diagonal[entry.row()];
    Vector residual(unknowns), image(Bt.cols()), product(unknowns);
    multiply(Bt, Eigen::Map<const Vector>(sides_.data(), Bt.cols()), residual);
    Vector direction = residual.cwiseQuotient(diagonal);
    double error = residual.dot(direction);
    for (int step = 0; step < most_fitting_steps && error > fitting_tolerance; ++step) {
      multiply_transposed(Bt, direction, image);
      multiply(Bt, image, product);
      const double length = error / image.squaredNorm();
      x += length * direction;
      residual -= length * product;
      product = residual.cwiseQuotient(diagonal);
      const double previous = std::exchange(error, residual.dot(product));
      direction = product + error / previous * direction;
    }
    return x;
  }

 private:
  std::vector<Eigen::Triplet<double, Index>> entries_;
  std::vector<double> sides_;
};

Scaling fitted_scaling(const ConicForm& form) {
  const Index n = form.q.size();
  std::vector<Index> row(form.linear_rows());  // the unknown of each; a cone's share one
  std::iota(row.begin(), row.end(), n);
  Index cost = n + form.linear_rows();
  for (const Cone& cone : form.cones) row.insert(row.end(), cone.size, cost++);

  const Vector norms = row_norms_of(form.A);
  const double remote = Extent(form, norms).remote();
  LogarithmFit fit;
  for (Index j = 0; j < n; ++j) {
    for (SparseMatrix::InnerIterator it(form.A, j); it; ++it)
      fit.add(it.value(), {{row[it.row()]}, {j}});
    fit.add(form.P.coeff(j, j), {{j, 2}, {cost}});
    fit.add(form.q[j], {{j}, {cost}});
    for (const double bound : {form.lb[j], form.ub[j]}) {
      if (std::abs(bound) < remote) fit.add(bound, {{j, -1}});
    }
  }
  for (Index i = 0; i < form.l.size(); ++i) {
    for (const double bound : {form.l[i], form.u[i]}) {
      if (norms[i] > 0 ? std::abs(bound) < remote * norms[i] : std::isfinite(bound))
        fit.add(bound, {{row[i]}});
    }
  }
  const Vector factors =
      fit.solve(cost + 1).unaryExpr([](double v) { return std::exp2(std::round(v)); });
  return {factors.head(n), factors(row), factors[cost]};
}

}  // namespace

ScaleFactors equilibrating_factors(const ConicForm& form) {
  const std::optional<ScaleFactors> shape = cone_shapes_of(form);
  return shape ? geometric_factors(form, *shape) : ruiz_factors(form);
}

ScaleFactors pivoting_factors(const ConicForm& form) {
  const Csc A(form.A);
  ScaleFactors factors = unit_factors(form);
  std::vector<Spread> rows;
  for (int pass = 0; pass <= geometric_passes; ++pass) {
    rows.assign(form.l.size(), {});
    for (int j = 0; j < A.columns; ++j) {
      Spread column;
      for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
        column.add(std::abs(A.value[p]) * factors.rows[A.row[p]]);
      }
      if (pass > 0) factors.columns[j] = column.centering_factor();
      if (pass == geometric_passes) continue;
      for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
        rows[A.row[p]].add(std::abs(A.value[p]) * factors.columns[j]);
      }
    }
    if (pass == geometric_passes) break;
    std::ranges::transform(rows, factors.rows.begin(), &Spread::centering_factor);
  }
  factors.rows = factors.rows.unaryExpr(&nearest_power_of_two);
  factors.columns = factors.columns.unaryExpr(&nearest_power_of_two);
  choose_units(form, factors);
  factors.cost = typical_cost_factor(form.q.cwiseProduct(factors.columns));
  return factors;
}

ScaleFactors geometric_factors(const ConicForm& form, const ScaleFactors& shape) {
  return composed(shape, fitted_scaling(ScaledProgram(form, shape).form()));
}

std::optional<ScaleFactors> factors_for_size(const ScaledProgram& scaled, const Vector& x) {
  if (!(max_norm(x) > oversize && max_norm(x) < infinite_bound)) return std::nullopt;
  const ConicForm& form = scaled.form();
  const Vector columns = x.cwiseAbs().cwiseMax(1).unaryExpr(&nearest_power_of_two);
  Vector norms = row_norms_of(form.A * columns.asDiagonal()).cwiseMax(1);
  for_each_cone(form.cones, form.linear_rows(), [&](const Cone& cone, Index first) {
    norms.segment(first, cone.size).setConstant(norms.segment(first, cone.size).maxCoeff());
  });
  const Vector slopes = form.q.cwiseAbs() + Vector(form.P.diagonal()).cwiseProduct(columns);

  ScaleFactors factors = scaled.factors();
  factors.columns.array() *= columns.array();
  factors.rows.array() /= norms.unaryExpr(&nearest_power_of_two).array();
  factors.cost /= nearest_power_of_two(std::max(max_norm(slopes.cwiseProduct(columns)), 1.0));
  return factors;
}

}  // namespace saddle::internal
