// A model as a quadratic or a nonlinear program, for the methods that take those.
//
// The variables begin with w, or with w⁺ and w⁻ ≥ 0 where there is an l1 penalty, and then b.
#include <vector>

#include "models/delegate.hpp"
#include "models/fit/methods.hpp"
#include "prox/loss/problem.hpp"
#include "saddle/nonlinear_program.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal::fit {
namespace {

/// The model's variables and penalty, followed by `extra` variables for each sample.
class Layout {
 public:
  Layout(const Task& task, int extra)
      : task_(task),
        n_(task.features()),
        weights_(task.settings.l1 > 0 ? 2 * n_ : n_),
        first_extra_(weights_ + task.variables() - n_) {
    const Index size = first_extra_ + extra * task.samples;
    linear.setZero(size);
    diagonal.setZero(size);
    lower.setConstant(size, -infinity);
    linear.head(weights_).setConstant(task.settings.l1);
    diagonal.head(weights_).setConstant(task.settings.l2);
    if (weights_ > n_) lower.head(weights_).setZero();

    A.resize(task.samples, size);
    for (Index j = 0; j < size; ++j) {
      A.startVec(j);
      if (j < weights_) {
        for (SparseMatrix::InnerIterator it(task.X, j % n_); it; ++it) {
          A.insertBack(it.row(), j) = j < n_ ? it.value() : -it.value();
        }
      } else if (j < first_extra_) {
        for (Index i = 0; i < task.samples; ++i) A.insertBack(i, j) = 1;
      } else {
        A.insertBack((j - first_extra_) % task.samples, j) = -1;
      }
    }
    A.finalize();
  }

  [[nodiscard]] Index extra(int k) const { return first_extra_ + k * task_.samples; }

  [[nodiscard]] double penalty(ConstVectorView x) const {
    return linear.dot(x) + 0.5 * diagonal.dot(x.cwiseAbs2());
  }

  [[nodiscard]] Vector expanded(const Vector& model) const {
    Vector x = Vector::Zero(linear.size());
    x.head(n_) = model.head(n_).cwiseMax(lower.head(n_));
    if (weights_ > n_) x.segment(n_, n_) = x.head(n_) - model.head(n_);
    if (task_.settings.intercept) x[weights_] = model[n_];
    return x;
  }

  [[nodiscard]] Vector model(const Vector& x) const {
    Vector model(task_.variables());
    model.head(n_) = x.head(n_);
    if (weights_ > n_) model.head(n_) -= x.segment(n_, n_);
    if (task_.settings.intercept) model[n_] = x[weights_];
    return model;
  }

  Vector linear;
  Vector diagonal;
  Vector lower;
  SparseMatrix A;  ///< each row is a score, less that sample's extra variables

 private:
  const Task& task_;
  Index n_;
  Index weights_;
  Index first_extra_;
};

/// Each row says that a score, less the extra variables, is the label. The extras are a residual
/// that is priced by its square, and two that are priced by their size, one of each sign.
QuadraticProgram quadratic_program(const Task& task, const Layout& layout) {
  const Index m = task.samples;
  const Loss loss = task.settings.loss;
  Vector diagonal = layout.diagonal;
  QuadraticProgram program{.q = layout.linear,
                           .A = layout.A,
                           .l = task.labels,
                           .u = task.labels,
                           .lb = layout.lower,
                           .ub = Vector::Constant(diagonal.size(), infinity)};
  if (loss != Loss::hinge) diagonal.segment(layout.extra(0), m).setConstant(task.weight());
  const auto price_by_size = [&](Index j, double sign, double price) {
    program.q[j] = sign * price * task.weight();
    (sign > 0 ? program.lb : program.ub)[j] = 0;
  };
  for (Index i = 0; i < m; ++i) {
    if (loss == Loss::huber) {
      price_by_size(layout.extra(1) + i, 1, task.settings.huber_threshold);
      price_by_size(layout.extra(2) + i, -1, task.settings.huber_threshold);
    } else if (loss == Loss::hinge) {  // a score beyond the label is free
      price_by_size(layout.extra(0) + i, -task.labels[i], 1);
      (task.labels[i] > 0 ? program.u : program.l)[i] = task.labels[i] * infinity;
    }
  }
  program.P = diagonal.asDiagonal();
  return program;
}

/// The scores are variables, so that the Hessian is diagonal.
NonlinearProgram lifted_program(const Task& task, const Layout& layout) {
  const auto for_each_sample = [&](ConstVectorView x, const auto& visit) {
    for (Index i = 0, j = layout.extra(0); i < task.samples; ++i, ++j) {
      visit(j, task.loss().expand(x[j], task.labels[i]));
    }
  };
  const double weight = task.weight();
  const Vector zero = Vector::Zero(task.samples);
  NonlinearProgram program{
      .variables = layout.linear.size(), .A = layout.A, .l = zero, .u = zero, .lb = layout.lower};
  program.objective = [=, &layout](ConstVectorView x) {
    double sum = 0;
    for_each_sample(x, [&](Index, loss::Expansion at) { sum += at.value; });
    return weight * sum + layout.penalty(x);
  };
  program.gradient = [=, &layout](ConstVectorView x, VectorView gradient) {
    gradient = layout.linear + layout.diagonal.cwiseProduct(x);
    for_each_sample(x, [&](Index j, loss::Expansion at) { gradient[j] = weight * at.slope; });
  };
  for (Index j = 0; j < program.variables; ++j) program.hessian_pattern.push_back({j, j});
  program.hessian = [=, &layout](ConstVectorView x, double sigma, ConstVectorView, VectorView h) {
    h = layout.diagonal;
    for_each_sample(x, [&](Index j, loss::Expansion at) { h[j] = weight * at.curvature; });
    h *= sigma;
  };
  return program;
}

/// With no rows, for the descent methods. `rows` is the transpose of the layout's A.
NonlinearProgram finite_sum(const Task& task, const Layout& layout, const Csc& rows) {
  const auto add_gradient = [&](ConstVectorView x, Index i, double weight, VectorView gradient) {
    const double slope = task.loss().expand(rows.dot(i, x.data()), task.labels[i]).slope;
    loss::add_column(rows, i, weight * slope, gradient.data());
  };
  NonlinearProgram program{
      .variables = layout.linear.size(), .lb = layout.lower, .terms = task.samples};
  program.objective = [&](ConstVectorView x) {
    double sum = 0;
    for (Index i = 0; i < task.samples; ++i) {
      sum += task.loss().value(rows.dot(i, x.data()), task.labels[i]);
    }
    return task.weight() * sum + layout.penalty(x);
  };
  program.gradient = [&, add_gradient](ConstVectorView x, VectorView gradient) {
    gradient = layout.linear + layout.diagonal.cwiseProduct(x);
    for (Index i = 0; i < task.samples; ++i) add_gradient(x, i, task.weight(), gradient);
  };
  program.batch_gradient = [&, add_gradient](ConstVectorView x, std::span<const Index> batch,
                                             VectorView gradient) {
    gradient = layout.linear + layout.diagonal.cwiseProduct(x);
    for (const Index i : batch) add_gradient(x, i, 1.0 / batch.size(), gradient);
  };
  return program;
}

}  // namespace

std::int64_t fit_as_program(const Task& task, const Point& start, GapVerifier& verifier,
                            Context& context, Monitor& monitor) {
  const Method method = context.choices.method;
  const bool has_rows = method == Method::interior_point || method == Method::augmented_lagrangian;
  const Layout layout(task, !has_rows ? 0 : task.settings.loss == Loss::huber ? 3 : 1);
  const SparseMatrix transposed = has_rows ? SparseMatrix() : SparseMatrix(layout.A.transpose());

  Point point = start;
  return solve_until_verified(context, monitor, [&](Options options) {
    Result result;
    if (!has_rows) {
      options.start.x = layout.expanded(point.x);
      result = solve(finite_sum(task, layout, Csc(transposed)), options);
    } else if (task.settings.loss == Loss::logistic) {
      result = solve(lifted_program(task, layout), options);
    } else {
      result = solve(quadratic_program(task, layout), options);
    }
    point.x = layout.model(result.x);
    if (has_rows) {
      point.y = result.y / task.weight();
    } else {
      verifier.set_slopes(point);
    }
    monitor.offer(point);
    return result;
  });
}

}  // namespace saddle::internal::fit
