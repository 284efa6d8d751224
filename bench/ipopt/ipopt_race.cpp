// Races Saddle against Ipopt on the same callbacks, at the same tolerance and otherwise on
// defaults.
//
//     bench_ipopt_race [--family=NAME] [--threads=N] [--saddle-only] [--log] [--patience=SECONDS]
//                      [VARIABLES...]
//
// Ipopt is stopped after the patience, and its time until then gives a lower bound on the ratio.
#include <IpStdCInterface.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#include "core/context.hpp"
#include "ipopt/families.hpp"
#include "saddle/solver.hpp"
#include "support/arguments.hpp"

namespace saddle::bench {
namespace {

constexpr double asked_tolerance = 1e-7;
constexpr double checked_tolerance = 1e-6;

struct Run {
  Point point;
  bool claimed = false;
  double seconds = 0;
  std::int64_t iterations = 0;
  bool stopped = false;
};

struct IpoptCall {
  const NonlinearProgram& problem;
  double patience;
  internal::Clock::time_point began = internal::Clock::now();
  Run run{};
};

const NonlinearProgram& problem_of(UserDataPtr data) {
  return static_cast<IpoptCall*>(data)->problem;
}
Eigen::Map<Vector> view(double* values, int size) { return {values, size}; }

bool write_pattern(const Pattern& pattern, int* rows, int* columns) {
  for (const auto& [i, j] : pattern) {
    *rows++ = static_cast<int>(i);
    *columns++ = static_cast<int>(j);
  }
  return true;
}

Bool objective(int n, double* x, Bool, double* value, UserDataPtr data) {
  *value = problem_of(data).objective(view(x, n));
  return true;
}
Bool gradient(int n, double* x, Bool, double* values, UserDataPtr data) {
  problem_of(data).gradient(view(x, n), view(values, n).setZero());
  return true;
}
Bool constraints(int n, double* x, Bool, int m, double* values, UserDataPtr data) {
  if (m > 0) problem_of(data).constraints(view(x, n), view(values, m));
  return true;
}
Bool jacobian(int n, double* x, Bool, int m, int count, int* rows, int* columns, double* values,
              UserDataPtr data) {
  if (values == nullptr) return write_pattern(problem_of(data).jacobian_pattern, rows, columns);
  if (m > 0) problem_of(data).jacobian(view(x, n), view(values, count));
  return true;
}
Bool hessian(int n, double* x, Bool, double sigma, int m, double* y, Bool, int count, int* rows,
             int* columns, double* values, UserDataPtr data) {
  if (values == nullptr) return write_pattern(problem_of(data).hessian_pattern, rows, columns);
  problem_of(data).hessian(view(x, n), sigma, view(y, m), view(values, count));
  return true;
}
Bool count_iteration(int, int number, double, double, double, double, double, double, double,
                     double, int, UserDataPtr data) {
  IpoptCall& call = *static_cast<IpoptCall*>(data);
  call.run.iterations = number;
  call.run.stopped = internal::seconds_since(call.began) > call.patience;
  return !call.run.stopped;
}

Run run_ipopt(Instance& instance, double patience, bool log) {
  NonlinearProgram& p = instance.problem;
  const int n = static_cast<int>(p.variables);
  const int m = static_cast<int>(p.l.size());
  IpoptCall call{p, patience};
  Point& point = call.run.point;
  point = {instance.start, Vector::Zero(m), Vector::Zero(n)};
  Vector lower_z(n);

  IpoptProblem ipopt = CreateIpoptProblem(
      n, p.lb.data(), p.ub.data(), m, m > 0 ? p.l.data() : nullptr, m > 0 ? p.u.data() : nullptr,
      static_cast<int>(p.jacobian_pattern.size()), static_cast<int>(p.hessian_pattern.size()), 0,
      objective, constraints, gradient, jacobian, hessian);
  AddIpoptNumOption(ipopt, std::string("tol").data(), asked_tolerance);
  AddIpoptIntOption(ipopt, std::string("print_level").data(), log ? 5 : 0);
  AddIpoptStrOption(ipopt, std::string("sb").data(), std::string("yes").data());
  SetIntermediateCallback(ipopt, count_iteration);
  call.run.claimed = IpoptSolve(ipopt, point.x.data(), nullptr, nullptr, point.y.data(),
                                lower_z.data(), point.z.data(), &call) == Solve_Succeeded;
  call.run.seconds = internal::seconds_since(call.began);
  FreeIpoptProblem(ipopt);
  point.z -= lower_z;
  return call.run;
}

/// The worst KKT residual, each over 1 plus its own terms. It shares no code with either solver.
double kkt_error(const NonlinearProgram& p, const Point& point) {
  const Vector& x = point.x;
  Vector dual = Vector::Zero(x.size());
  Vector c = Vector::Zero(p.l.size());
  Vector J = Vector::Zero(std::ssize(p.jacobian_pattern));
  p.gradient(x, dual);
  if (p.constraints) p.constraints(x, c);
  if (p.jacobian) p.jacobian(x, J);
  Vector dual_terms = dual.cwiseAbs() + point.z.cwiseAbs();
  Vector row_terms = Vector::Zero(c.size());
  dual += point.z;
  for (Index k = 0; k < J.size(); ++k) {
    const auto [i, j] = p.jacobian_pattern[k];
    dual[j] += J[k] * point.y[i];
    dual_terms[j] += std::abs(J[k] * point.y[i]);
    row_terms[i] += std::abs(J[k] * x[j]);
  }
  double worst = 0;
  double gap = 0;
  const auto bounded = [&](double value, double low, double high, double y, double terms) {
    worst = std::max({worst, (low - value) / (1 + terms), (value - high) / (1 + terms)});
    const double bound = y > 0 ? high : low;
    if (std::isinf(bound)) worst = std::max(worst, std::abs(y));
    if (!std::isinf(bound)) gap += y * (bound - value);
  };
  for (Index j = 0; j < x.size(); ++j) {
    bounded(x[j], p.lb[j], p.ub[j], point.z[j], std::abs(x[j]));
    if (p.lb[j] < p.ub[j]) worst = std::max(worst, std::abs(dual[j]) / (1 + dual_terms[j]));
  }
  for (Index i = 0; i < c.size(); ++i) bounded(c[i], p.l[i], p.u[i], point.y[i], row_terms[i]);
  return std::max(std::abs(gap) / (1 + std::abs(p.objective(x))), worst);
}

void print_run(std::string_view solver, const Instance& instance, const Run& run) {
  fmt::print("  {:6} {:8.3f} s {:4} iterations  objective {:<16.10g} KKT error {:.0e}{}\n", solver,
             run.seconds, run.iterations, instance.problem.objective(run.point.x),
             kkt_error(instance.problem, run.point), run.claimed ? "" : "  NOT SOLVED");
  std::fflush(stdout);
}

/// The best of three, where one takes less than a second.
template <class Solve>
Run fastest(const Solve& solve_once, bool repeat) {
  Run best = solve_once();
  for (int count = 1; repeat && count < 3 && best.seconds < 1; ++count) {
    best.seconds = std::min(best.seconds, solve_once().seconds);
  }
  return best;
}

struct Race {
  std::string family;
  int threads = 0;
  bool saddle_only = false;
  bool log = false;
  double patience = infinity;
  std::vector<Index> sizes;

  double log_ratios = 0;
  int both_solved = 0;
  int failures = 0;

  void run(std::string_view name, Instance (*make)(Index)) {
    if (!family.empty() && family != name) return;
    for (const Index size : sizes) {
      Instance instance = make(size);
      fmt::print("{}: {} variables, {} rows\n", name, instance.problem.variables,
                 instance.problem.l.size());
      Options options{.abs_tol = asked_tolerance,
                      .rel_tol = asked_tolerance,
                      .threads = threads,
                      .start = {.x = instance.start}};
      if (log) options.log = [](std::string_view line) { fmt::print("{}\n", line); };
      double reported_at = 0;
      std::vector<double> durations;
      options.on_iteration = [&](const Iteration& iteration) {
        if (iteration.number > 0) durations.push_back(iteration.seconds - reported_at);
        reported_at = iteration.seconds;
        return true;
      };
      Result result;
      const auto run_saddle = [&] {
        result = solve(instance.problem, options);
        return Run{result, result.status == Status::optimal, result.seconds, result.iterations};
      };
      const Run saddle = fastest(run_saddle, !log);
      print_run("Saddle", instance, saddle);
      std::ranges::sort(durations);
      if (!durations.empty()) print_work(result, durations[durations.size() / 2]);
      const bool solved =
          saddle.claimed && kkt_error(instance.problem, saddle.point) <= checked_tolerance;
      failures += solved ? 0 : 1;
      if (saddle_only) continue;

      // Ipopt keeps its time even where its answer misses the check.
      const Run ipopt = fastest([&] { return run_ipopt(instance, patience, log); }, !log);
      print_run("Ipopt", instance, ipopt);
      if (solved && ipopt.stopped) {
        fmt::print("  Saddle is over {:.1f} times as fast\n", ipopt.seconds / saddle.seconds);
      }
      if (!solved || !ipopt.claimed) continue;
      fmt::print("  Saddle is {:.1f} times as fast\n", ipopt.seconds / saddle.seconds);
      log_ratios += std::log(ipopt.seconds / saddle.seconds);
      ++both_solved;
    }
  }

  static void print_work(const Result& result, double each) {
    const Statistics& work = result.statistics;
    fmt::print(
        "         {:.3g} ms a median iteration, {:.3g} operations a factorization: {:.3g} ns "
        "each\n",
        1e3 * each, work.factor_flops, 1e9 * each / work.factor_flops);
    fmt::print("         analysis {:.3f} s, {} factorizations {:.3f} s, {} solves {:.3f} s\n",
               work.analysis_seconds, work.factorizations, work.factor_seconds, work.solves,
               work.solve_seconds);
  }
};

int run(Arguments arguments) {
  Race race{.family = arguments.take("--family").value_or(""),
            .threads = static_cast<int>(arguments.take_number("--threads", 0)),
            .saddle_only = arguments.take("--saddle-only").has_value(),
            .log = arguments.take("--log").has_value(),
            .patience = arguments.take_number("--patience", infinity),
            .sizes = {}};
  for (const std::string& word : arguments.rest()) {
    const double size = std::atof(word.c_str());
    if (!(size >= 100 && size <= 1e8)) {
      throw InputError(fmt::format("'{}' is neither an option nor a size from 100 to 1e8", word));
    }
    race.sizes.push_back(std::lround(size));
  }
  if (race.sizes.empty()) race.sizes = {10'000, 100'000, 1'000'000};
  race.run("chain", chained_rosenbrock);
  race.run("oscillator", oscillator_control);
  race.run("elliptic", elliptic_control);
  race.run("surface", minimal_surface);
  if (race.both_solved > 0) {
    fmt::print("On the {} that both solve, Saddle is {:.1f} times as fast in geometric mean\n",
               race.both_solved, std::exp(race.log_ratios / race.both_solved));
  }
  return race.failures > 0 ? 1 : 0;
}

}  // namespace
}  // namespace saddle::bench

int main(int argc, char** argv) {
  return saddle::bench::run_program(argc, argv, saddle::bench::run);
}
