// From a Model to the problems that Saddle solves.
#include <numeric>

#include "autodiff/element_sums.hpp"
#include "autodiff/inner_variables.hpp"
#include "core/context.hpp"
#include "core/validation.hpp"
#include "linalg/csc.hpp"

namespace saddle {
namespace internal::autodiff {
namespace {

// With a denser Hessian, the methods do better without it.
constexpr double most_hessian_entries = 3e7;

using FormulaList = std::vector<const Formula*>;

FormulaList formulas_of(const Formulas& model, std::span<const int> rows) {
  FormulaList list;
  for (const int row : rows) list.push_back(&model.rows[row]);
  return list;
}

struct CompiledModel {
  CompiledModel(const Formulas& model, const FormulaList& nonlinear, ShapeFinder&& shapes)
      : objective(model.graph, FormulaList{&model.objective}, shapes),
        rows(model.graph, nonlinear, shapes),
        gradient_pattern(objective.jacobian_pattern()) {
    std::vector<Formula> xi;
    xi.reserve(model.variables() + shapes.inner_nodes().size());
    for (int j = 0; j < model.variables(); ++j) xi.push_back({.linear = {{j, 1}}});
    for (const int node : shapes.inner_nodes()) xi.push_back({node});
    FormulaList list;
    for (const Formula& formula : xi) list.push_back(&formula);
    inner = affine_map(model.graph, list, model.variables());
  }

  ElementSums objective, rows;
  Pattern gradient_pattern;
  AffineMap inner;  // from x to ξ
};

// What one callback owns, so that copies of a program can run side by side.
struct CallbackState {
  [[nodiscard]] const double* xi_at(ConstVectorView x) {
    const auto& [E, e] = model->inner;
    if (E.rows() == E.cols()) return x.data();
    xi.resize(E.rows());
    multiply(E, x, xi);
    return (xi += e).data();
  }

  double objective(ConstVectorView x) {
    double value = 0;
    model->objective.values(xi_at(x), work, &value);
    return value;
  }

  void gradient(ConstVectorView x, VectorView result) {
    entries.resize(model->objective.jacobian_size());
    model->objective.jacobian(xi_at(x), work, entries.data());
    xi.setZero(model->inner.A.rows());
    for (Index k = 0; k < entries.size(); ++k) xi[model->gradient_pattern[k].column] += entries[k];
    multiply_transposed(model->inner.A, xi, result, work.threads);
  }

  void constraints(ConstVectorView x, VectorView values) {
    model->rows.values(xi_at(x), work, values.data());
  }

  void jacobian(ConstVectorView x, VectorView values) {
    model->rows.jacobian(xi_at(x), work, chain.input(values.data()));
    chain.finish(values.data(), work.threads);
  }

  void hessian(ConstVectorView x, double sigma, ConstVectorView y, VectorView values) {
    const double* at = xi_at(x);
    double* out = chain.input(values.data());
    model->objective.hessian(at, &sigma, work, out);
    model->rows.hessian(at, y.data(), work, out + model->objective.hessian_size());
    chain.finish(values.data(), work.threads);
  }

  std::shared_ptr<const CompiledModel> model;
  ElementSums::Workspace work;
  ChainRule chain{};
  Vector xi{};
  Vector entries{};
};

// An empty pattern would stand for a dense matrix.
Pattern nonempty(Pattern pattern) { return pattern.empty() ? Pattern(1) : std::move(pattern); }

void add_hessian(CallbackState state, NonlinearProgram& program) {
  const CompiledModel& model = *state.model;
  const SparseMatrix& E = model.inner.A;
  if (!model.objective.has_hessian() || !model.rows.has_hessian()) return;
  Pattern pattern = model.objective.hessian_pattern();
  std::ranges::copy(model.rows.hessian_pattern(), std::back_inserter(pattern));
  if (E.rows() > E.cols() && ChainRule::hessian_entries(pattern, E) > most_hessian_entries) return;
  state.chain = {ChainRule::Kind::hessian, std::move(pattern), E.rows(), E};
  program.hessian_pattern = nonempty(state.chain.take_pattern());
  program.hessian = std::bind_front(&CallbackState::hessian, std::move(state));
}

Vector bounds_of(const std::vector<double>& values, double absent, std::string_view name) {
  return checked_bounds(Vector::Map(values.data(), std::ssize(values)), std::ssize(values), absent,
                        name);
}

std::vector<int> rows_in_order(const Formulas& model) {
  std::vector<int> rows(model.rows.size());
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

}  // namespace

double objective_at(const Formulas& model, const Vector& x) {
  double value = model.graph.value(model.objective.node, x.data());
  for (const auto [j, coefficient] : model.objective.linear) value += coefficient * x[j];
  return value;
}

std::vector<int> nonlinear_rows_first(const Formulas& model) {
  std::vector<int> rows = rows_in_order(model);
  std::ranges::stable_partition(rows, [&](int i) { return !model.is_linear(model.rows[i]); });
  return rows;
}

NonlinearProgram program_of(const Formulas& model, std::span<const int> rows, int threads) {
  std::size_t nonlinear = rows.size();
  while (nonlinear > 0 && model.is_linear(model.rows[rows[nonlinear - 1]])) --nonlinear;
  const Index n = model.variables();
  AffineMap linear = affine_map(model.graph, formulas_of(model, rows.subspan(nonlinear)), n);
  NonlinearProgram program{.variables = n,
                           .l = bounds_of(model.l, -infinity, "l")(rows),
                           .u = bounds_of(model.u, infinity, "u")(rows),
                           .lb = bounds_of(model.lb, -infinity, "lb"),
                           .ub = bounds_of(model.ub, infinity, "ub"),
                           .sense = model.sense};
  program.l.tail(linear.A.rows()) -= linear.constants;
  program.u.tail(linear.A.rows()) -= linear.constants;
  program.A.swap(linear.A);

  CallbackState state{
      std::make_shared<CompiledModel>(model, formulas_of(model, rows.first(nonlinear)),
                                      ShapeFinder(model.graph, n)),
      {.threads = Context({.threads = threads}).threads()}};
  program.objective = std::bind_front(&CallbackState::objective, state);
  program.gradient = std::bind_front(&CallbackState::gradient, state);
  add_hessian(state, program);
  if (nonlinear == 0) return program;
  program.constraints = std::bind_front(&CallbackState::constraints, state);
  state.chain = {ChainRule::Kind::jacobian, state.model->rows.jacobian_pattern(),
                 static_cast<Index>(nonlinear), state.model->inner.A};
  program.jacobian_pattern = nonempty(state.chain.take_pattern());
  program.jacobian = std::bind_front(&CallbackState::jacobian, std::move(state));
  return program;
}

}  // namespace internal::autodiff

NonlinearProgram Model::program(int threads) const {
  return program_of(*formulas_, internal::autodiff::rows_in_order(*formulas_), threads);
}

std::optional<QuadraticProgram> Model::quadratic_program() const {
  using namespace internal;
  const autodiff::Formulas& model = *formulas_;
  const auto is_linear = [&](const autodiff::Formula& row) { return model.is_linear(row); };
  if (model.graph.degree(model.objective.node) > autodiff::Graph::quadratic ||
      !std::ranges::all_of(model.rows, is_linear)) {
    return std::nullopt;
  }
  NonlinearProgram smooth = program(1);
  if (!smooth.hessian) return std::nullopt;
  const Index n = variable_count();
  const Vector origin = Vector::Zero(n);
  QuadraticProgram qp{.P = SparseMatrix(n, n),
                      .q = origin,
                      .r = smooth.objective(origin),
                      .A = smooth.A,
                      .l = smooth.l,
                      .u = smooth.u,
                      .lb = smooth.lb,
                      .ub = smooth.ub,
                      .sense = model.sense,
                      .names = names()};
  smooth.gradient(origin, qp.q);
  if (is_linear(model.objective)) return qp;
  Vector entries = Vector::Zero(std::ssize(smooth.hessian_pattern));
  smooth.hessian(origin, 1, Vector(), entries);
  SparseMatrix upper = assemble(smooth.hessian_pattern, n, SparseMatrix(0, n));
  scatter(entries, slots_of(smooth.hessian_pattern, upper), upper, 1);
  qp.P = upper.selfadjointView<Eigen::Upper>();
  return qp;
}

}  // namespace saddle
