#pragma once

#include <optional>

#include "saddle/io.hpp"
#include "saddle/nonlinear_program.hpp"
#include "saddle/solver.hpp"

namespace saddle::c {

/// A problem that is stated piece by piece, and may change between solves. Changes to numbers reach
/// the Solver as one Update; any other change makes a new Solver.
class Model {
 public:
  explicit Model(Index variables);
  explicit Model(ProblemFile file);

  [[nodiscard]] Index variables() const { return variables_; }

  template <class Value>
  void change(Value ConeProgram::*part, std::optional<Value> Update::*update, Value value) {
    if (solver_) (pending_ ? *pending_ : pending_.emplace()).*update = value;
    program_.*part = std::move(value);
  }

  /// For changes that no Update can make.
  ConeProgram& restate();
  NonlinearProgram& restate_functions();

  Options& change_options();
  Point& next_start();

  void solve();
  [[nodiscard]] const std::optional<Result>& result() const { return result_; }
  void write_solution(const std::filesystem::path& path) const;

 private:
  [[nodiscard]] Solver new_solver() const;
  [[nodiscard]] NonlinearProgram nonlinear_program() const;
  void bring_solver_up_to_date();

  Index variables_;
  ConeProgram program_;
  std::optional<NonlinearProgram> functions_;
  ProblemFile source_;                      ///< with only the names of its problem
  std::pair<Index, Index> source_shape_{};  ///< its terms fit only while A and G keep these rows
  Options options_;
  bool options_changed_ = false;
  std::optional<Point> start_;
  std::optional<Update> pending_;
  std::optional<Solver> solver_;
  std::optional<Result> result_;
};

}  // namespace saddle::c
