// Functions that are sums over the entries of x.
#include "prox/common.hpp"
#include "prox/scalar.hpp"

namespace saddle::internal {
namespace {

// Weights is a double for all entries, or a Vector with one for each.
template <class Weights>
class ElasticNet final : public Entrywise<ElasticNet<Weights>> {
 public:
  ElasticNet(Weights l1, Weights l2) : l1_(std::move(l1)), l2_(std::move(l2)) {}

  [[nodiscard]] std::optional<Index> size() const override {
    if constexpr (std::is_same_v<Weights, Vector>) return l1_.size();
    return std::nullopt;
  }

  [[nodiscard]] double prox_entry(Index i, double v, double step) const {
    return scalar::soft_threshold(v, step * entry_of(l1_, i)) / (1 + step * entry_of(l2_, i));
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    double sum = 0;
    for (Index i = 0; i < x.size(); ++i) {
      sum += entry_of(l1_, i) * std::abs(x[i]) + entry_of(l2_, i) * x[i] * x[i] / 2;
    }
    return sum;
  }

  double recession(VectorView d) override {
    for (Index i = 0; i < d.size(); ++i) d[i] = entry_of(l2_, i) > 0 ? 0 : d[i];
    return value(d);
  }

 private:
  Weights l1_;
  Weights l2_;
};

class Huber final : public Entrywise<Huber> {
 public:
  Huber(double threshold, double weight) : threshold_(threshold), weight_(weight) {}

  [[nodiscard]] double prox_entry(Index /*i*/, double v, double step) const {
    return scalar::prox_huber(v, step * weight_, threshold_);
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    return weight_ * x.unaryExpr([&](double r) { return scalar::huber(r, threshold_); }).sum();
  }

  double recession(VectorView d) override { return weight_ * threshold_ * d.lpNorm<1>(); }

 private:
  double threshold_;
  double weight_;
};

// A loss of the margins labelsᵢxᵢ, whose slope tends to −1 on the left and to 0 on the right.
template <double Loss(double), double Prox(double, double)>
class MarginLoss final : public Entrywise<MarginLoss<Loss, Prox>> {
 public:
  MarginLoss(Vector labels, double weight) : labels_(std::move(labels)), weight_(weight) {
    for (Index i = 0; i < labels_.size(); ++i) {
      if (std::abs(labels_[i]) != 1) refuse("labels[{}] is {}; it must be +1 or -1", i, labels_[i]);
    }
  }

  [[nodiscard]] std::optional<Index> size() const override { return labels_.size(); }

  [[nodiscard]] double prox_entry(Index i, double v, double step) const {
    return labels_[i] * Prox(labels_[i] * v, step * weight_);
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    double sum = 0;
    for (Index i = 0; i < x.size(); ++i) sum += Loss(labels_[i] * x[i]);
    return weight_ * sum;
  }

  double recession(VectorView d) override {
    return -weight_ * labels_.cwiseProduct(d).cwiseMin(0).sum();
  }

 private:
  Vector labels_;
  double weight_;
};

class NegativeEntropy final : public Entrywise<NegativeEntropy> {
 public:
  explicit NegativeEntropy(double weight) : weight_(weight) {}

  [[nodiscard]] double prox_entry(Index /*i*/, double v, double step) const {
    return scalar::prox_negative_entropy(v, step * weight_);
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    return weight_ * x.unaryExpr([](double t) { return scalar::negative_entropy(t); }).sum();
  }

  double domain_support(VectorView y) override {
    y = y.cwiseMin(0);
    return 0;
  }

 private:
  double weight_;
};

class LogBarrier final : public Entrywise<LogBarrier> {
 public:
  explicit LogBarrier(double weight) : weight_(weight) {}

  [[nodiscard]] double prox_entry(Index /*i*/, double v, double step) const {
    return scalar::prox_log_barrier(v, step * weight_);
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    return weight_ * x.unaryExpr([](double t) { return t > 0 ? -std::log(t) : infinity; }).sum();
  }

  double domain_support(VectorView y) override {
    y = y.cwiseMin(0);
    return 0;
  }

  double recession(VectorView d) override {
    d = d.cwiseMax(0);
    return 0;
  }

 private:
  double weight_;
};

const Vector& checked_weights(const Vector& weights, std::string_view name) {
  for (Index i = 0; i < weights.size(); ++i) {
    if (!(weights[i] >= 0 && std::isfinite(weights[i]))) {
      nonnegative(weights[i], fmt::format("{}[{}]", name, i));
    }
  }
  return weights;
}

}  // namespace
}  // namespace saddle::internal

namespace saddle::functions {

using namespace internal;

Function l1(double weight) { return ElasticNet(nonnegative(weight, "l1's weight"), 0.0); }

Function l1(const Vector& weights) {
  return ElasticNet<Vector>(checked_weights(weights, "l1's weights"), Vector::Zero(weights.size()));
}

Function squared_l2(double weight) {
  return ElasticNet(0.0, nonnegative(weight, "squared_l2's weight"));
}

Function elastic_net(double l1, double l2) {
  return ElasticNet(nonnegative(l1, "elastic_net's l1"), nonnegative(l2, "elastic_net's l2"));
}

Function elastic_net(const Vector& l1, const Vector& l2) {
  if (l1.size() != l2.size()) {
    refuse("elastic_net has {} l1 weights and {} l2 weights; give one of each for every variable",
           l1.size(), l2.size());
  }
  return ElasticNet<Vector>(checked_weights(l1, "elastic_net's l1"),
                            checked_weights(l2, "elastic_net's l2"));
}

Function huber(double threshold, double weight) {
  return Huber(positive(threshold, "huber's threshold"), nonnegative(weight, "huber's weight"));
}

Function hinge(const Vector& labels, double weight) {
  return MarginLoss<scalar::hinge, scalar::prox_hinge>(labels,
                                                       nonnegative(weight, "hinge's weight"));
}

Function logistic(const Vector& labels, double weight) {
  return MarginLoss<scalar::logistic, scalar::prox_logistic>(
      labels, nonnegative(weight, "logistic's weight"));
}

Function negative_entropy(double weight) {
  return NegativeEntropy(positive(weight, "negative_entropy's weight"));
}

Function log_barrier(double weight) { return LogBarrier(positive(weight, "log_barrier's weight")); }

}  // namespace saddle::functions
