// Each block has the loss of some samples, and all agree on the model: a consensus problem.
#include <algorithm>

#include "models/fit/blocks.hpp"
#include "prox/loss/block.hpp"
#include "saddle/functions.hpp"

namespace saddle::internal::fit {
namespace {

// A feature whose squared mean is this much of its mean square is centered. It is nearly dense
// already, and as it stands it is nearly a copy of the intercept.
constexpr double mostly_constant = 0.9;
// Of the loss's curvature: a block has a small part of the samples, and few of them have a feature.
constexpr double first_penalty = 0.003;

/// Leaves the slopes of its samples where the duality gap can find them.
class ReportingBlock final : public loss::Block {
 public:
  ReportingBlock(std::shared_ptr<const loss::BlockData> data, Vector& slopes)
      : Block(std::move(data)), slopes_(&slopes) {}

  ProxError approximate_prox(ConstVectorView v, double step, VectorView x,
                             ProxError wanted) override {
    const ProxError error = Block::approximate_prox(v, step, x, wanted);
    *slopes_ = minimizer().iterate.slopes;
    return error;
  }

 private:
  Vector* slopes_;
};

/// ADMM has one penalty for all variables, so it works on standardized features: its variables are
/// scaleⱼ·wⱼ, and b + meanᵀw. Sample i goes to block i % blocks, which makes the blocks alike even
/// if the file is sorted.
class RowSplitting final : public Splitting {
 public:
  RowSplitting(const Task& task, int blocks)
      : task_(task), slopes_(std::min<Index>(blocks, task.X.rows())) {
    standardize();
    task.team.together([&] { build(); });
  }

  Result solve(const Point& start, Options options) override {
    const Index n = task_.features();
    if (!options.admm.initial_penalty)
      options.admm.initial_penalty = first_penalty * task_.usual_curvature();
    options.start.x = start.x;
    options.start.x.head(n).array() *= scale_.array();
    if (task_.settings.intercept) options.start.x[n] += mean_.dot(start.x.head(n));
    return task_.team.solve(problem_, options);
  }

  void recover(const Point& iterate, Point& point) const override {
    const Index n = task_.features();
    point.x = iterate.x;
    point.x.head(n).array() /= scale_.array();
    if (task_.settings.intercept) point.x[n] -= mean_.dot(point.x.head(n));
    const Index blocks = std::ssize(slopes_);
    for (Index i = 0; i < point.y.size(); ++i) point.y[i] = slopes_[i % blocks][i / blocks];
  }

 private:
  void standardize() {
    const Csc X(task_.X);
    const Index n = X.columns;
    mean_ = task_.weight() * (task_.X.transpose() * Vector::Ones(task_.X.rows()));
    Vector squares(n);
    Vector density(n);
    for (Index j = 0; j < n; ++j) {
      squares[j] = task_.weight() * loss::column_square(X, j);
      density[j] = task_.weight() * X.count(j);
    }
    for (Vector* sums : {&mean_, &squares, &density}) task_.sum_over_samples(*sums);

    scale_.setOnes(n);
    for (Index j = 0; j < n; ++j) {
      const double square = squares[j];
      if (!task_.settings.intercept || mean_[j] * mean_[j] < mostly_constant * square) mean_[j] = 0;
      if (!(square > 0)) continue;
      const double variance = square - mean_[j] * mean_[j];
      // A constant feature has a variance of rounding errors, which must not be magnified.
      const double spread = variance > 1e-14 * square ? variance : square;
      // The size of a nonzero entry. Making up for rarity as well would slow ADMM on sparse data.
      scale_[j] = std::sqrt(spread / density[j] + task_.settings.l2 / task_.usual_curvature());
    }
  }

  void build() {
    const Index n = task_.features();
    const int blocks = static_cast<int>(slopes_.size());
    problem_.size = task_.variables();
    problem_.blocks.resize(blocks);
    std::vector<std::shared_ptr<loss::BlockData>> data;
    for (const Index entries : count_entries()) {
      const Index k = std::ssize(data);
      const Index samples = (task_.X.rows() + blocks - 1 - k) / blocks;
      loss::BlockData& block = *data.emplace_back(std::make_shared<loss::BlockData>(
          loss::BlockData{{},
                          task_.labels(Eigen::seqN(k, samples, blocks)),
                          task_.loss(),
                          task_.weight(),
                          task_.settings.intercept}));
      block.X.resize(samples, std::min(n, entries));
      block.X.reserve(entries);
      slopes_[k].setZero(samples);
    }

    // A block sees only the features that its samples have.
    for_each_entry([&](int i, Index j, double value) {
      SparseMatrix& X = data[i % blocks]->X;
      std::vector<Index>& variables = problem_.blocks[i % blocks].variables;
      if (variables.empty() || variables.back() != j) {
        X.startVec(std::ssize(variables));
        variables.push_back(j);
      }
      X.insertBack(i / blocks, std::ssize(variables) - 1) = value;
    });
    for (int k = 0; k < blocks; ++k) {
      ConsensusBlock& block = problem_.blocks[k];
      // An empty list would mean all features, so a block with none sees an empty column.
      if (block.variables.empty() && n > 0) block.variables.push_back(0);
      data[k]->X.finalize();
      data[k]->X.conservativeResize(data[k]->X.rows(), std::ssize(block.variables));
      data[k]->X.makeCompressed();
      if (task_.settings.intercept) block.variables.push_back(n);
      block.f = ReportingBlock(data[k], slopes_[k]);
    }

    Vector l1 = Vector::Zero(task_.variables());
    Vector l2 = l1;
    l1.head(n) = task_.settings.l1 / scale_.array();
    l2.head(n) = task_.settings.l2 / scale_.array().square();
    problem_.g = functions::elastic_net(l1, l2);
  }

  [[nodiscard]] std::vector<Index> count_entries() const {
    std::vector<Index> counts(slopes_.size());
    const int blocks = static_cast<int>(slopes_.size());
    for_each_entry([&](int i, Index /*j*/, double /*value*/) { ++counts[i % blocks]; });
    return counts;
  }

  /// Of the standardized matrix, column after column.
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    const Csc X(task_.X);
    for (Index j = 0; j < X.columns; ++j) {
      int p = X.start[j];
      for (int i = 0; mean_[j] != 0 && i < task_.X.rows(); ++i) {
        const double value = p < X.start[j + 1] && X.row[p] == i ? X.value[p++] : 0;
        visit(i, j, (value - mean_[j]) / scale_[j]);
      }
      for (; p < X.start[j + 1]; ++p) visit(X.row[p], j, X.value[p] / scale_[j]);
    }
  }

  const Task& task_;
  std::vector<Vector> slopes_;
  Vector mean_;
  Vector scale_;
  ConsensusProblem problem_;
};

}  // namespace

std::unique_ptr<Splitting> split_by_rows(const Task& task, int blocks) {
  return std::make_unique<RowSplitting>(task, blocks);
}

}  // namespace saddle::internal::fit
