#include "kkt/krylov_refiner.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// A step is slow if it removes less than this share of the squared residual. Two in a row end it.
constexpr double slow_krylov_step = 0.5;

}  // namespace

KrylovRefiner::KrylovRefiner(Index size, int most_steps)
    : directions_(size, most_steps), images_(size, most_steps), residual_(size), trial_(size) {}

double KrylovRefiner::refine(SymmetricSystem& system, ConstVectorView b, VectorView x,
                             const Vector& weights) {
  const auto measure = [&](const auto& solution) {
    system.multiply(solution, residual_);
    residual_ = weights.cwiseProduct(b - residual_);
    return max_norm(residual_);
  };
  const double before = measure(x);
  if (!(before > 1)) return before;

  trial_ = x;
  int slow_steps = 0;
  for (Index k = 0; k < directions_.cols() && slow_steps < 2 && max_norm(residual_) > 1; ++k) {
    auto direction = directions_.col(k);
    auto image = images_.col(k);
    direction = residual_.cwiseQuotient(weights);
    system.solve_in_place(direction);
    system.multiply(direction, image);
    image.array() *= weights.array();
    for (Index i = 0; i < k; ++i) {
      const double overlap = image.dot(images_.col(i));
      image -= overlap * images_.col(i);
      direction -= overlap * directions_.col(i);
    }
    const double length = image.norm();
    if (!(length > 0)) break;
    image *= 1 / length;
    direction *= 1 / length;

    const double step = image.dot(residual_);
    slow_steps = step * step < slow_krylov_step * residual_.squaredNorm() ? slow_steps + 1 : 0;
    trial_ += step * direction;
    residual_ -= step * image;
  }
  // The recurrence drifts from the true residual once rounding error rules.
  const double after = measure(trial_);
  if (!(after < 0.9 * before)) return before;
  x = trial_;
  return after;
}

}  // namespace saddle::internal
