#include "saddle/svm.hpp"

#include "core/validation.hpp"
#include "models/delegate.hpp"
#include "models/fit/labels.hpp"
#include "models/svm/forms.hpp"

namespace saddle {
namespace internal::svm {
namespace {

/// A multiplier or a slack is zero for each sample. An interior point has only made it the smaller.
std::vector<Index> support_vectors(const Classes& classes, const SvmResult& result) {
  const Vector margins = scores(result.model, classes.X).cwiseProduct(classes.signs);
  const double largest = result.y.maxCoeff();
  std::vector<Index> support;
  for (Index i = 0; i < margins.size(); ++i) {
    if (result.y[i] > largest * std::max(margins[i] - 1, 0.0)) support.push_back(i);
  }
  return support;
}

SvmResult separate(const Dataset& data, bool kernel, SvmForm form, Context& context) {
  SvmResult result;
  result.model = fit::blank_model(data, data.X.rows(), Loss::hinge);
  SparseMatrix storage;
  const Classes classes{fit::checked_samples(data.X, storage), fit::loss_labels(data, result.model),
                        kernel};
  if (context.options().method == Method::automatic) context.choose(Method::interior_point);

  MarginVerifier verifier(classes);
  Monitor monitor(context, verifier);
  std::int64_t iterations = 0;
  monitor.guard([&] {
    iterations = solve_until_verified(context, monitor, [&](const Options& options) {
      Result attempt = solve_form(classes, form, options);
      const Point point{.x = attempt.x, .y = attempt.y};
      if (attempt.status == Status::nonconvex) return attempt;
      // Once any hyperplane has separated the classes, their hulls only seem to meet.
      if (!monitor.offer(point) && !monitor.best().feasible) monitor.offer_infeasibility(point);
      return attempt;
    });
  });
  static_cast<Result&>(result) = monitor.result();
  result.iterations = iterations;

  const Index n = classes.X.cols();
  result.model.weights = result.x.head(n);
  result.model.intercept = result.x[n];
  if (result.status == Status::infeasible) {
    result.message = "No hyperplane separates the classes: their convex hulls have a common point.";
    if (!kernel) result.common_point = classes.X.transpose() * result.y / 2;
  } else if (monitor.best().feasible) {
    result.margin = 1 / std::sqrt(2 * result.objective);
    result.support_vectors = support_vectors(classes, result);
  }
  return result;
}

}  // namespace
}  // namespace internal::svm

SvmResult hard_margin_svm(const Dataset& data, SvmForm form, const Options& options) {
  internal::Context context(options);
  return internal::svm::separate(data, false, form, context);
}

SvmResult hard_margin_svm(const Matrix& kernel, const Vector& labels, const Options& options) {
  internal::Context context(options);
  const Dataset data{
      .X = internal::checked_symmetric(kernel.sparseView(), labels.size(), Storage::full, "kernel"),
      .labels = labels};
  return internal::svm::separate(data, true, SvmForm::dual, context);
}

}  // namespace saddle
