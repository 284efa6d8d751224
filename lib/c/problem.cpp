// The functions of saddle.h that state a problem.
#include <cmath>

#include "c/arguments.hpp"

using namespace saddle;
using namespace saddle::c;

static_assert(SADDLE_CONE_SEMIDEFINITE == static_cast<int>(ConeKind::semidefinite));
static_assert(SADDLE_LOWER == static_cast<int>(Storage::lower));

saddle_solver* saddle_create(int variables) {
  saddle_solver* solver = nullptr;
  guarded([&] {
    if (variables < 0) internal::refuse("variables is {}; it must be 0 or more", variables);
    solver = new saddle_solver(variables);
  });
  return solver;
}

saddle_solver* saddle_read(const char* path) {
  saddle_solver* solver = nullptr;
  guarded([&] {
    solver = new saddle_solver(read_problem(given(path, "path"), {.compact_constraints = true}));
  });
  return solver;
}

void saddle_destroy(saddle_solver* solver) { delete solver; }

saddle_error saddle_set_matrix(saddle_solver* solver, saddle_matrix which, int rows,
                               const int* column_start, const int* row_index,
                               const double* values) {
  return guarded([&] {
    constexpr std::array parts = {&ConeProgram::P, &ConeProgram::A, &ConeProgram::G};
    constexpr std::array updates = {&Update::P, &Update::A, &Update::G};
    const int k = place_of(which, SADDLE_P, SADDLE_G, "saddle_matrix");
    const Index columns = given(solver, "solver")->variables();
    solver->change(parts[k], updates[k], to_matrix(rows, columns, column_start, row_index, values));
  });
}

saddle_error saddle_set_vector(saddle_solver* solver, saddle_vector which, int size,
                               const double* values) {
  return guarded([&] {
    using P = ConeProgram;
    using U = Update;
    constexpr std::array parts = {&P::q, &P::l, &P::u, &P::lb, &P::ub, &P::h};
    constexpr std::array updates = {&U::q, &U::l, &U::u, &U::lb, &U::ub, &U::h};
    const int k = place_of(which, SADDLE_Q, SADDLE_H, "saddle_vector");
    const Index n = given(solver, "solver")->variables();
    if (which == SADDLE_Q && size != n) {
      internal::refuse("q has {} entries, but there are {} variables", size, n);
    }
    solver->change(parts[k], updates[k], to_vector(size, values));
  });
}

saddle_error saddle_set_constant(saddle_solver* solver, double r) {
  return guarded([&] { given(solver, "solver")->change(&ConeProgram::r, &Update::r, r); });
}

saddle_error saddle_set_sense(saddle_solver* solver, saddle_sense sense) {
  return guarded([&] {
    const int k = place_of(sense, SADDLE_MINIMIZE, SADDLE_MAXIMIZE, "saddle_sense");
    given(solver, "solver")->restate().sense = static_cast<Sense>(k);
  });
}

saddle_error saddle_set_storage(saddle_solver* solver, saddle_storage storage) {
  return guarded([&] {
    const int k = place_of(storage, SADDLE_FULL, SADDLE_LOWER, "saddle_storage");
    given(solver, "solver")->restate().P_storage = static_cast<Storage>(k);
  });
}

saddle_error saddle_add_cone(saddle_solver* solver, saddle_cone kind, int size, double exponent) {
  return guarded([&] {
    const int k = place_of(kind, SADDLE_CONE_ZERO, SADDLE_CONE_SEMIDEFINITE, "saddle_cone");
    const Cone cone{static_cast<ConeKind>(k), size, kind == SADDLE_CONE_POWER ? exponent : 0};
    given(solver, "solver")->restate().cones.push_back(cone);
  });
}

saddle_error saddle_add_quadratic_constraint(saddle_solver* solver, const int* column_start,
                                             const int* row_index, const double* values,
                                             const double* q, double u) {
  return guarded([&] {
    const int n = static_cast<int>(given(solver, "solver")->variables());
    const QuadraticConstraint constraint{.P = to_matrix(n, n, column_start, row_index, values),
                                         .q = to_vector(q != nullptr ? n : 0, q),
                                         .u = u};
    solver->restate().quadratic_constraints.push_back(constraint);
  });
}

saddle_error saddle_set_objective_function(saddle_solver* solver, saddle_function objective,
                                           saddle_function gradient, void* data) {
  return guarded([&] {
    given(objective, "objective");
    NonlinearProgram& problem = given(solver, "solver")->restate_functions();
    problem.objective = [=](ConstVectorView x) {
      double value = 0;
      return objective(x.data(), &value, data) == 0 ? value : std::nan("");
    };
    problem.gradient = to_function(gradient, data);
  });
}

saddle_error saddle_set_constraint_function(saddle_solver* solver, saddle_function constraints,
                                            saddle_function jacobian, int entries, const int* rows,
                                            const int* columns, void* data) {
  return guarded([&] {
    given(constraints, "constraints");
    Pattern pattern = to_pattern(entries, rows, columns);
    NonlinearProgram& problem = given(solver, "solver")->restate_functions();
    problem.constraints = to_function(constraints, data);
    problem.jacobian = to_function(jacobian, data);
    problem.jacobian_pattern = std::move(pattern);
  });
}

saddle_error saddle_set_hessian_function(saddle_solver* solver, saddle_hessian_function hessian,
                                         int entries, const int* rows, const int* columns,
                                         void* data) {
  return guarded([&] {
    given(hessian, "hessian");
    Pattern pattern = to_pattern(entries, rows, columns);
    NonlinearProgram& problem = given(solver, "solver")->restate_functions();
    problem.hessian = [=](ConstVectorView x, double sigma, ConstVectorView y, VectorView out) {
      if (hessian(x.data(), sigma, y.data(), out.data(), data) != 0) out.setConstant(std::nan(""));
    };
    problem.hessian_pattern = std::move(pattern);
  });
}
