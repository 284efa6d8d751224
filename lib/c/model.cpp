#include "c/model.hpp"

#include "core/error.hpp"

namespace saddle::c {
namespace {

/// What a ConeProgram and a QuadraticProgram have in common.
template <class To, class From>
To with_shared_parts(const From& p) {
  return {.P = p.P,
          .q = p.q,
          .r = p.r,
          .A = p.A,
          .l = p.l,
          .u = p.u,
          .lb = p.lb,
          .ub = p.ub,
          .sense = p.sense,
          .P_storage = p.P_storage,
          .names = p.names};
}

bool has_cones(const ConeProgram& p) {
  return !p.cones.empty() || !p.quadratic_constraints.empty() || p.G.rows() > 0 || p.h.size() > 0;
}

}  // namespace

Model::Model(Index variables) : variables_(variables), program_{.q = Vector::Zero(variables)} {}

Model::Model(ProblemFile file) : source_(std::move(file)) {
  const auto* qp = std::get_if<QuadraticProgram>(&source_.problem);
  program_ = qp ? with_shared_parts<ConeProgram>(*qp) : std::get<ConeProgram>(source_.problem);
  variables_ = program_.q.size();
  source_shape_ = {program_.A.rows(), program_.G.rows()};
  source_.problem = QuadraticProgram{.names = program_.names};
}

ConeProgram& Model::restate() {
  solver_.reset();
  return program_;
}

NonlinearProgram& Model::restate_functions() {
  solver_.reset();
  if (!functions_) functions_ = NonlinearProgram{.variables = variables_};
  return *functions_;
}

Options& Model::change_options() {
  options_changed_ = true;
  return options_;
}

Point& Model::next_start() { return start_ ? *start_ : start_.emplace(); }

NonlinearProgram Model::nonlinear_program() const {
  if (has_cones(program_) || program_.P.nonZeros() > 0 || program_.r != 0 ||
      !program_.q.isZero(0)) {
    internal::refuse("a problem with callbacks has no P, q, r, cones or quadratic constraints");
  }
  NonlinearProgram problem = *functions_;
  problem.A = program_.A;
  problem.l = program_.l;
  problem.u = program_.u;
  problem.lb = program_.lb;
  problem.ub = program_.ub;
  problem.sense = program_.sense;
  return problem;
}

Solver Model::new_solver() const {
  if (functions_) return Solver(nonlinear_program(), options_);
  if (has_cones(program_)) return Solver(program_, options_);
  return Solver(with_shared_parts<QuadraticProgram>(program_), options_);
}

// Changes that a Solver refuses may still make a sound problem, of another shape.
void Model::bring_solver_up_to_date() {
  try {
    if (solver_ && pending_) solver_->update(*pending_);
    if (solver_ && options_changed_) solver_->set_options(options_);
  } catch (const InputError&) {
    solver_ = new_solver();
  }
  if (!solver_) solver_ = new_solver();
  pending_.reset();
  options_changed_ = false;
}

void Model::solve() {
  result_.reset();
  bring_solver_up_to_date();
  const std::optional<Point> start = std::exchange(start_, std::nullopt);
  result_ = start ? solver_->solve(*start) : solver_->solve();
}

void Model::write_solution(const std::filesystem::path& path) const {
  if (!result_) internal::refuse("there is no answer to write; call saddle_solve first");
  if (source_shape_ == std::pair(result_->y.size(), result_->w.size())) {
    return saddle::write_solution(path, source_, *result_);
  }
  saddle::write_solution(path, {}, *result_);
}

}  // namespace saddle::c
