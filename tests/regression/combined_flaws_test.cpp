// Problems with several flaws at once, in units that span twelve orders of magnitude. Their data is
// whole numbers times powers of two, so the planted truth is exact.
#include <doctest/doctest.h>

#include <saddle/saddle.hpp>

#include "regression/awkward.hpp"

namespace saddle::testing {
namespace combined {

using namespace awkward;

struct Flaws {
  explicit Flaws(int bits)
      : contradiction(bits & 1),
        ray(bits & 2),
        far_bounds(bits & 4),
        units(bits & 8),
        tiny_costs(bits & 16),
        constant(bits & 32) {}

  bool contradiction, ray, far_bounds, units, tiny_costs, constant;
};

class Instance {
 public:
  explicit Instance(int seed) : flaws_(seed), random_(seed) {
    plant_optimum();
    if (flaws_.ray) add_ray();
    if (flaws_.contradiction) add_contradiction();
    if (flaws_.far_bounds) add_far_bounds();
    plain_ = problem;
    change_units();
  }

  [[nodiscard]] Status truth() const {
    return flaws_.contradiction               ? Status::infeasible
           : flaws_.ray && !flaws_.far_bounds ? Status::unbounded
                                              : Status::optimal;
  }

  void check(Entrant& entrant, const Result& result, double tolerance) const {
    if (!entrant.has_verdict(result, truth())) return;
    if (result.status == Status::unbounded)
      CHECK(violation(result.feasible_x.cwiseProduct(columns_)) < 1e-5);
    if (result.status != Status::optimal || truth() != Status::optimal) return;
    const Vector x = result.x.cwiseProduct(columns_);
    if (flaws_.ray) {
      CHECK(x.maxCoeff() == doctest::Approx(plain_.ub[0]).epsilon(tolerance));
      return;
    }
    CHECK(std::abs(cost(x) - cost(optimum_)) <=
          tolerance * (1 + plain_.q.cwiseAbs().dot(optimum_)));
    if (definite_) CHECK((x - optimum_).lpNorm<Eigen::Infinity>() <= 30 * std::sqrt(tolerance));
  }

  QuadraticProgram problem;

 private:
  Matrix whole(Index rows, Index columns, double size) {
    return (size * random_.dense(rows, columns)).array().round();
  }
  [[nodiscard]] double cost(const Vector& x) const { return x.dot(plain_.P * x / 2 + plain_.q); }
  [[nodiscard]] double violation(const Vector& x) const {
    const double worst =
        std::max((plain_.A * x - plain_.u).maxCoeff(), (plain_.l - plain_.A * x).maxCoeff());
    return worst / (1 + std::min(plain_.A.cwiseAbs().sum() * x.maxCoeff(), 1e5));
  }

  void plant_optimum() {
    const Index n = 2 + random_.below(10), m = 2 + random_.below(10);
    const Matrix A = whole(m, n, 3), root = whole(random_.chance(0.5) ? 0 : n, n, 2);
    definite_ = root.rows() > 0 && random_.chance(0.5);
    const Matrix P = root.transpose() * root + Matrix::Identity(n, n) * (definite_ ? 1 : 0);
    optimum_ = whole(n, 1, 6).cwiseMax(0);
    const Vector y = whole(m, 1, 3), activity = A * optimum_;
    const Vector pressure = (optimum_.array() == 0).select(whole(n, 1, 3).cwiseAbs(), 0);
    problem = {.P = P.sparseView(),
               .q = pressure - P * optimum_ - A.transpose() * y,
               .A = A.sparseView(),
               .l = (y.array() < 0).select(activity, Vector::Constant(m, -infinity)),
               .u = activity + (y.array() == 0).cast<double>().matrix(),
               .lb = Vector::Zero(n),
               .ub = Vector::Constant(n, infinity)};
  }

  void add_ray() {
    const Vector first = whole(problem.l.size(), 1, 3), second = whole(problem.l.size(), 1, 3);
    add_column(problem, first, 40);
    add_column(problem, second, 50);
    add_column(problem, -first - second, -91);
  }

  void add_contradiction() {
    Vector weights = whole(problem.l.size(), 1, 2).cwiseAbs();
    weights[0] += 1;
    add_row(problem, problem.A.transpose() * weights, weights.dot(problem.u) + 0.5, infinity);
  }

  void add_far_bounds() {
    problem.ub.setConstant(std::pow(10, 7 + random_.below(flaws_.ray ? 6 : 9)));
  }

  void change_units() {
    const auto units = [&](Index size, double bits) -> Vector {
      return Eigen::pow(2, whole(size, 1, flaws_.units ? bits : 0).array());
    };
    columns_ = units(problem.q.size(), 10);
    rescale(problem, units(problem.l.size(), 20), columns_);
    const double unit = flaws_.tiny_costs ? 0x1p-30 : 1;
    problem.P *= unit;
    problem.q *= unit;
    problem.r = flaws_.constant ? 1e12 : 0;
  }

  Flaws flaws_;
  Random random_;
  QuadraticProgram plain_;  // before the change of units
  Vector optimum_, columns_;
  bool definite_ = false;
};

TEST_CASE("no method gives a false verdict where flaws combine, and each misses few") {
  const int count = problem_count(640);
  const Options methods[] = {{},
                             {.presolve = false},
                             {.method = Method::augmented_lagrangian, .max_iterations = 2000},
                             {.method = Method::admm, .max_iterations = 2000},
                             {.method = Method::pdhg, .max_iterations = 20000},
                             {.interior_point = {.start_steps = 60}}};
  std::vector<Entrant> entrants{
      {"default", 0.005}, {"no presolve", 0.01}, {"augmented Lagrangian", 0.05},
      {"ADMM", 0.25},     {"PDHG", 0.25},        {"head start", 0.005}};
  for (int seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    const Instance instance(seed);
    for (std::size_t k = 0; k < entrants.size(); ++k) {
      INFO(entrants[k].name);
      instance.check(
          entrants[k], solve(instance.problem, methods[k]),
          methods[k].method == Method::admm || methods[k].method == Method::pdhg ? 1e-2 : 1e-5);
    }
  }
  report(count, entrants);
}

}  // namespace combined
}  // namespace saddle::testing
