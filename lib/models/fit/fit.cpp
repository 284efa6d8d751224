#include "saddle/fit.hpp"

#include "core/error.hpp"
#include "core/validation.hpp"
#include "models/fit/labels.hpp"
#include "models/fit/methods.hpp"
#include "solver/session.hpp"

namespace saddle {
namespace internal::fit {
namespace {

void validate_settings(const FitSettings& settings) {
  for (const auto& [name, value] : {std::pair{"l1", settings.l1}, {"l2", settings.l2}}) {
    if (!(value >= 0 && std::isfinite(value))) {
      refuse("{} is {}; it must be a finite number, 0 or more", name, value);
    }
  }
  if (settings.blocks < 0) {
    refuse("blocks is {}; it must be 1 or more, or 0 for the default", settings.blocks);
  }
  loss::validate_labels({settings.loss, settings.huber_threshold}, Vector());
}

/// Stays automatic where the direct methods are to choose between themselves.
Method select(const FitSettings& settings, Method requested, const Team& team) {
  const bool divided = settings.blocks > 1 || team.size() > 1;
  if (requested == Method::automatic) {
    return divided || settings.blocks > 0 || settings.split != Split::automatic ? Method::admm
                                                                                : requested;
  }
  if (divided && requested != Method::admm) {
    refuse_method(requested, "a model that is split into blocks", {Method::admm});
  }
  const auto able = {Method::coordinate_descent, Method::newton, Method::admm,
                     Method::interior_point, Method::augmented_lagrangian};
  if (settings.loss == Loss::hinge && std::ranges::find(able, requested) == able.end()) {
    refuse_method(requested, "a model with the hinge loss", able);
  }
  return requested;
}

Vector own_labels(Vector all, Index own, Split split, const Team& team) {
  if (split != Split::rows || team.size() == 1) return all;
  return all.segment(samples_before(own, team), own);
}

Result run(const Task& task, Method method, Context& context) {
  const Point start{.x = checked_vector(context.options().start.x, task.variables(), "start.x"),
                    .y = checked_vector(context.options().start.y, task.X.rows(), "start.y")};
  // The automatic choice is the fastest at full accuracy, and keeps it whichever method it picks.
  context.choose(method == Method::automatic ? Method::newton : method);
  GapVerifier verifier(task);
  Monitor monitor(context, verifier);
  context.statistics.setup_seconds = context.seconds();
  std::int64_t delegated_iterations = 0;
  monitor.guard([&] {
    if (method == Method::admm) {
      fit_by_admm(task, start, context, monitor);
    } else if (method == Method::automatic || method == Method::newton ||
               method == Method::coordinate_descent) {
      fit_directly(task, method, start, verifier.unit(), context, monitor);
    } else {
      delegated_iterations = fit_as_program(task, start, verifier, context, monitor);
    }
  });
  if (monitor.status() != Status::optimal && task.team.size() == 1) monitor.offer(start);
  Result result = monitor.result();
  result.iterations += delegated_iterations;
  return result;
}

}  // namespace

Index samples_before(Index own, const Team& team) {
  Vector counts = Vector::Zero(team.size());
  counts[team.rank()] = static_cast<double>(own);
  team.sum(counts);
  return static_cast<Index>(counts.head(team.rank()).sum());
}

Split chosen_split(const FitSettings& settings, Index samples, Index features) {
  if (settings.split != Split::automatic) return settings.split;
  // Without l1 every block of many features could fit the labels alone, and they share out slowly.
  return samples < features && settings.l1 > 0 ? Split::columns : Split::rows;
}

FitResult fit_share(const Dataset& share, const FitSettings& settings, const Options& options,
                    const Team& team) {
  Context context(options);
  validate_settings(settings);
  const Method method = select(settings, options.method, team);
  const Index samples = team.size() > 1 ? share.labels.size() : share.X.rows();
  LinearModel model = blank_model(share, samples, settings.loss);

  FitSettings decided = settings;
  decided.split = chosen_split(settings, samples, share.X.cols());
  SparseMatrix storage;
  const Task task{{checked_samples(share.X, storage),
                   own_labels(loss_labels(share, model), share.X.rows(), decided.split, team),
                   decided, samples, team},
                  team};
  Result result = run(task, method, context);

  task.sum_over_features(result.x.head(task.features()));
  model.weights = result.x.head(task.features());
  if (settings.intercept) model.intercept = result.x[task.features()];
  return {std::move(result), std::move(model)};
}

}  // namespace internal::fit

FitResult fit(const Dataset& data, const FitSettings& settings, const Options& options) {
  return internal::fit::fit_share(data, settings, options, internal::fit::Team());
}

Vector scores(const LinearModel& model, const SparseMatrix& X) {
  SparseMatrix storage;
  const SparseMatrix& samples = internal::fit::checked_samples(X, storage);
  const Index shared = std::min(X.cols(), model.weights.size());
  return (samples.leftCols(shared) * model.weights.head(shared)).array() + model.intercept;
}

Vector predict(const LinearModel& model, const SparseMatrix& X) {
  if (model.classes.empty()) return scores(model, X);
  if (model.classes.size() != 2) {
    internal::refuse("the model has {} classes; it must have two or none", model.classes.size());
  }
  return scores(model, X).unaryExpr([&](double s) { return model.classes[s > 0 ? 1 : 0]; });
}

}  // namespace saddle
