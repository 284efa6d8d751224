#pragma once

#include <optional>
#include <string>

#include "core/context.hpp"
#include "core/error.hpp"
#include "core/transformation.hpp"
#include "optimality/verifier.hpp"

namespace saddle::internal {

/// A method's only way to the caller: it keeps the limits, the log and the best point.
///
/// A method cannot declare a verdict. It offers points, in its own terms; the monitor maps them
/// back and asks the verifier. An offer costs a few products with the data, so make one when
/// success is likely, and always offer the best iterate before returning.
///
///     monitor.guard([&] {
///       while (!(looks_optimal() && monitor.offer(point())) && monitor.proceed(report())) step();
///     });
///     monitor.offer(best_point());
///
/// A point that is optimal but misses an aim is held as *provisional*. The method goes on for as
/// long as it gains, and whatever ends it, the solve is then `optimal`. One that is doubtful is
/// not, until the session has sought a certificate and calls `dismiss_doubt`.
class Monitor {
 public:
  /// While it lives, offers pass through `transformation`, then through the enclosing scopes.
  class Scope {
   public:
    Scope(Monitor& monitor, Transformation& transformation);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    friend class Monitor;
    Monitor& monitor_;
    Transformation& transformation_;
    Scope* outer_;
  };

  Monitor(Context& context, Verifier& verifier, Sense sense = Sense::minimize);

  /// Gives the method this many more iterations, unless the options set the limit.
  void allow_iterations(std::int64_t count);

  /// Reports an iterate, with the minimization's objective; the number and the time are filled in.
  /// If no limit is reached, counts the iteration to come and returns true.
  [[nodiscard]] bool proceed(Iteration iteration);

  /// Whether `proceed` needs `Iteration::point`, in the method's terms.
  [[nodiscard]] bool wants_point() const;

  /// Counts iterations taken without a report. Returns false at a limit.
  [[nodiscard]] bool advance(std::int64_t count = 1);

  /// Each returns true if the claim was verified, which ends the solve. After `optimal`, a
  /// solution that is better still replaces the one kept.
  bool offer(const Point& solution);
  bool offer_infeasibility(const Point& certificate);
  bool offer_ray(const Point& ray);

  /// As `offer`, but an optimal vertex replaces any other optimum, and ends the solve. The basis is
  /// in the caller's terms.
  bool offer_vertex(const Point& solution, const Basis& basis);

  /// Goes on after `optimal`, in search of a vertex. Whatever ends that, the optimum stands.
  void reopen();

  /// Ends the solve without a verdict, unless it has ended. Returning from the method without any
  /// ending is `inaccurate`.
  void stop(Status status, std::string message = {});

  /// The same, for an ending that speaks of one point. That is returned in place of the best.
  void stop_at(const Point& point, Status status, std::string message);

  /// Takes back an `inaccurate` ending, so that another attempt can follow. Returns whether the
  /// solve goes on.
  bool resume();

  /// Runs `work`, making a status of an Interruption or a failed allocation.
  template <class Work>
  void guard(const Work& work) {
    try {
      work();
    } catch (const Interruption& interruption) {
      stop(interruption.status, interruption.message);
    } catch (const std::bad_alloc&) {
      stop(Status::out_of_memory);
    }
  }

  [[nodiscard]] bool finished() const { return status_.has_value(); }
  [[nodiscard]] std::optional<Status> status() const { return status_; }
  [[nodiscard]] std::int64_t iterations() const { return iterations_; }

  /// Of the solution last offered, and of the best one.
  [[nodiscard]] const Assessment& last() const { return last_; }
  [[nodiscard]] const Assessment& best() const { return best_; }
  [[nodiscard]] const Point& best_point() const { return best_point_; }

  /// A ray shows `unbounded` only beside a firmly feasible point. Once one of the two has been
  /// offered, the other ends the solve.
  [[nodiscard]] bool has_ray() const { return has_ray_; }
  [[nodiscard]] bool has_witness() const { return has_witness_; }

  /// No certificate was found, so a doubtful optimum stands.
  void dismiss_doubt() { doubt_dismissed_ = true; }

  /// Makes a provisional optimum the verdict. Returns whether that is `optimal`.
  bool settle();

  /// Ends the solve as `infeasible` for a contradiction that the data states outright, and that
  /// multipliers cannot express: a lower bound above its upper bound.
  void declare_contradiction(std::string message);

  /// Adds a sentence to the message, whatever the status.
  void note(const std::string& sentence) { notes_ += " " + sentence; }

  [[nodiscard]] Result result();

 private:
  [[nodiscard]] bool proved() const;
  void conclude(Status verdict);
  const Point& restored(const Point& point, Claim claim);
  Point& candidate(const Point& point, Claim claim);
  void log(const Iteration& iteration);

  Context& context_;
  Verifier& verifier_;
  double sense_;
  Scope* innermost_ = nullptr;

  std::int64_t iterations_ = 0;
  std::int64_t iteration_limit_;
  std::int64_t lines_logged_ = 0;
  double last_logged_at_ = 0;

  std::optional<Status> status_;
  std::string message_;
  std::string notes_;
  bool has_ray_ = false;
  bool has_witness_ = false;
  bool doubt_dismissed_ = false;
  double aim_record_ = infinity;  // of provisional points
  std::int64_t patience_ = 0;
  std::optional<std::int64_t> provisional_until_;

  Assessment last_;
  Assessment best_;
  Point candidate_;
  Point best_point_;
  Point certificate_;
  Vector witness_;
  Basis basis_;
};

}  // namespace saddle::internal
