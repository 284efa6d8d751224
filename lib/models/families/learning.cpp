// Families from statistical learning. Each draws its labels from a planted model, with noise.
#include <algorithm>
#include <array>

#include "models/families/builder.hpp"

namespace saddle::internal::families {
namespace {

/// A sample that sees a few of `width` adjacent features.
class Sample {
 public:
  Sample(Builder& builder, const std::vector<double>& planted, Index first, Index width) {
    for (auto& [feature, value] : entries_) {
      feature = first + builder.below(width);
      value = builder.uniform(-1, 1);
      label_ += value * planted[feature];
    }
    label_ += builder.uniform(-0.3, 0.3);
  }

  [[nodiscard]] double label() const { return label_; }

  /// Adds factor × the sample's score to a row, for the weights that begin at that variable.
  void put_score(Builder& builder, Index row, Index weights, double factor) const {
    for (const auto& [feature, value] : entries_) {
      builder.put(row, weights + feature, factor * value);
    }
  }

 private:
  std::array<std::pair<Index, double>, 6> entries_{};
  double label_ = 0;
};

std::vector<double> plant_weights(Builder& builder, Index features, double density) {
  std::vector<double> weights(features);
  for (double& weight : weights) {
    if (builder.uniform(0, 1) < density) weight = builder.uniform(-2, 2);
  }
  return weights;
}

}  // namespace

/// minimize ½‖r‖² + λ·Σ(w⁺ + w⁻) subject to X(w⁺ − w⁻) − r = labels, with w⁺, w⁻ ≥ 0.
void build_lasso(Builder& builder, Index size) {
  constexpr double lambda = 0.5;
  const Index features = size / 4;
  const Index samples = size - 2 * features;
  const Index width = std::min<Index>(features, 20);
  const std::vector<double> planted = plant_weights(builder, features, 0.2);

  for (Index j = 0; j < 2 * features; ++j) builder.add({.cost = lambda, .lower = 0});
  for (Index i = 0; i < samples; ++i) {
    const Sample sample(builder, planted, i * (features - width + 1) / samples, width);
    const Index row = builder.add_equality(sample.label());
    sample.put_score(builder, row, 0, 1);
    sample.put_score(builder, row, features, -1);
    builder.put(row, builder.add({.curvature = 1}), -1);
  }
}

/// minimize ½‖w‖² + Σξᵢ subject to yᵢ·xᵢᵀw + ξᵢ ≥ 1, with ξ ≥ 0.
void build_svm(Builder& builder, Index size) {
  const Index features = std::min<Index>(size / 5, 200);
  const std::vector<double> planted = plant_weights(builder, features, 0.5);

  for (Index j = 0; j < features; ++j) builder.add({.curvature = 1});
  for (Index i = features; i < size; ++i) {
    const Sample sample(builder, planted, 0, features);
    const Index row = builder.add_row(1, infinity);
    sample.put_score(builder, row, 0, sample.label() > 0 ? 1 : -1);
    builder.put(row, builder.add({.cost = 1, .lower = 0}), 1);
  }
}

/// minimize Σ ½‖rᵢ‖² subject to Xᵢwᵢ − rᵢ = labelsᵢ and wᵢ = z for each block i, with z in a box.
void build_consensus(Builder& builder, Index size) {
  const Index features = std::min<Index>(size / 10, 20);
  const Index samples = 4 * features;
  const std::vector<double> planted = plant_weights(builder, features, 1);

  for (Index j = 0; j < features; ++j) builder.add({.lower = -1.5, .upper = 1.5});
  for (Index first = features; first + features + samples <= size; first += features + samples) {
    for (Index j = 0; j < features; ++j) {
      const Index row = builder.add_equality();
      builder.put(row, builder.add({}), 1);
      builder.put(row, j, -1);
    }
    for (Index i = 0; i < samples; ++i) {
      const Sample sample(builder, planted, 0, features);
      const Index row = builder.add_equality(sample.label());
      sample.put_score(builder, row, first, 1);
      builder.put(row, builder.add({.curvature = 1}), -1);
    }
  }
}

}  // namespace saddle::internal::families
