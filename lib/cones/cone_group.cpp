#include "cones/cone_group.hpp"

#include "linalg/passes.hpp"

namespace saddle::internal {

Index scaling_size(const Cone& cone) {
  if (cone.kind == ConeKind::zero || cone.kind == ConeKind::semidefinite) return 0;
  if (cone.kind == ConeKind::nonnegative) return cone.size;
  return cone.size <= largest_dense_cone ? cone.size * (cone.size + 1) / 2 : 3 * cone.size;
}

void ConeGroup::subtract_from(const Pull& pull, double* v, int threads) const {
  parallel_tiles(threads, rows_, pass::grain, [&](Index begin, Index end) {
    const auto part = [&](auto* of) { return view(of).segment(begin, end - begin); };
    if (pull.target != nullptr) {
      part(v) = part(pull.target) - part(v);
    } else {
      part(v) = -part(v);
    }
    if (pull.share != 0) part(v) += pull.share * part(pull.follow);
  });
}

void ConeGroup::follow(const Pull& pull, const double* lead_step, double* follow_step) {
  weigh(lead_step, follow_step);
  subtract_from(pull, follow_step);
}

double ConeGroup::predict(ConePair point, const double* lead_step, double* follow_step,
                          double limit) {
  follow({.share = -1, .follow = point.follow}, lead_step, follow_step);
  return max_step(point, {lead_step, follow_step}, limit);
}

}  // namespace saddle::internal
