// Saddle's derivatives beside the AMPL Solver Library's, on one thread.
//
//     bench_derivatives [FILE.nl...] [--ring=BUSES]
//
// An evaluation is f, ∇f, c, the Jacobian and the Hessian at a new point. --ring times a generated
// model at that size and at ten times it. The exit code is 1 if the two sides disagree.
#include <unistd.h>

#include "io/nl/reader.hpp"
#include "io/recognition.hpp"
#include "nl/asl_problem.hpp"
#include "nl/ring_file.hpp"
#include "saddle/io.hpp"
#include "saddle/model.hpp"
#include "support/arguments.hpp"
#include "support/quantile.hpp"
#include "support/stopwatch.hpp"
#include "support/timed_solve.hpp"

namespace saddle::bench {
namespace {

namespace fs = std::filesystem;

constexpr double agreement = 1e-8;
constexpr int rounds = 11;

struct Values {
  Values(Index n, Index m, Index jacobian_entries, Index hessian_entries)
      : gradient(n), c(m), jacobian(jacobian_entries), hessian(hessian_entries) {}

  double f = 0;
  Vector gradient, c, jacobian, hessian;
};

void evaluate(const NonlinearProgram& p, const Vector& x, const Vector& y, Values& v) {
  const Index nonlinear = y.size() - p.A.rows();
  v.f = p.objective(x);
  p.gradient(x, v.gradient.setZero());
  if (p.constraints) p.constraints(x, v.c.head(nonlinear).setZero());
  v.c.tail(p.A.rows()) = p.A * x;
  if (p.jacobian) p.jacobian(x, v.jacobian.setZero());
  const double sign = p.sense == Sense::maximize ? -1 : 1;
  if (p.hessian) p.hessian(x, sign, y.head(nonlinear), v.hessian.setZero());
}

bool evaluate(AslProblem& p, Vector& x, Vector& y, Values& v) {
  const bool defined = p.objective(x.data(), &v.f) && p.gradient(x.data(), v.gradient.data()) &&
                       p.constraints(x.data(), v.c.data()) &&
                       p.jacobian(x.data(), v.jacobian.data());
  if (defined) p.hessian(1, y.data(), v.hessian.data());
  return defined;
}

Pattern entries_of(const AslProblem::Pattern& pattern) {
  Pattern entries;
  for (std::size_t k = 0; k < pattern.rows.size(); ++k) {
    entries.push_back({pattern.rows[k], pattern.columns[k]});
  }
  return entries;
}

// The two sides order their entries differently, so their matrices are compared through products.
Vector product(const Pattern& pattern, const Vector& values, const Vector& v, Index rows,
               bool symmetric) {
  Vector result = Vector::Zero(rows);
  for (Index k = 0; k < values.size(); ++k) {
    const auto [i, j] = pattern[k];
    result[i] += values[k] * v[j];
    if (symmetric && i != j) result[j] += values[k] * v[i];
  }
  return result;
}

double difference(const NonlinearProgram& p, const Values& ours, const AslProblem& asl,
                  const Values& theirs) {
  const auto apart = [](const Vector& a, const Vector& b) {
    return (a - b).norm() / (1 + b.norm());
  };
  const Index n = p.variables;
  const Index m = p.l.size();
  const Vector v = Vector::LinSpaced(n, 1, static_cast<double>(n)).array().sin();
  Vector Jv = product(p.jacobian_pattern, ours.jacobian, v, m, false);
  Jv.tail(p.A.rows()) += p.A * v;
  const Vector Hv = product(p.hessian_pattern, ours.hessian, v, n, true);
  return std::abs(asl.sign * ours.f - theirs.f) / (1 + std::abs(theirs.f)) +
         apart(asl.sign * ours.gradient, theirs.gradient) +
         apart(Jv, product(entries_of(asl.jacobian_pattern), theirs.jacobian, v, m, false)) +
         apart(Hv, product(entries_of(asl.hessian_pattern), theirs.hessian, v, n, true));
}

// Near the start, within the bounds, and new in each round: the library remembers its last point.
Vector point_of(const NonlinearProgram& p, const Vector& start, int round) {
  const Eigen::ArrayXd wave = Eigen::ArrayXd::LinSpaced(p.variables, round, round + 1e3).sin();
  const Vector inside = start.cwiseMax(p.lb).cwiseMin(p.ub);
  const Eigen::ArrayXd up = (p.ub - inside).cwiseMin(1);
  const Eigen::ArrayXd down = (inside - p.lb).cwiseMin(1);
  return inside.array() + 0.01 * (2 + wave) * (up > down).select(up, -down);
}

struct Figures {
  double read = 0;
  double differentiate = 0;
  double megabytes = 0;
  double evaluate = 0;
  double ratio = 0;
  double difference = 0;
};

// `path` is not compressed.
Figures measure(const std::string& name, const fs::path& path) {
  Figures figures;
  ProblemFile file;
  NonlinearProgram program;
  const double before = reset_peak_megabytes();
  figures.read = seconds_of([&] { file = read_problem(path, {.models = true}); });
  if (!file.model) throw InputError(name + " is not an .nl file");
  figures.differentiate = seconds_of([&] { program = file.model->program(1); });
  figures.megabytes = resident_megabytes("VmHWM:") - before;
  std::optional<AslProblem> asl;
  const double their_setup = seconds_of([&] { asl.emplace(path).analyze_hessian(); });

  const Index n = program.variables;
  const Index m = program.l.size();
  Values ours(n, m, std::ssize(program.jacobian_pattern), std::ssize(program.hessian_pattern));
  Values theirs(n, m, std::ssize(asl->jacobian_pattern.rows),
                std::ssize(asl->hessian_pattern.rows));
  Vector y = Vector::LinSpaced(m, 1, static_cast<double>(m)).array().cos();
  std::vector<double> our_times;
  std::vector<double> their_times;
  bool defined = true;
  for (int round = 0; round < rounds; ++round) {
    Vector x = point_of(program, file.model->start(), round);
    our_times.push_back(seconds_of([&] { evaluate(program, x, y, ours); }));
    their_times.push_back(seconds_of([&] { defined = evaluate(*asl, x, y, theirs) && defined; }));
  }
  if (!defined || !program.hessian) {
    fmt::print("{:24} left out: undefined near its start, or with no Hessian\n", name);
    return {};
  }
  figures.evaluate = quantile(our_times, 0.5);
  figures.ratio = quantile(their_times, 0.5) / figures.evaluate;
  figures.difference = difference(program, ours, *asl, theirs);
  fmt::print("{:24}{:10}{:9.1f}{:14.1f}{:8.1f}{:11.1f}{:10.3f}{:9.3f}{:7.2f}{:12.0e}\n", name, n,
             1e3 * figures.read, 1e3 * figures.differentiate, figures.megabytes, 1e3 * their_setup,
             1e3 * figures.evaluate, 1e3 * quantile(their_times, 0.5), figures.ratio,
             figures.difference);
  return figures;
}

struct ScratchFile {
  ~ScratchFile() { std::remove(path.c_str()); }

  fs::path path = fs::temp_directory_path() / fmt::format("saddle-derivatives-{}.nl", getpid());
};

void measure_growth(int buses, const fs::path& scratch) {
  const auto ring = [&](int size) {
    write_ring(scratch, size);
    return measure(fmt::format("ring of {}", size), scratch);
  };
  const Figures small = ring(buses);
  const Figures large = ring(10 * buses);
  fmt::print(
      "At ten times the size, reading takes {:.1f} times as long, differentiating {:.1f}, an "
      "evaluation {:.1f}, and memory is {:.1f} times as large.\n",
      large.read / small.read, large.differentiate / small.differentiate,
      large.evaluate / small.evaluate, large.megabytes / small.megabytes);
}

int run(Arguments arguments) {
  const double buses = arguments.take_number("--ring", arguments.rest().empty() ? 20'000 : 0);
  if (buses != 0 && (buses < 3 || buses > 1e7)) throw InputError("a ring has 3 to 1e7 buses");
  fmt::print("Times in ms; evaluations are medians. ASL is the AMPL Solver Library.\n");
  fmt::print("{:24}{:>10}{:>9}{:>14}{:>8}{:>11}{:>10}{:>9}{:>7}{:>12}\n", "", "variables", "read",
             "differentiate", "MB", "ASL, both", "evaluate", "ASL", "ratio", "difference");
  const ScratchFile scratch;
  double log_ratios = 0;
  int count = 0;
  int disagreements = 0;
  for (const fs::path path : arguments.rest()) {
    std::ofstream(scratch.path, std::ios::binary)
        << internal::TextInput(path, internal::is_binary_nl).text();
    const Figures figures = measure(path.filename(), scratch.path);
    if (figures.ratio == 0) continue;
    log_ratios += std::log(figures.ratio);
    ++count;
    disagreements += figures.difference <= agreement ? 0 : 1;
  }
  if (count > 0) {
    fmt::print("On {} files Saddle is {:.2f} times as fast in geometric mean; {} disagree.\n",
               count, std::exp(log_ratios / count), disagreements);
  }
  if (buses > 0) measure_growth(static_cast<int>(buses), scratch.path);
  return disagreements > 0 ? 1 : 0;
}

}  // namespace
}  // namespace saddle::bench

int main(int argc, char** argv) {
  return saddle::bench::run_program(argc, argv, saddle::bench::run);
}
