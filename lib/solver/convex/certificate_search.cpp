#include "solver/convex/certificate_search.hpp"

#include "core/bounds.hpp"
#include "presolve/scale_factors.hpp"
#include "solver/blocks/decomposition.hpp"
#include "solver/convex/pipeline.hpp"

namespace saddle::internal {
namespace {

// A narrow margin needs all the digits there are. The search ends as soon as a certificate holds.
constexpr double search_tolerance = 1e-14;
constexpr int search_iterations = 100;

using Triplets = std::vector<Eigen::Triplet<double, Index>>;

void append_entries(const SparseMatrix& matrix, Index first_row, Triplets& entries) {
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(matrix, j); it; ++it) {
      entries.emplace_back(first_row + it.row(), j, it.value());
    }
  }
}

SparseMatrix assembled(Index rows, Index columns, const Triplets& entries) {
  SparseMatrix matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Vector joined(const Vector& head, const Vector& tail) {
  return (Vector(head.size() + tail.size()) << head, tail).finished();
}

// Each side of a row gets a variable that relaxes it, and each cone one that moves it inward.
ConicForm least_violation(const ConicForm& form) {
  Triplets entries;
  append_entries(form.A, 0, entries);
  Index size = form.q.size();
  for (Index i = partition_of(form).first_own_row(); i < form.linear_rows(); ++i) {
    if (std::isfinite(form.l[i])) entries.emplace_back(i, size++, 1);
    if (std::isfinite(form.u[i])) entries.emplace_back(i, size++, -1);
  }
  for_each_cone(form.cones, form.linear_rows(), [&](const Cone& cone, Index first) {
    for_each_head(cone, [&](Index i) { entries.emplace_back(first + i, size, 1); });
    if (cone.kind == ConeKind::exponential) entries.emplace_back(first, size, -1);
    ++size;
  });
  const Vector ones = Vector::Ones(size - form.q.size());
  return {{.P = SparseMatrix(size, size),
           .q = joined(Vector::Zero(form.q.size()), ones),
           .A = assembled(form.l.size(), size, entries),
           .l = form.l,
           .u = form.u,
           .lb = joined(form.lb, 0 * ones),
           .ub = joined(form.ub, infinity * ones)},
          form.cones,
          form.cone_rows};
}

// Minimizes qᵀx over the directions in the unit box that no constraint and no curvature resists.
ConicForm steepest_ray(const ConicForm& form) {
  const Index n = form.q.size();
  const Vector flat = Vector::Zero(form.P.nonZeros() > 0 ? n : 0);
  Triplets entries;
  append_entries(form.P, 0, entries);
  append_entries(form.A, flat.size(), entries);
  return {{.P = SparseMatrix(n, n),
           .q = form.q,
           .A = assembled(flat.size() + form.l.size(), n, entries),
           .l = joined(flat, form.l.unaryExpr(&receded)),
           .u = joined(flat, form.u.unaryExpr(&receded)),
           .lb = form.lb.unaryExpr(&receded).cwiseMax(-1),
           .ub = form.ub.unaryExpr(&receded).cwiseMin(1)},
          form.cones,
          form.cone_rows};
}

// Accepts nothing: what matters of an auxiliary problem is what its iterates show of the real one.
class Bystander final : public Verifier {
 public:
  explicit Bystander(const ConicForm& form) : form_(form) {}
  [[nodiscard]] Point origin() const override { return form_.origin(); }
  [[nodiscard]] Assessment assess(Point& /*point*/, Tolerance /*tolerance*/) override { return {}; }

 private:
  const ConicForm& form_;
};

// Solves the auxiliary of the scaled form on the monitor's account, until `offer` takes an iterate.
void search(const ConicForm& form, ConicForm (*auxiliary_of)(const ConicForm&), Context& context,
            Monitor& monitor, const std::function<bool(const Point&)>& offer) {
  ScaledProgram scaled(form, equilibrating_factors(form));
  const Monitor::Scope scope(monitor, scaled);
  ConicForm auxiliary = auxiliary_of(scaled.form());
  const Partition& own = partition_of(form);
  Partition partition;
  if (own.shared()) {
    partition = by_blocks::partition_of_share(auxiliary, own.shared_variables(), own.shared_rows(),
                                              own.team());
    auxiliary.partition = &partition;
  }
  Options options = context.nested_options(search_tolerance);
  options.max_iterations = search_iterations;
  options.on_iteration = [&](const Iteration& at) {
    return !offer(*at.point) && monitor.advance();
  };
  Context nested(options);
  Bystander bystander(auxiliary);
  Monitor inner(nested, bystander);
  monitor.allow_iterations(search_iterations + 1);
  Pipeline pipeline(auxiliary, Method::interior_point, nested);
  pipeline.run(nullptr, inner);
  if (const Point* last = pipeline.last_iterate(); last != nullptr && !monitor.finished())
    offer(*last);
  context.checkpoint();
}

}  // namespace

void seek_least_violation(const ConicForm& form, Context& context, Monitor& monitor) {
  context.log("Seeking the least violation of the constraints.");
  Point point = form.origin();
  search(form, least_violation, context, monitor, [&](const Point& found) {
    point.x = found.x.head(form.q.size());
    return monitor.offer_infeasibility(found) || monitor.offer(point);
  });
}

void seek_ray(const ConicForm& form, Context& context, Monitor& monitor) {
  const Partition& partition = partition_of(form);
  if (!partition.any(!form.q.isZero(0))) return;
  // The rows for P would come before the shared ones.
  if (partition.shared_rows() > 0 && partition.any(form.P.nonZeros() > 0)) return;
  context.log("Seeking an improving ray.");
  search(form, steepest_ray, context, monitor,
         [&](const Point& found) { return monitor.offer_ray(found); });
}

}  // namespace saddle::internal
