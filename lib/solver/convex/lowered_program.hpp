#pragma once

#include "presolve/chordal/decomposition.hpp"

namespace saddle::internal {

/// The restatements that take a caller's program to the ConicForm of a Road. The program and the
/// context outlive it.
class LoweredProgram final : public Restatements {
 public:
  LoweredProgram(const ConvexProgram& problem, const Context& context)
      : Restatements(problem.qp), problem_(problem), context_(context) {}

  /// Lowers the program as the options say, unless that is done. Returns whether the form is new.
  bool follow_options();

  /// Whether there is a chordal decomposition that should be given up after a stall.
  [[nodiscard]] bool has_fallback() const { return cliques_ != nullptr && cliques_->is_optional(); }

  /// Does so, which makes a new form.
  void fall_back();

  void log() const;

 private:
  void restate(std::unique_ptr<chordal::Decomposition> cliques);

  const ConvexProgram& problem_;
  const Context& context_;
  bool lowered_ = false;
  std::optional<bool> chordal_;  // the option, as it was then
  const chordal::Decomposition* cliques_ = nullptr;
};

}  // namespace saddle::internal
