// The nonnegative orthant, where M = diag(follow / lead).
#include <algorithm>

#include "cones/cone_group.hpp"

namespace saddle::internal {
namespace {

class NonnegativeGroup final : public ConeGroup {
 public:
  explicit NonnegativeGroup(Index rows) : ConeGroup(rows), ratio_(rows) {}

  [[nodiscard]] Index degree() const override { return rows(); }
  void center(double* v) const override { view(v).setOnes(); }

  bool scale(ConePair point) override {
    ratio_ = view(point.follow).cwiseQuotient(view(point.lead));
    return (view(point.lead).array() > 0 && ratio_.array() > 0).all();
  }

  void write_scaling(double* entries) const override { view(entries) = ratio_; }

  void weigh(const double* v, double* product) override {
    view(product) = ratio_.cwiseProduct(view(v));
  }

  void correct(ConePair point, ConePair predictor, Aim aim, double* target) override {
    for (Index i = 0; i < rows(); ++i) {
      const double product = aim.barrier - aim.curvature * predictor.lead[i] * predictor.follow[i];
      target[i] = product / point.lead[i] - point.follow[i];
    }
  }

  void recenter(ConePair point, ConePair step, Trial trial, double* target) override {
    for (Index i = 0; i < rows(); ++i) {
      const double product = (point.lead[i] + trial.length * step.lead[i]) *
                             (point.follow[i] + trial.length * step.follow[i]);
      target[i] += trial.correction(product, trial.barrier) / point.lead[i];
    }
  }

  double max_step(ConePair point, ConePair step, double limit) override {
    for (Index i = 0; i < rows(); ++i) {
      if (point.lead[i] + limit * step.lead[i] < 0) limit = -point.lead[i] / step.lead[i];
      if (point.follow[i] + limit * step.follow[i] < 0) limit = -point.follow[i] / step.follow[i];
    }
    return limit;
  }

 private:
  Vector ratio_;
};

}  // namespace

std::unique_ptr<ConeGroup> make_nonnegative_group(Index rows) {
  return std::make_unique<NonnegativeGroup>(rows);
}

}  // namespace saddle::internal
