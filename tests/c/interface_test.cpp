#include <doctest/doctest.h>

#include <cmath>
#include <memory>
#include <vector>

#include "saddle/saddle.h"
#include "support/files.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;
using Handle = std::unique_ptr<saddle_solver, decltype(&saddle_destroy)>;
using Numbers = std::vector<double>;
using Indices = std::vector<int>;

Handle created(int variables) { return {saddle_create(variables), saddle_destroy}; }

void set(const Handle& s, saddle_vector which, const Numbers& values) {
  REQUIRE(saddle_set_vector(s.get(), which, values.size(), values.data()) == SADDLE_OK);
}

saddle_error set(const Handle& s, saddle_matrix which, int rows, const Indices& start,
                 const Indices& row, const Numbers& values) {
  return saddle_set_matrix(s.get(), which, rows, start.data(), row.data(), values.data());
}

Numbers answer(const Handle& s, saddle_point_part which) {
  Numbers part(saddle_get_answer(s.get(), which, 0, nullptr));
  saddle_get_answer(s.get(), which, part.size(), part.data());
  return part;
}

double optimum(const Handle& s) {
  CHECK_MESSAGE(saddle_solve(s.get()) == SADDLE_OK, std::string(saddle_last_error()));
  CHECK(saddle_get_status(s.get()) == SADDLE_OPTIMAL);
  return saddle_get_objective(s.get());
}

void check_input_error(int code, const char* cause) {
  CHECK(code == SADDLE_ERROR_INPUT);
  CHECK(saddle_last_error() == doctest::Contains(cause));
}

/// Maximize 3a + 2b with a + 2b ≤ 8, 0 ≤ a ≤ 2 and b ≥ 0.
Handle small_lp() {
  Handle s = created(2);
  saddle_set_sense(s.get(), SADDLE_MAXIMIZE);
  set(s, SADDLE_Q, {3, 2});
  set(s, SADDLE_A, 1, {0, 1, 3}, {0, 0, 0}, {1, 0.5, 1.5});
  set(s, SADDLE_U, {8});
  set(s, SADDLE_LB, {0, 0});
  set(s, SADDLE_UB, {2, 1e20});
  return s;
}

TEST_CASE("C: an LP is solved, updated, reshaped, and shown to be infeasible") {
  const Handle s = small_lp();
  CHECK(saddle_get_status(s.get()) == SADDLE_UNSOLVED);
  CHECK(optimum(s) == Approx(12));
  CHECK(answer(s, SADDLE_Y)[0] == Approx(1));
  CHECK(answer(s, SADDLE_Z)[0] == Approx(2));
  for (const double limit : {10, 14}) {
    set(s, SADDLE_U, {limit});
    CHECK(optimum(s) == Approx(limit + 4));
  }
  double analyses = -1;
  saddle_get_statistic(s.get(), "analyses", &analyses);
  CHECK(analyses == 0);

  set(s, SADDLE_A, 2, {0, 1, 3}, {0, 1, 0}, {1, 1, 2});
  set(s, SADDLE_U, {8, 1});
  saddle_set_constant(s.get(), 0.5);
  CHECK(optimum(s) == Approx(8.5));
  set(s, SADDLE_U, {-1, 1});
  CHECK(saddle_solve(s.get()) == SADDLE_OK);
  CHECK(saddle_status_name(saddle_get_status(s.get())) == std::string("infeasible"));
}

TEST_CASE("C: cones and quadratic constraints") {
  const Handle s = created(2);
  set(s, SADDLE_Q, {3, 4});
  set(s, SADDLE_G, 3, {0, 1, 2}, {1, 2}, {1, 1});
  set(s, SADDLE_H, {2, 0, 0});
  saddle_add_cone(s.get(), SADDLE_CONE_SECOND_ORDER, 3, 0);
  CHECK(optimum(s) == Approx(-10));
  CHECK(answer(s, SADDLE_W)[0] == Approx(5));
  const Indices start{0, 1, 2}, row{0, 1};
  saddle_add_quadratic_constraint(s.get(), start.data(), row.data(), Numbers{2, 2}.data(), nullptr,
                                  1);
  CHECK(optimum(s) == Approx(-5));
  CHECK(answer(s, SADDLE_V)[0] == Approx(2.5).epsilon(1e-4));
}

TEST_CASE("C: a nonlinear program, whose objective fails outside its domain") {
  // Minimize −log a − 4 log b with a² + b² ≤ 5: the answer is (1, 2).
  const Handle s = created(2);
  saddle_set_objective_function(
      s.get(),
      [](const double* x, double* f, void*) {
        *f = -std::log(x[0]) - 4 * std::log(x[1]);
        return x[0] > 0 && x[1] > 0 ? 0 : 1;
      },
      [](const double* x, double* g, void*) { return g[0] = -1 / x[0], g[1] = -4 / x[1], 0; },
      nullptr);
  const Indices zeros{0, 0}, both{0, 1};
  saddle_set_constraint_function(
      s.get(), [](const double* x, double* c, void*) { return *c = x[0] * x[0] + x[1] * x[1], 0; },
      [](const double* x, double* J, void*) { return J[0] = 2 * x[0], J[1] = 2 * x[1], 0; }, 2,
      zeros.data(), both.data(), nullptr);
  int calls = 0;
  saddle_set_hessian_function(
      s.get(),
      [](const double* x, double sigma, const double* y, double* H, void* count) {
        H[0] = sigma / (x[0] * x[0]) + 2 * y[0];
        H[1] = 4 * sigma / (x[1] * x[1]) + 2 * y[0];
        return ++*static_cast<int*>(count), 0;
      },
      2, both.data(), both.data(), &calls);
  set(s, SADDLE_U, {5});
  saddle_set_start(s.get(), SADDLE_X, 2, Numbers{3, 0.1}.data());
  CHECK(optimum(s) == Approx(-4 * std::log(2.0)));
  CHECK(calls > 0);
  set(s, SADDLE_U, {20});
  CHECK(optimum(s) == Approx(-9 * std::log(2.0)));
}

TEST_CASE("C: options, the log and the iteration callback") {
  const Handle s = small_lp();
  std::string log;
  saddle_set_log(
      s.get(), [](const char* line, void* all) { *static_cast<std::string*>(all) += line; }, &log);
  CHECK(saddle_set_option(s.get(), "method", "admm") == SADDLE_OK);
  CHECK(saddle_set_option(s.get(), "presolve", "off") == SADDLE_OK);
  CHECK(saddle_set_number_option(s.get(), "max_iterations", 2) == SADDLE_OK);
  CHECK(saddle_set_option(s.get(), "polish", "no") == SADDLE_OK);
  saddle_solve(s.get());
  CHECK(saddle_get_status(s.get()) == SADDLE_ITERATION_LIMIT);
  CHECK_FALSE(log.empty());
  saddle_set_iteration_callback(
      s.get(), [](int, double, void*) { return 1; }, nullptr);
  saddle_solve(s.get());
  CHECK(saddle_get_status(s.get()) == SADDLE_CANCELLED);
}

TEST_CASE("C: files") {
  const TemporaryFolder folder;
  const Handle s(saddle_read(folder.write("p.lp", "min\n 2 x\nst\n c: x >= 3\nend").c_str()),
                 saddle_destroy);
  CHECK(optimum(s) == Approx(6));
  CHECK(saddle_write_solution(s.get(), (folder / "s.json").c_str()) == SADDLE_OK);
  CHECK(contents(folder / "s.json").find(R"("variable_names": ["x"])") != std::string::npos);
  CHECK(saddle_write_solution(s.get(), (folder / "no/s.json").c_str()) == SADDLE_ERROR_FILE);
  CHECK(saddle_read("absent.mps") == nullptr);
  CHECK(saddle_last_error() == doctest::Contains("absent.mps"));
}

TEST_CASE("C: a mistake is a code and a message, and loses nothing") {
  const Handle s = small_lp();
  check_input_error(saddle_solve(nullptr), "solver is NULL");
  check_input_error(saddle_get_answer(s.get(), SADDLE_X, 0, nullptr), "no answer");
  check_input_error(set(s, SADDLE_A, 1, {1, 2, 3}, {0, 0, 0}, {1, 2, 3}), "count from 0");
  check_input_error(set(s, SADDLE_A, 1, {0, 2, 1}, {0, 0}, {1, 2}), "column_start[2]");
  check_input_error(set(s, SADDLE_A, 1, {0, 1, 2}, {0, 1}, {1, 2}), "row_index[1] is 1");
  check_input_error(saddle_set_vector(s.get(), SADDLE_L, 1, nullptr), "values is NULL");
  check_input_error(saddle_set_option(s.get(), "tolerance", "1"), "abs_tol");
  check_input_error(saddle_set_option(s.get(), "method", "fast"), "interior-point");
  check_input_error(saddle_set_number_option(s.get(), "threads", 1.5), "whole number");
  CHECK(optimum(s) == Approx(12));
  set(s, SADDLE_U, {std::nan("")});
  check_input_error(saddle_solve(s.get()), "u[0]");
  CHECK(saddle_get_status(s.get()) == SADDLE_UNSOLVED);
  set(s, SADDLE_U, {4});
  CHECK(optimum(s) == Approx(8));
}

TEST_CASE("a basis is given, and taken as a start") {
  const Handle s = small_lp();
  Indices columns(2), rows(1);
  check_input_error(saddle_get_basis(s.get(), 2, columns.data(), 1, rows.data()), "no basis");
  saddle_set_option(s.get(), "crossover", "true");
  CHECK(optimum(s) == 12);
  REQUIRE(saddle_get_basis(s.get(), 2, columns.data(), 1, rows.data()) == SADDLE_OK);
  CHECK(columns == Indices{SADDLE_AT_UPPER, SADDLE_BASIC});
  CHECK(rows == Indices{SADDLE_AT_UPPER});
  check_input_error(saddle_get_basis(s.get(), 1, columns.data(), 1, rows.data()), "2 columns");

  const Handle next = small_lp();
  REQUIRE(saddle_set_basis(next.get(), 2, columns.data(), 1, rows.data()) == SADDLE_OK);
  CHECK(optimum(next) == 12);
  double iterations = -1;
  saddle_get_statistic(next.get(), "iterations", &iterations);
  CHECK(iterations == 0);
  rows[0] = 7;
  check_input_error(saddle_set_basis(next.get(), 2, columns.data(), 1, rows.data()),
                    "saddle_basis_status");
}

}  // namespace
}  // namespace saddle::testing
