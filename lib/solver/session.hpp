#pragma once

#include <initializer_list>
#include <optional>
#include <span>
#include <string_view>

#include "core/context.hpp"
#include "optimality/monitor.hpp"
#include "saddle/quadratic_program.hpp"
#include "saddle/solver.hpp"

namespace saddle::internal {

/// One problem inside a Solver. Each kind of problem derives from it, in a file that also defines
/// that kind's `saddle::solve` and `Solver` constructor.
///
/// A derived constructor validates, and ends with `finish_setup`. All that can be long, or run out
/// of memory, waits for `run`.
class Session {
 public:
  explicit Session(const Options& options, Sense sense = Sense::minimize);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  virtual ~Session() = default;

  /// Starts from `start`, else from the last answer, else from the options' start.
  [[nodiscard]] Result solve(const Point* start = nullptr);

  void update(const Update& update);
  [[nodiscard]] const Options& options() const { return context_.options(); }
  void set_options(const Options& options);

 protected:
  [[nodiscard]] Context& context() { return context_; }
  [[nodiscard]] Sense sense() const { return sense_; }

  /// Refuses a method that does not suit, and charges the time so far to the first solve.
  void finish_setup();

 private:
  /// The method to run when `requested` is asked for; never `automatic`. Refuses one that cannot
  /// solve the problem, by `refuse_method`.
  [[nodiscard]] virtual Method select(Method requested) const = 0;

  [[nodiscard]] virtual Verifier& verifier() = 0;

  /// Runs `context().choices.method`. `start` is null, or has every part at full size.
  virtual void run(const Point* start, Monitor& monitor) = 0;

  /// Validates and takes an update, or throws having changed nothing.
  virtual void apply(const Update& update) = 0;

  /// Drops what was built for the old method or factorization options.
  virtual void discard_method() = 0;

  [[nodiscard]] std::optional<Point> starting_point(const Point* given);

  Context context_;
  Sense sense_;
  std::optional<Point> last_answer_;
  double unreported_seconds_ = 0;
};

/// Throws the InputError for a method that cannot solve `problem` ("a cone program").
[[noreturn]] void refuse_method(Method method, std::string_view problem,
                                std::span<const Method> able);
[[noreturn]] inline void refuse_method(Method method, std::string_view problem,
                                       std::initializer_list<Method> able) {
  refuse_method(method, problem, std::span(able.begin(), able.size()));
}

/// Ends the solve as `infeasible` if a lower bound lies above its upper bound, and says whether.
bool report_crossed_bounds(const QuadraticProgram& bounds, const Names& names, Monitor& monitor);

/// Refuses an update that sets any part outside `parts`, a list of names such as {"l", "u"}.
void require_only(const Update& update, std::initializer_list<std::string_view> parts,
                  std::string_view problem);

}  // namespace saddle::internal
