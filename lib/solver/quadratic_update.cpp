#include "solver/quadratic_update.hpp"

#include <cmath>

#include "core/error.hpp"
#include "core/validation.hpp"
#include "solver/quadratic_methods.hpp"

namespace saddle::internal {

Change apply_update(const Update& update, Sense sense, Storage storage,
                    QuadraticProgram& standard) {
  const Index n = standard.q.size();
  // A new A may have another number of rows, if its bounds come with it.
  const Index m = update.A && update.l && update.u ? update.A->rows() : standard.l.size();
  const double sign = sense == Sense::maximize ? -1 : 1;
  const auto bounds = [](const std::optional<Vector>& given, const Vector& old, Index size,
                         double absent, std::string_view name) {
    return given ? checked_bounds(*given, size, absent, name) : old;
  };

  SparseMatrix P, A;
  if (update.P) P = sign * checked_symmetric(*update.P, n, storage, "P");
  if (update.A) A = checked_matrix(*update.A, m, n, "A");
  Vector q = update.q ? Vector(sign * checked_vector(*update.q, n, "q")) : standard.q;
  if (update.r && !std::isfinite(*update.r)) refuse("r is {}; it must be finite", *update.r);
  Vector l = bounds(update.l, standard.l, m, -infinity, "l");
  Vector u = bounds(update.u, standard.u, m, infinity, "u");
  Vector lb = bounds(update.lb, standard.lb, n, -infinity, "lb");
  Vector ub = bounds(update.ub, standard.ub, n, infinity, "ub");

  const bool same_structure = (!update.P || same_pattern(P, standard.P)) &&
                              (!update.A || same_pattern(A, standard.A)) &&
                              same_bound_kinds(standard.l, standard.u, l, u) &&
                              same_bound_kinds(standard.lb, standard.ub, lb, ub);
  if (update.P) standard.P.swap(P);
  if (update.A) standard.A.swap(A);
  if (update.r) standard.r = sign * *update.r;
  standard.q.swap(q);
  standard.l.swap(l);
  standard.u.swap(u);
  standard.lb.swap(lb);
  standard.ub.swap(ub);
  if (!same_structure) return Change::structure;
  return update.P || update.A ? Change::matrices : Change::vectors;
}

}  // namespace saddle::internal
