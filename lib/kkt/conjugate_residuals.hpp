#pragma once

#include <cmath>
#include <vector>

#include "core/partition.hpp"
#include "core/stall.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal {

inline void add_multiple(int threads, Vector& step, double factor, const Vector& other) {
  pass::assign(threads, step, step + factor * other);
}

/// Refinement by generalized conjugate residuals (Eisenstat, Elman and Schultz, 1983), with a
/// regularized factor as the preconditioner.
///
/// Plain refinement crawls when the matrix has eigenvalues below the regularization. There are
/// usually few of them, and a Krylov method removes about one with each solve.
///
/// `Step` is a Vector, or anything else for which add_multiple(threads, step, factor, other) is
/// defined.
template <class Step>
class ConjugateResiduals {
 public:
  /// In a team, each equation's residual and image are on one member, and zero on the others.
  /// `make_step()` returns one of the right size, whose memory is not touched until it is needed.
  template <class MakeStep>
  ConjugateResiduals(const MakeStep& make_step, Index equations, Index most_steps,
                     const Partition& partition = uncut())
      : partition_(&partition), most_steps_(most_steps) {
    corrections_.reserve(most_steps);
    for (Index k = 0; k < most_steps; ++k) corrections_.push_back({make_step(), Vector(equations)});
  }

  /// This one allocates each correction when it is first needed, and most never are.
  explicit ConjugateResiduals(Index most_steps) : partition_(&uncut()), most_steps_(most_steps) {}

  /// Improves `step`, and keeps its `residual` up to date, until `done()` or until the residual's
  /// norm stalls. `correct(direction, image)` solves for the residual, and multiplies the result by
  /// the matrix. Returns whether the step has changed.
  template <class Correct, class Done>
  bool refine(Step& step, Vector& residual, StallWatch watch, const Correct& correct,
              const Done& done, int threads = 1) {
    const auto sum = [&](const auto& terms) { return partition_->sum(pass::sum(threads, terms)); };
    double error = std::sqrt(sum(residual.cwiseAbs2()));
    std::size_t k = 0;
    for (watch.record({error}); k < most_steps_ && !watch.stalled() && !done(); ++k) {
      if (k == corrections_.size()) corrections_.push_back({step, residual});
      auto& [direction, image, square] = corrections_[k];
      correct(direction, image);
      for (std::size_t i = 0; i < k; ++i) {
        const double overlap =
            sum(image.cwiseProduct(corrections_[i].image)) / corrections_[i].square;
        add_multiple(threads, image, -overlap, corrections_[i].image);
        add_multiple(threads, direction, -overlap, corrections_[i].direction);
      }
      square = sum(image.cwiseAbs2());
      const double length = sum(residual.cwiseProduct(image)) / square;
      const double left = std::sqrt(sum((residual - length * image).cwiseAbs2()));
      if (!(left < error)) break;
      add_multiple(threads, step, length, direction);
      add_multiple(threads, residual, -length, image);
      watch.record({error = left});
    }
    return k > 0;
  }

 private:
  struct Correction {
    Step direction;
    Vector image;  // orthogonal to the earlier ones
    double square = 0;
  };

  const Partition* partition_;
  std::size_t most_steps_;
  std::vector<Correction> corrections_;
};

}  // namespace saddle::internal
