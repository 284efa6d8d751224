#include "solver/convex/lowered_program.hpp"

#include "presolve/slack_elimination.hpp"

namespace saddle::internal {

bool LoweredProgram::follow_options() {
  if (lowered_ && chordal_ == context_.options().chordal) return false;
  restate(problem_.has_only_rows() ? nullptr : chordal::Decomposition::of(problem_, context_));
  chordal_ = context_.options().chordal;
  return true;
}

void LoweredProgram::fall_back() {
  context_.log("Starting again, with the semidefinite blocks undivided.");
  restate(nullptr);
}

void LoweredProgram::log() const {
  if (cliques_ != nullptr && context_.logging()) context_.log(cliques_->summary());
}

// The steps are replaced only once the new ones are all there, since memory may run out.
void LoweredProgram::restate(std::unique_ptr<chordal::Decomposition> cliques) {
  const chordal::Decomposition* decomposition = cliques.get();
  std::vector<std::unique_ptr<Restatement>> steps;
  if (cliques) {
    steps.push_back(std::move(cliques));
  } else if (!problem_.has_only_rows()) {
    steps.push_back(std::make_unique<Lowering>(problem_));
  }
  if (!steps.empty() && !steps.back()->form().cones.empty()) {
    if (auto slacks = SlackElimination::of(steps.back()->form()))
      steps.push_back(std::move(slacks));
  }
  assign(std::move(steps));
  cliques_ = decomposition;
  lowered_ = true;
}

}  // namespace saddle::internal
