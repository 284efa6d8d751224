// A whole QuadraticProgram as a block: its proximal step is the same program, with I/step added to
// P and v/step taken from q.
#include "core/bounds.hpp"
#include "core/context.hpp"
#include "core/validation.hpp"
#include "kkt/convexity.hpp"
#include "optimality/rules.hpp"
#include "prox/common.hpp"
#include "saddle/solver.hpp"

namespace saddle::internal {
namespace {

// The range of tolerances for one inner solve. The loosest still keeps the constraints well
// within what a first-order solve asks; below the tightest, methods stall.
constexpr double loosest_inner_tolerance = 1e-7;
constexpr double tightest_inner_tolerance = 1e-11;

// Beside the largest entry of the tightest solve's answer, a smaller one stands for zero.
constexpr double inner_noise = 1e-9;

SparseMatrix identity_of_order(Index size) {
  SparseMatrix identity(size, size);
  identity.setIdentity();
  return identity;
}

// Σ support(multiplier), after dropping the multipliers that lean on absent bounds.
double total_support(Vector& multipliers, const Vector& lower, const Vector& upper) {
  double sum = 0;
  for (Index i = 0; i < multipliers.size(); ++i) {
    multipliers[i] = supported(multipliers[i], lower[i], upper[i]);
    sum += support(multipliers[i], lower[i], upper[i]);
  }
  return sum;
}

// Σ multiplier × slack, for the bound that each multiplier leans on.
double complementarity(const Vector& multipliers, ConstVectorView values, const Vector& lower,
                       const Vector& upper) {
  double sum = 0;
  for (Index i = 0; i < multipliers.size(); ++i) {
    sum += std::abs(support(multipliers[i], lower[i], upper[i]) - multipliers[i] * values[i]);
  }
  return sum;
}

class ProgramBlock final : public BlockFunction {
 public:
  ProgramBlock(std::shared_ptr<const QuadraticProgram> program, Method method)
      : program_(std::move(program)), method_(method) {}

  [[nodiscard]] std::optional<Index> size() const override { return program_->q.size(); }
  void add_statistics(Statistics& total) const override { add_work(work_, total); }
  void prox(ConstVectorView v, double step, VectorView x) override {
    approximate_prox(v, step, x, {});
  }

  void prepare(const BlockSettings& settings) override {
    settings_ = settings;
    prepared_at_ = Clock::now();
    work_ = {};
  }

  // The inner objective is multiplied by min(step, 1), so that a short step cannot inflate it.
  ProxError approximate_prox(ConstVectorView v, double step, VectorView x,
                             ProxError wanted) override {
    const QuadraticProgram& qp = *program_;
    const double weight = std::min(step, 1.0);
    const double needed = weight * std::min(wanted.residual, wanted.gap) / (1 + magnitude_);
    const Options options =
        inner_options(std::clamp(needed, tightest_inner_tolerance, loosest_inner_tolerance));

    Update update{.q = weight * (qp.q - v / step)};
    if (!inner_ || step != step_) {
      update.P = weight * qp.P + weight / step * identity_of_order(v.size());
    }
    if (!update.q->allFinite()) return fail(x);
    if (!inner_) {
      QuadraticProgram first = qp;
      first.P = *update.P;
      inner_.get(first, options);
    }
    inner_->set_options(options);
    inner_->update(update);
    step_ = step;

    const Result result = inner_->solve();
    add_work(result.statistics, work_);
    empty_ = result.status == Status::infeasible;
    if (result.status == Status::out_of_memory) throw Interruption{result.status, result.message};
    if (empty_) return fail(x);
    x = result.x;
    magnitude_ = std::abs(result.objective);
    return error_of(result, v, step, weight);
  }

  // The constraints are ignored, since `prox` meets them only to its tolerance.
  [[nodiscard]] double value(ConstVectorView x) const override {
    const Csc P(program_->P);
    double sum = program_->r + program_->q.dot(x);
    for (Index j = 0; j < x.size(); ++j) sum += x[j] * P.dot(j, x.data()) / 2;
    return sum;
  }

  // Any multipliers bound (Aᵀλ + μ)ᵀx on the constraints. Those of max yᵀx, with a trace of
  // curvature to keep it bounded, have Aᵀλ + μ as close to y as can be.
  double domain_support(VectorView y) override {
    if (empty_) return -infinity;
    if (y.isZero(0) || !y.allFinite()) return BlockFunction::domain_support(y);
    QuadraticProgram qp = *program_;
    qp.P = tightest_inner_tolerance * identity_of_order(y.size());
    qp.q = -y;
    Result result = solve(qp, inner_options(tightest_inner_tolerance));
    if (result.status == Status::infeasible) return -infinity;
    result.y = without_noise(result.y);
    double support = total_support(result.y, qp.l, qp.u);
    const Vector from_rows = qp.A.transpose() * result.y;
    result.z = y - from_rows;
    support += total_support(result.z, qp.lb, qp.ub);
    y = from_rows + result.z;
    return support;
  }

  // Projects d onto the directions that keep every constraint and have Pd = 0.
  double recession(VectorView d) override {
    if (d.isZero(0) || !d.allFinite()) return BlockFunction::recession(d);
    const QuadraticProgram& qp = *program_;
    const auto cone = [&](const Vector& bounds, Index zeros) {
      Vector stacked = Vector::Zero(bounds.size() + zeros);
      stacked.head(bounds.size()) = bounds.array().isFinite().select(0, bounds);
      return stacked;
    };
    const Index n = d.size();
    SparseMatrix rows(n, qp.A.rows() + n);
    rows.leftCols(qp.A.rows()) = qp.A.transpose();
    rows.rightCols(n) = qp.P;
    const QuadraticProgram projection{.P = identity_of_order(n),
                                      .q = -d,
                                      .A = rows.transpose(),
                                      .l = cone(qp.l, n),
                                      .u = cone(qp.u, n),
                                      .lb = cone(qp.lb, 0),
                                      .ub = cone(qp.ub, 0)};
    Options options = inner_options(tightest_inner_tolerance);
    options.polish = true;
    const Result result = solve(projection, options);
    const double length = max_norm(d);
    d = (result.x.array().abs() < inner_noise * length).select(0, result.x);
    if (!keeps_rows(projection, d)) return BlockFunction::recession(d);
    return qp.q.dot(d) + inner_noise * qp.q.cwiseProduct(d).lpNorm<1>();
  }

 private:
  static Vector without_noise(const Vector& v) {
    return (v.array().abs() < inner_noise * max_norm(v)).select(0, v);
  }

  // Whether each row holds, but for noise in its own terms.
  static bool keeps_rows(const QuadraticProgram& qp, ConstVectorView d) {
    Vector activity(qp.A.rows());
    Vector terms(qp.A.rows());
    multiply_with_terms(qp.A, d, activity, terms);
    const Vector violation = activity - activity.cwiseMax(qp.l).cwiseMin(qp.u);
    return (violation.array().abs() <= inner_noise * terms.array()).all();
  }

  static ProxError fail(VectorView x) {
    x.setConstant(std::nan(""));
    return {};
  }

  [[nodiscard]] Options inner_options(double tolerance) const {
    return {.method = method_,
            .abs_tol = tolerance,
            .rel_tol = tolerance,
            .time_limit = std::max(settings_.time_limit - seconds_since(prepared_at_), 0.0),
            .memory_limit = settings_.memory_limit,
            .threads = settings_.threads,
            .stop = settings_.stop,
            .presolve = false,
            .factorization = settings_.factorization};
  }

  // Measured afresh, so that an inner solve that fell short cannot pass for exact.
  [[nodiscard]] ProxError error_of(const Result& result, ConstVectorView v, double step,
                                   double weight) const {
    if (!(result.residuals.primal <= loosest_inner_tolerance)) return {infinity, infinity};
    const QuadraticProgram& qp = *program_;
    const Vector gradient = qp.P * result.x + qp.q + (result.x - v) / step +
                            (qp.A.transpose() * result.y + result.z) / weight;
    const double slack = complementarity(result.y, qp.A * result.x, qp.l, qp.u) +
                         complementarity(result.z, result.x, qp.lb, qp.ub);
    return {max_norm(gradient), slack / weight};
  }

  std::shared_ptr<const QuadraticProgram> program_;  // in standard form
  Method method_;
  BlockSettings settings_;
  Clock::time_point prepared_at_;
  Statistics work_;
  Scratch<Solver> inner_;
  double step_ = 0;
  double magnitude_ = 0;
  bool empty_ = false;
};

}  // namespace
}  // namespace saddle::internal

saddle::Function saddle::functions::quadratic_program(const QuadraticProgram& problem,
                                                      Method method) {
  using namespace internal;
  if (problem.sense == Sense::maximize) {
    refuse("a block is minimized, but this program maximizes; negate its P, q and r");
  }
  auto program = std::make_shared<const QuadraticProgram>(standard_form(problem));
  Context context;
  if (const auto variable = curvature_of(program->P, context).negative_at) {
    refuse("the program's P is not positive semidefinite: it curves down at {}",
           describe("variable", *variable, problem.names.variables));
  }
  return ProgramBlock(std::move(program), method);
}
