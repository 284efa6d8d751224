#pragma once

#include <memory>
#include <optional>

#include "optimality/convex/drift.hpp"
#include "optimality/convex_method.hpp"
#include "pdhg/halpern.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

namespace pdhg {

/// Runs the iteration, and decides when to ask the verifier and when to polish. A head start takes
/// a run in its parts.
class Driver final : public ConvexMethod {
 public:
  Driver(const ScaledProgram& program, Context& context);

  void run(const Point* start, Monitor& monitor, int variant) override;
  void reload(bool matrices) override;
  [[nodiscard]] const Point* last_iterate() override { return &point_; }

  void begin(const Point* start);

  /// Takes a batch of steps that no monitor sees. Like `begin` and `relative_gap`, it only reads
  /// the context, so it can run on a spare thread.
  void coast();

  /// Takes steps under the monitor. Returns true if it has reached the last, and could go on.
  [[nodiscard]] bool pursue(std::int64_t last_step, Monitor& monitor);

  [[nodiscard]] std::int64_t steps() const { return steps_; }
  [[nodiscard]] const Point& present_point();

  /// A measure of progress, for the price of a few steps. There is no team.
  [[nodiscard]] double relative_gap();

 private:
  [[nodiscard]] std::int64_t batch() const;
  bool advance(std::int64_t count, Monitor& monitor);
  bool gives_up();
  void remember(const Point& point);
  bool settled(Monitor& monitor);
  bool polish(const Assessment& verdict, Monitor& monitor);
  const Point& completed_point();
  [[nodiscard]] Iteration report(const Monitor& monitor);

  const ScaledProgram& program_;
  const ConicForm& form_;
  Context& context_;
  std::optional<Matrices> matrices_;
  std::optional<Preconditioner> weights_;
  std::optional<Halpern> iteration_;
  Drift drift_;
  Point point_, earlier_;
  std::int64_t steps_ = 0;
  double sound_steps_ = 0;  // until it last began to run away
  std::int64_t next_offer_ = 0;
  std::int64_t next_polish_ = 0;
};

}  // namespace pdhg

/// The matrix-free method, for a program with no cones.
[[nodiscard]] std::unique_ptr<ConvexMethod> make_pdhg(const ScaledProgram& program,
                                                      Context& context);

/// Whether the matrix is so large that PDHG should do with as few copies of it as it can.
[[nodiscard]] bool pdhg_must_save_memory(const QuadraticProgram& problem, const Options& options);

/// The modelled nanoseconds of one of its iterations.
[[nodiscard]] double pdhg_iteration_cost(const QuadraticProgram& problem);

}  // namespace saddle::internal
