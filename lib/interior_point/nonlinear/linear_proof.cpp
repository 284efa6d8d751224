#include "interior_point/nonlinear/linear_proof.hpp"

#include "interior_point/quadratic/quadratic_interior_point.hpp"
#include "optimality/quadratic_verifier.hpp"
#include "smooth/problem_form.hpp"

namespace saddle::internal::barrier {

void seek_linear_proof(const NonlinearProgram& problem, Context& context, Monitor& monitor) {
  if (problem.A.rows() == 0) return;
  context.log("Checking that the linear rows and the bounds can hold together.");
  const QuadraticProgram relaxation = linear_relaxation(problem);
  Context nested(context.nested_options());
  QuadraticVerifier verifier(relaxation);
  Monitor inner(nested, verifier);
  make_quadratic_interior_point(relaxation, nested)->run(nullptr, inner);
  add_work(nested.statistics, context.statistics);
  if (inner.status() != Status::infeasible) return;

  Point proof{.y = Vector::Zero(problem.l.size())};
  proof.y.tail(problem.A.rows()) = inner.result().y;
  monitor.offer_infeasibility(proof);
}

}  // namespace saddle::internal::barrier
