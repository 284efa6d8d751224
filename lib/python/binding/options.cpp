#include "python/binding/conversions.hpp"

namespace saddle::python {
namespace {

void take_fields(Keywords& fields, FactorizationOptions& options) {
  fields.choose("factorizer", options.factorizer,
                {"automatic", "supernodal", "scalar", "cholmod_simplicial", "cholmod_supernodal"});
  fields.choose("ordering", options.ordering, {"automatic", "amd", "nested_dissection", "natural"});
  fields.choose("form", options.form, {"automatic", "full", "condensed"});
}

void take_fields(Keywords& fields, InteriorPointOptions& options) {
  fields.take("max_correctors", options.max_correctors);
}

void take_fields(Keywords& fields, AdmmOptions& options) {
  fields.take("initial_penalty", options.initial_penalty);
  fields.take("adaptive_penalty", options.adaptive_penalty);
  fields.take("relaxation", options.relaxation);
  fields.take("dual_step", options.dual_step);
  fields.take("acceleration_memory", options.acceleration_memory);
}

void take_fields(Keywords& fields, AugmentedLagrangianOptions& options) {
  fields.take("initial_penalty", options.initial_penalty);
  fields.take("penalty_growth", options.penalty_growth);
  fields.take("required_decrease", options.required_decrease);
  fields.choose("inner_solver", options.inner_solver, {"automatic", "newton", "lbfgs"});
}

void take_fields(Keywords& fields, DescentOptions& options) {
  fields.choose("line_search", options.line_search,
                {"automatic", "backtracking", "strong_wolfe", "exact"});
  fields.take("memory", options.memory);
  fields.take("accelerate", options.accelerate);
  fields.take("step", options.step);
  fields.take("batch_size", options.batch_size);
  fields.take("seed", options.seed);
  fields.take("variance_reduction", options.variance_reduction);
}

void take_fields(Keywords& fields, NewtonOptions& options) {
  fields.choose("step", options.step,
                {"automatic", "ldlt", "schur_complement", "augmented_schur", "conjugate_gradient"});
}

void take_fields(Keywords& fields, UzawaOptions& options) {
  fields.take("step", options.step);
  fields.take("strong_convexity", options.strong_convexity);
}

template <class Group>
void take_group(Keywords& keywords, const char* name, Group& group) {
  if (const py::handle values = keywords.take(name)) {
    Keywords fields(values, name);
    take_fields(fields, group);
    fields.finish();
  }
}

}  // namespace

void take_options(Keywords& keywords, Options& options) {
  if (const py::handle method = keywords.take("method")) {
    options.method = parse_method(std::string(py::str(method)));
  }
  if (const py::handle tol = keywords.take("tol")) {
    read(tol, "tol", options.abs_tol);
    options.rel_tol = options.abs_tol;
  }
  keywords.take("abs_tol", options.abs_tol);
  keywords.take("rel_tol", options.rel_tol);
  keywords.take("time_limit", options.time_limit);
  keywords.take("max_iterations", options.max_iterations);
  keywords.take("memory_limit", options.memory_limit);
  keywords.take("threads", options.threads);
  keywords.take("start", options.start);
  keywords.take("warm_start", options.warm_start);
  keywords.take("presolve", options.presolve);
  keywords.take("polish", options.polish);
  take_group(keywords, "factorization", options.factorization);
  take_group(keywords, "interior_point", options.interior_point);
  take_group(keywords, "admm", options.admm);
  take_group(keywords, "newton", options.newton);
  take_group(keywords, "augmented_lagrangian", options.augmented_lagrangian);
  take_group(keywords, "uzawa", options.uzawa);
  take_group(keywords, "descent", options.descent);
}

}  // namespace saddle::python
