#pragma once

#include <optional>

#include "admm/conic/penalties.hpp"
#include "admm/conic/splitting.hpp"
#include "kkt/polish.hpp"
#include "optimality/drift.hpp"

namespace saddle::internal::conic {

/// Runs the splitting, and decides when to check, to adapt the penalties and to polish.
class Driver {
 public:
  /// The QP of `program` outlives this. Only a program without cones is polished.
  Driver(const Program& program, Context& context);

  /// `start` is null, or a point of this problem. So are the points offered to the monitor.
  void run(const Point* start, Monitor& monitor);

  /// The problem's values have changed in place.
  void reload(bool matrices);

 private:
  void begin(const Point* start);
  [[nodiscard]] bool settled(Monitor& monitor);
  bool polish(const Point& point, double factorizations, Monitor& monitor);
  [[nodiscard]] bool adapt(Monitor& monitor);
  [[nodiscard]] Iteration report(const Monitor& monitor);
  [[nodiscard]] bool polishing() const;

  const QuadraticProgram& problem_;
  Context& context_;
  bool has_cones_;
  Splitting splitting_;
  Penalties penalties_;
  Drift drift_;
  std::optional<Polisher> polisher_;
  Point earlier_;  // the iterate at the last adaptation

  std::int64_t steps_ = 0;
  std::int64_t next_check_ = 0;
  std::int64_t next_adaptation_ = 0;
  std::int64_t next_polish_ = 0;
  std::int64_t penalty_changes_ = 0;
};

}  // namespace saddle::internal::conic
