#pragma once

#include <memory>
#include <optional>

#include "saddle/options.hpp"
#include "saddle/result.hpp"
#include "saddle/types.hpp"

namespace saddle {

struct QuadraticProgram;
struct ConeProgram;
struct NonlinearProgram;
struct SplitProblem;
struct ConsensusProblem;
struct SharingProblem;

namespace internal {
class Session;
}

/// Solves a problem once. Malformed input throws InputError; every other ending is a Status.
[[nodiscard]] Result solve(const QuadraticProgram& problem, const Options& options = {});
[[nodiscard]] Result solve(const ConeProgram& problem, const Options& options = {});
[[nodiscard]] Result solve(const NonlinearProgram& problem, const Options& options = {});
[[nodiscard]] Result solve(const SplitProblem& problem, const Options& options = {});
[[nodiscard]] Result solve(const ConsensusProblem& problem, const Options& options = {});
[[nodiscard]] Result solve(const SharingProblem& problem, const Options& options = {});

/// New values for parts of a Solver's problem. An omitted part stays as it is.
struct Update {
  std::optional<SparseMatrix> P{};
  std::optional<Vector> q{};
  std::optional<double> r{};
  std::optional<SparseMatrix> A{};
  std::optional<Vector> l{};
  std::optional<Vector> u{};
  std::optional<Vector> lb{};
  std::optional<Vector> ub{};
  std::optional<SparseMatrix> G{};
  std::optional<Vector> h{};
  std::optional<Vector> c{};  ///< of a SplitProblem
};

/// Solves a problem again and again, keeping its analysis, its factor and its last answer.
///
/// It holds its own copy of the problem. Separate Solvers may run in separate threads.
class Solver {
 public:
  explicit Solver(const QuadraticProgram& problem, const Options& options = {});
  explicit Solver(const ConeProgram& problem, const Options& options = {});
  explicit Solver(const NonlinearProgram& problem, const Options& options = {});
  explicit Solver(const SplitProblem& problem, const Options& options = {});
  explicit Solver(const ConsensusProblem& problem, const Options& options = {});
  explicit Solver(const SharingProblem& problem, const Options& options = {});
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  /// Starts from the last answer, if there is one and `warm_start` is set.
  Result solve();

  /// Starts from the given point. Any part of it may be omitted.
  Result solve(const Point& start);

  /// Changes the problem, through the same validation as a new one. The analysis is kept if the
  /// sparsity patterns and the kinds of bounds are. A refused update changes nothing.
  void update(const Update& update);

  [[nodiscard]] const Options& options() const;

  /// The analysis is kept unless the method or the factorization options change.
  void set_options(const Options& options);

 private:
  std::unique_ptr<internal::Session> session_;
};

}  // namespace saddle
