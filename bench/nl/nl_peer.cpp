// The part of bench/peers that needs the AMPL Solver Library. Nothing of Saddle's takes part.
//
//     bench_nl_peer solve FILE.nl LIBIPOPT TOLERANCE SECONDS     by Ipopt 3.14
//     bench_nl_peer evaluate FILE.nl < x
//
// Each vector is printed on a line that starts with "=".
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <iostream>

#include "nl/asl_problem.hpp"
#include "support/shared_library.hpp"

namespace saddle::bench {
namespace {

using Values = std::vector<double>;

template <class... Number>
void print_vectors(const std::vector<Number>&... vectors) {
  (fmt::print("= {}\n", fmt::join(vectors, " ")), ...);
}

struct IpoptRun {
  AslProblem& problem;
  Values c = Values(problem.l.size());
  int iterations = 0;
};

AslProblem& problem_of(void* run) { return static_cast<IpoptRun*>(run)->problem; }

bool write_pattern(const AslProblem::Pattern& pattern, int* rows, int* columns) {
  std::ranges::copy(pattern.rows, rows);
  std::ranges::copy(pattern.columns, columns);
  return true;
}

// The callbacks of IpStdCInterface.h.
bool objective(int, double* x, bool, double* value, void* run) {
  return problem_of(run).objective(x, value);
}
bool gradient(int, double* x, bool, double* values, void* run) {
  return problem_of(run).gradient(x, values);
}
bool constraints(int, double* x, bool, int, double* values, void* run) {
  return problem_of(run).constraints(x, values);
}
bool jacobian(int, double* x, bool, int, int, int* rows, int* columns, double* values, void* run) {
  if (values == nullptr) return write_pattern(problem_of(run).jacobian_pattern, rows, columns);
  return problem_of(run).jacobian(x, values);
}
bool hessian(int, double* x, bool new_x, double sigma, int, double* y, bool, int, int* rows,
             int* columns, double* values, void* run) {
  AslProblem& problem = problem_of(run);
  if (values == nullptr) return write_pattern(problem.hessian_pattern, rows, columns);
  double f = 0;
  double* c = static_cast<IpoptRun*>(run)->c.data();
  if (new_x && !(problem.objective(x, &f) && problem.constraints(x, c))) return false;
  problem.hessian(sigma, y, values);
  return true;
}
bool count_iteration(int, int number, double, double, double, double, double, double, double,
                     double, int, void* run) {
  static_cast<IpoptRun*>(run)->iterations = number;
  return true;
}

// Prints (return code, iterations, seconds), x, y and z.
void solve(AslProblem& p, const SharedLibrary& library, double tolerance, double time_limit) {
  const auto began = std::chrono::steady_clock::now();
  const auto size = [](const auto& vector) { return static_cast<int>(vector.size()); };
  p.analyze_hessian();
  void* ipopt = library.call<void*>("CreateIpoptProblem", size(p.lb), p.lb.data(), p.ub.data(),
                                    size(p.l), p.l.data(), p.u.data(),
                                    size(p.jacobian_pattern.rows), size(p.hessian_pattern.rows), 0,
                                    objective, constraints, gradient, jacobian, hessian);
  if (ipopt == nullptr) throw std::runtime_error("Ipopt refuses the problem");
  library.call<bool>("AddIpoptNumOption", ipopt, "tol", tolerance);
  library.call<bool>("AddIpoptNumOption", ipopt, "max_wall_time", time_limit);
  library.call<bool>("AddIpoptIntOption", ipopt, "print_level", 0);
  library.call<bool>("SetIntermediateCallback", ipopt, count_iteration);

  IpoptRun run{p};
  Values x = p.start;
  Values y(p.l.size());
  Values lower_z(x.size());
  Values z(x.size());
  double f = 0;
  const int code = library.call<int>("IpoptSolve", ipopt, x.data(), run.c.data(), &f, y.data(),
                                     lower_z.data(), z.data(), static_cast<void*>(&run));
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
  library.call("FreeIpoptProblem", ipopt);
  std::ranges::transform(z, lower_z, z.begin(), std::minus());
  print_vectors(Values{1.0 * code, 1.0 * run.iterations, seconds.count()}, x, y, z);
}

// Prints f, ∇f, c, the Jacobian's triplets and the bounds; or nothing, if they are undefined at x.
void evaluate(AslProblem& p) {
  Values x(p.lb.size());
  for (double& value : x) std::cin >> value;
  Values f(1);
  Values g(x.size());
  Values c(p.l.size());
  Values J(p.jacobian_pattern.rows.size());
  if (std::cin && p.objective(x.data(), f.data()) && p.gradient(x.data(), g.data()) &&
      p.constraints(x.data(), c.data()) && p.jacobian(x.data(), J.data())) {
    print_vectors(f, g, c, p.jacobian_pattern.rows, p.jacobian_pattern.columns, J, p.l, p.u, p.lb,
                  p.ub);
  }
}

void run(const std::vector<std::string>& words) {
  const bool solving = words.size() == 5 && words[0] == "solve";
  if (!solving && !(words.size() == 2 && words[0] == "evaluate")) {
    throw std::runtime_error("usage: solve FILE.nl LIBIPOPT TOLERANCE SECONDS | evaluate FILE.nl");
  }
  AslProblem problem(words[1]);
  if (!solving) return evaluate(problem);
  // Bound deeply, Ipopt calls the BLAS and METIS that came with it.
  solve(problem, SharedLibrary(words[2], RTLD_DEEPBIND), std::stod(words[3]), std::stod(words[4]));
}

}  // namespace
}  // namespace saddle::bench

int main(int argc, char** argv) {
  try {
    saddle::bench::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
}
