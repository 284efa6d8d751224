// Every method for each kind of problem, against planted answers and so against one another.
#include "cones/planted.hpp"
#include "regression/awkward.hpp"

namespace saddle::testing::awkward {
namespace {

Options tight_admm() {
  return {.method = Method::admm, .abs_tol = 1e-7, .rel_tol = 1e-7, .max_iterations = 2000};
}

TEST_CASE("no method gives a false verdict on awkward QPs, and the default misses none") {
  const int count = problem_count(300);
  const Options methods[] = {{},
                             {.presolve = false},
                             {.method = Method::augmented_lagrangian},
                             tight_admm(),
                             {.interior_point = {.start_steps = 60}}};
  std::vector<Entrant> entrants{{"default", 0},
                                {"no presolve", 0.01},
                                {"augmented Lagrangian", 0.01},
                                {"ADMM", 0.05},
                                {"head start", 0}};
  for (int seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    Draw draw(seed);
    PlantedProgram planted = draw.program();
    if (draw.badly_scaled) scale_badly(draw.random, planted.problem);
    for (std::size_t k = 0; k < entrants.size(); ++k) {
      entrants[k].judge(solve(planted.problem, methods[k]), draw.truth, planted.objective);
    }
  }
  report(count, entrants);
}

// A few cones of any kind, on the planted variables only, so that a planted ray stays one.
PlantedCones with_cones(Draw& draw, PlantedProgram base) {
  const std::vector<Cone> kinds = every_cone();
  std::vector<Cone> cones;
  Index size = 0;
  for (Index left = 1 + draw.random.below(4); left > 0; --left) {
    size += cones.emplace_back(kinds[draw.random.below(std::ssize(kinds))]).size;
  }
  SparseMatrix G = draw.random.sparse(size, base.optimum.x.size(), 3);
  G.conservativeResize(size, base.problem.q.size());
  base.optimum.x.conservativeResizeLike(Vector::Zero(G.cols()));
  return plant_cones(draw.random, base, G, cones);
}

TEST_CASE("no method gives a false verdict on awkward cone programs") {
  const int count = problem_count(120);
  std::vector<Entrant> entrants{{"interior point", 0.02}, {"ADMM", 0.35}};
  for (int seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    Draw draw(seed);
    PlantedCones planted = with_cones(draw, draw.program());
    ConeProgram& problem = planted.problem;
    if (draw.badly_scaled) problem.G = problem.G * scale_badly(draw.random, problem).asDiagonal();
    entrants[0].judge(solve(problem), draw.truth, planted.objective);
    entrants[1].judge(solve(problem, tight_admm()), draw.truth, planted.objective);
  }
  report(count, entrants);
}

// Adds a convex nonlinear row, Σ log cosh(wⱼ(xⱼ − cⱼ)) ≤ u, that holds at the planted optimum: with
// room, or with a multiplier. So every KKT point is still a minimum of the known value.
struct CurvedProgram {
  CurvedProgram(Draw& draw, const PlantedProgram& base)
      : qp(base.problem), objective(base.objective) {
    const Index n = qp.q.size();
    const Index curved = base.optimum.x.size();
    Vector x = base.optimum.x;
    x.conservativeResizeLike(Vector::Zero(n));
    center = x + draw.random.vector(n);
    weights = Vector::Zero(n);
    weights.head(curved) = draw.random.vector(curved, 0.5, 2);
    const bool active = draw.random.chance(0.7);
    limit = row(x) + (active ? 0 : 1);
    const Vector pull = (active ? draw.random.uniform(0.1, 2) : 0) * slope(x);
    qp.q -= pull;
    objective -= pull.dot(x);
    if (!draw.badly_scaled) return;
    const Vector columns = scale_badly(draw.random, qp);
    center.array() /= columns.array();
    weights.array() *= columns.array();
  }

  [[nodiscard]] Eigen::ArrayXd argument(ConstVectorView x) const {
    return weights.cwiseProduct(x - center);
  }
  [[nodiscard]] double row(ConstVectorView x) const {
    const Eigen::ArrayXd size = argument(x).abs();
    return (size + (-2 * size).exp().log1p() - std::log(2.0)).sum();
  }
  [[nodiscard]] Vector slope(ConstVectorView x) const {
    return weights.array() * argument(x).tanh();
  }

  [[nodiscard]] NonlinearProgram program(bool with_hessian) const {
    const Index m = qp.l.size();
    NonlinearProgram problem{
        .variables = qp.q.size(),
        .objective = [this](ConstVectorView x) { return x.dot(qp.P * x / 2 + qp.q) + qp.r; },
        .gradient = [this](ConstVectorView x, VectorView g) { g = qp.P * x + qp.q; },
        .constraints = [this](ConstVectorView x, VectorView c) { c[0] = row(x); },
        .jacobian = [this](ConstVectorView x, VectorView values) { values = slope(x); },
        .A = qp.A,
        .l = (Vector(m + 1) << -infinity, qp.l).finished(),
        .u = (Vector(m + 1) << limit, qp.u).finished(),
        .lb = qp.lb,
        .ub = qp.ub};
    if (!with_hessian) return problem;
    problem.hessian = [this](ConstVectorView x, double sigma, ConstVectorView y,
                             VectorView values) {
      Matrix H = sigma * qp.P;
      H.diagonal() += y[0] * (weights.cwiseAbs2() - slope(x).cwiseAbs2());
      for (Index i = 0; i < H.rows(); ++i)
        values.segment(i * (i + 1) / 2, i + 1) = H.col(i).head(i + 1);
    };
    return problem;
  }

  QuadraticProgram qp;
  double objective;
  Vector center, weights;
  double limit = 0;
};

TEST_CASE("no method gives a false verdict on awkward nonlinear programs") {
  const int count = problem_count(60);
  std::vector<Entrant> entrants{
      {"interior point", 0.02}, {"the same with no Hessian", 0.2}, {"augmented Lagrangian", 0.2}};
  int bounded = 0;
  for (int seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    Draw draw(seed);
    if (draw.flaw == unbounded) continue;  // callbacks can prove no ray
    ++bounded;
    const CurvedProgram curved(draw, draw.program());
    const Options barrier{.max_iterations = 300};
    const Options multipliers{.method = Method::augmented_lagrangian, .max_iterations = 40};
    entrants[0].judge(solve(curved.program(true), barrier), draw.truth, curved.objective);
    entrants[1].judge(solve(curved.program(false), barrier), draw.truth, curved.objective);
    entrants[2].judge(solve(curved.program(true), multipliers), draw.truth, curved.objective);
  }
  report(bounded, entrants);
}

}  // namespace
}  // namespace saddle::testing::awkward
