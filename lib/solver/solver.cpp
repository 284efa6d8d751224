#include "saddle/solver.hpp"

#include "solver/session.hpp"

namespace saddle {

Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

Result Solver::solve() { return session_->solve(); }
Result Solver::solve(const Point& start) { return session_->solve(&start); }
void Solver::update(const Update& update) { session_->update(update); }
const Options& Solver::options() const { return session_->options(); }
void Solver::set_options(const Options& options) { session_->set_options(options); }

}  // namespace saddle
