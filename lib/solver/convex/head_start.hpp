#pragma once

#include <functional>
#include <vector>

#include "pdhg/driver.hpp"

namespace saddle::internal {

/// Steps of PDHG before the interior-point method of a large LP or QP.
///
/// That method spends its first iterations on finding the size of the solution, which PDHG does for
/// less. It goes on while its own end seems the nearer, and may reach it if the caller has left the
/// choice of method open. Only counts of steps and modelled costs decide, so the point
/// is the same whichever thread has taken them.
class HeadStart {
 public:
  /// Whether one can be expected to pay, or has been asked for.
  [[nodiscard]] static bool suits(const ConicForm& form, const Options& options);

  /// The program and the context outlive it, and `start`, if there is one, its first step.
  HeadStart(const ScaledProgram& program, Context& context, const Point* start, bool may_finish);

  /// Takes the first steps, and has the KKT system analyzed. Returns false, perhaps with no
  /// analysis, if they have ended the solve.
  [[nodiscard]] bool open(const std::function<void()>& analyze, Monitor& monitor);

  /// Sets how far to go, by the cost of an interior-point iteration.
  void plan(IterationCost iteration);

  /// Whether steps remain to be taken.
  [[nodiscard]] bool wants_more() const;

  /// Does serial work, while a spare thread takes steps.
  void beside(const std::function<void()>& work);

  /// Takes the rest of the steps. Returns false if they have ended the solve.
  [[nodiscard]] bool complete(Monitor& monitor);

  [[nodiscard]] std::int64_t steps() const { return pdhg_.steps(); }
  [[nodiscard]] const Point& estimate() { return pdhg_.present_point(); }

 private:
  struct Review {
    double steps = 0;
    double least_gap = infinity;
  };

  bool coast();
  void coast_to_end(Monitor& monitor);
  void review();
  [[nodiscard]] bool is_near() const;
  [[nodiscard]] bool is_on_course() const;
  [[nodiscard]] bool pursue(double steps, Monitor& monitor);
  [[nodiscard]] bool finish(Monitor& monitor);

  Context& context_;
  pdhg::Driver pdhg_;
  const Point* start_;
  bool may_finish_;
  double step_cost_;
  double least_steps_ = 0;
  double next_review_ = 40;
  double unit_ = 0;  // the steps that cost as much as an interior-point iteration, if that decides
  std::vector<Review> reviews_;
  std::int64_t counted_steps_ = 0;  // by the monitor
};

}  // namespace saddle::internal
