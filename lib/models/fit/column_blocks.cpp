// Each block has some features and their penalty, and the scores add up: a sharing problem.
#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "models/fit/blocks.hpp"
#include "prox/loss/block.hpp"

namespace saddle::internal::fit {
namespace {

// Each proximal step cuts the gap that its warm start has to this fraction, in at most so many
// steps. The error left is then a small part of the distance that ADMM has just moved.
constexpr double gap_reduction = 1e-3;
constexpr int most_share_steps = 20;

/// Some features, and the regression on them that is their proximal step.
struct Share {
  Share(const Task& task, std::vector<int> own_features)
      : features(std::move(own_features)),
        X(columns_of(task.X, features)),
        // Every block has an intercept, and they add up. That centers its features.
        minimizer({X, Vector::Zero(X.rows()), {}, task.settings.intercept}) {
    minimizer.problem.l1 = task.settings.l1;
    minimizer.problem.ridge = task.settings.l2;
  }

  static SparseMatrix columns_of(const SparseMatrix& whole, const std::vector<int>& features) {
    SparseMatrix part(whole.rows(), std::ssize(features));
    Index entries = 0;
    for (const int j : features) entries += Csc(whole).count(j);
    part.reserve(entries);
    for (Index k = 0; k < part.cols(); ++k) {
      part.startVec(k);
      for (SparseMatrix::InnerIterator it(whole, features[k]); it; ++it) {
        part.insertBack(it.row(), k) = it.value();
      }
    }
    part.finalize();
    return part;
  }

  void regress() {
    minimizer.refresh();
    double target = gap_reduction * minimizer.estimate().gap;
    for (int count = 0; count < most_share_steps; ++count) {
      if (!minimizer.step(std::isfinite(target) ? target : 0)) return;
      if (std::isinf(target)) target = gap_reduction * minimizer.estimate().gap;
      if (minimizer.estimate().gap <= target) return;
    }
  }

  void score(VectorView scores) const {
    const Vector& x = minimizer.iterate.x;
    const Csc columns(X);
    scores.setConstant(x[X.cols()]);
    for (Index j = 0; j < X.cols(); ++j) {
      if (x[j] != 0) loss::add_column(columns, j, x[j], scores.data());
    }
  }

  std::vector<int> features;
  SparseMatrix X;
  loss::Minimizer minimizer;
  std::unique_ptr<Context> context;
};

/// f(t) is the least penalty of any weights on a share's features that score t. Only where `prox`
/// has just landed is that known.
class ShareFunction final : public BlockFunction {
 public:
  explicit ShareFunction(Share& share) : share_(&share) {}

  void prepare(const BlockSettings& settings) override {
    share_->context = loss::block_context(settings);
    share_->minimizer.problem.context = share_->context.get();
  }

  void prox(ConstVectorView v, double step, VectorView x) override {
    loss::Minimizer& minimizer = share_->minimizer;
    minimizer.problem.labels = v;
    minimizer.problem.weight = 1 / step;
    try {
      share_->regress();
    } catch (const Interruption&) {
      // The weights so far will do: ADMM sees the deadline next.
    }
    share_->score(x);
  }

  [[nodiscard]] double value(ConstVectorView /*x*/) const override {
    const loss::Problem& problem = share_->minimizer.problem;
    const auto w = share_->minimizer.iterate.x.head(share_->X.cols());
    return problem.l1 * w.lpNorm<1>() + 0.5 * problem.ridge * w.squaredNorm();
  }

 private:
  Share* share_;
};

/// The mean loss of the scores.
class MeanLoss final : public BlockFunction {
 public:
  explicit MeanLoss(const Task& task) : task_(&task) {}

  void prox(ConstVectorView v, double step, VectorView x) override {
    const loss::SampleLoss loss = task_->loss();
    const double q = step * task_->weight();
    for (Index i = 0; i < v.size(); ++i) {
      x[i] = v[i] - q * loss.dual_step(v[i], task_->labels[i], 0, q);
    }
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    const loss::SampleLoss loss = task_->loss();
    double sum = 0;
    for (Index i = 0; i < x.size(); ++i) sum += loss.value(x[i], task_->labels[i]);
    return task_->weight() * sum;
  }

 private:
  const Task* task_;
};

class ColumnSplitting final : public Splitting {
 public:
  ColumnSplitting(const Task& task, int blocks) : task_(task) {
    task.team.together([&] { build(blocks); });
  }

  Result solve(const Point& start, Options options) override {
    const Index m = task_.samples;
    if (!options.admm.initial_penalty)
      options.admm.initial_penalty = task_.weight() * task_.usual_curvature();
    options.start = {.x = Vector(m * std::ssize(shares_)), .y = task_.weight() * start.y};
    for (Index k = 0; k < std::ssize(shares_); ++k) {
      Share& share = *shares_[k];
      share.minimizer.iterate.x.head(share.X.cols()) = start.x(share.features);
      if (k == 0 && task_.settings.intercept && task_.team.rank() == 0) {
        share.minimizer.iterate.x[share.X.cols()] = start.x[task_.features()];
      }
      share.score(options.start.x.segment(k * m, m));
    }
    return task_.team.solve(problem_, options);
  }

  void recover(const Point& iterate, Point& point) const override {
    point.x.setZero();
    for (const auto& share : shares_) {
      const Vector& x = share->minimizer.iterate.x;
      for (Index k = 0; k < share->X.cols(); ++k) point.x[share->features[k]] = x[k];
      if (task_.settings.intercept) point.x[task_.features()] += x[share->X.cols()];
    }
    if (task_.settings.intercept) task_.sum_over_features(point.x.tail(1));
    point.y = iterate.y / task_.weight();
  }

 private:
  // Neighbors are often related, so they stay together, in runs with equal numbers of entries.
  void build(int blocks) {
    const Csc X(task_.X);
    const double entries = task_.X.nonZeros();
    std::vector<int> features;
    for (int j = 0; j < X.columns; ++j) {
      if (X.count(j) == 0) continue;
      features.push_back(j);
      if (X.start[j + 1] * static_cast<double>(blocks) >= entries * (shares_.size() + 1)) {
        shares_.push_back(std::make_unique<Share>(task_, std::exchange(features, {})));
      }
    }
    if (shares_.empty()) shares_.push_back(std::make_unique<Share>(task_, std::vector<int>{}));
    for (const auto& share : shares_) problem_.blocks.push_back({.f = ShareFunction(*share)});
    problem_.g = MeanLoss(task_);
    problem_.size = task_.samples;
  }

  const Task& task_;
  std::vector<std::unique_ptr<Share>> shares_;
  SharingProblem problem_;
};

}  // namespace

std::unique_ptr<Splitting> split_by_columns(const Task& task, int blocks) {
  return std::make_unique<ColumnSplitting>(task, blocks);
}

}  // namespace saddle::internal::fit
