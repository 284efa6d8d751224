#include "cones/cone_group.hpp"

namespace saddle::internal {

Index scaling_size(const Cone& cone) {
  if (cone.kind == ConeKind::zero || cone.kind == ConeKind::semidefinite) return 0;
  if (cone.kind == ConeKind::nonnegative) return cone.size;
  return cone.size <= largest_dense_cone ? cone.size * (cone.size + 1) / 2 : 3 * cone.size;
}

double ConeGroup::predict(ConePair point, const double* lead_step, double* follow_step,
                          double limit) {
  weigh(lead_step, follow_step);
  view(follow_step) = -view(point.follow) - view(follow_step);
  return max_step(point, {lead_step, follow_step}, limit);
}

}  // namespace saddle::internal
