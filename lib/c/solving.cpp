// The functions of saddle.h that set options, solve, and read the answer.
#include <algorithm>
#include <cmath>

#include "c/arguments.hpp"
#include "saddle/version.hpp"
#include "solver/option_table.hpp"

using namespace saddle;
using namespace saddle::c;

namespace {

static_assert(SADDLE_OUT_OF_MEMORY == static_cast<int>(Status::out_of_memory));

constexpr std::array parts_of_point = {&Point::x, &Point::y, &Point::z, &Point::w, &Point::v};

bool is_solved(const saddle_solver* solver) { return solver != nullptr && solver->result(); }

const Result& answer_of(const saddle_solver* solver) {
  if (!given(solver, "solver")->result()) internal::refuse("there is no answer; call saddle_solve");
  return *solver->result();
}

double statistic(const Result& result, std::string_view name) {
  const std::pair<std::string_view, double> table[] = {
      {"iterations", result.iterations},
      {"seconds", result.seconds},
      {"primal_residual", result.residuals.primal},
      {"dual_residual", result.residuals.dual},
      {"gap", result.residuals.gap},
      {"analyses", result.statistics.analyses},
      {"factorizations", result.statistics.factorizations}};
  for (const auto& [known, value] : table) {
    if (known == name) return value;
  }
  internal::refuse("there is no statistic '{}'; saddle.h lists them", name);
}

}  // namespace

const char* saddle_version() { return version().data(); }

const char* saddle_last_error() { return last_failure(); }

const char* saddle_status_name(saddle_status status) {
  return status == SADDLE_UNSOLVED ? "unsolved" : to_string(static_cast<Status>(status)).data();
}

saddle_error saddle_set_option(saddle_solver* solver, const char* name, const char* value) {
  return guarded([&] {
    set_option(given(solver, "solver")->change_options(), given(name, "name"),
               given(value, "value"));
  });
}

saddle_error saddle_set_number_option(saddle_solver* solver, const char* name, double value) {
  return guarded([&] {
    const internal::NamedOption& option = internal::option_named(given(name, "name"));
    if (option.set(given(solver, "solver")->change_options(), value)) return;
    internal::refuse("{} takes {}, not {}", option.name, option.form(), value);
  });
}

saddle_error saddle_set_start(saddle_solver* solver, saddle_point_part which, int size,
                              const double* values) {
  return guarded([&] {
    const int k = place_of(which, SADDLE_X, SADDLE_V, "part of a start");
    given(solver, "solver")->next_start().*parts_of_point[k] = to_vector(size, values);
  });
}

saddle_error saddle_set_log(saddle_solver* solver, void (*log)(const char* line, void* data),
                            void* data) {
  return guarded([&] {
    auto& sink = given(solver, "solver")->change_options().log = nullptr;
    if (log != nullptr) sink = [=](std::string_view line) { log(std::string(line).c_str(), data); };
  });
}

saddle_error saddle_set_iteration_callback(saddle_solver* solver,
                                           int (*callback)(int iteration, double objective,
                                                           void* data),
                                           void* data) {
  return guarded([&] {
    auto& hook = given(solver, "solver")->change_options().on_iteration = nullptr;
    if (callback == nullptr) return;
    hook = [=](const Iteration& now) {
      return callback(static_cast<int>(now.number), now.objective, data) == 0;
    };
  });
}

saddle_error saddle_solve(saddle_solver* solver) {
  return guarded([&] { given(solver, "solver")->solve(); });
}

saddle_status saddle_get_status(const saddle_solver* solver) {
  return is_solved(solver) ? static_cast<saddle_status>(solver->result()->status) : SADDLE_UNSOLVED;
}

const char* saddle_get_message(const saddle_solver* solver) {
  return is_solved(solver) ? solver->result()->message.c_str() : "";
}

double saddle_get_objective(const saddle_solver* solver) {
  return is_solved(solver) ? solver->result()->objective : std::nan("");
}

int saddle_get_answer(const saddle_solver* solver, saddle_point_part which, int capacity,
                      double* out) {
  int size = 0;
  const saddle_error error = guarded([&] {
    const int k = place_of(which, SADDLE_X, SADDLE_FEASIBLE_X, "saddle_point_part");
    const Result& result = answer_of(solver);
    const Vector& part = which == SADDLE_FEASIBLE_X ? result.feasible_x : result.*parts_of_point[k];
    size = static_cast<int>(part.size());
    if (capacity > 0) std::copy_n(part.data(), std::min(size, capacity), given(out, "out"));
  });
  return error == SADDLE_OK ? size : error;
}

saddle_error saddle_get_statistic(const saddle_solver* solver, const char* name, double* out) {
  return guarded([&] { *given(out, "out") = statistic(answer_of(solver), given(name, "name")); });
}

saddle_error saddle_write_solution(const saddle_solver* solver, const char* path) {
  return guarded([&] { given(solver, "solver")->write_solution(given(path, "path")); });
}
