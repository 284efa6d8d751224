// New functions from old, by the rules in chapter 2 of Parikh and Boyd's "Proximal Algorithms".
#include "core/validation.hpp"
#include "prox/common.hpp"

namespace saddle::internal {
namespace {

// Passes on to the inner function whatever a rule does not change.
class DerivedFunction : public BlockFunction {
 public:
  explicit DerivedFunction(Function f) : f_(std::move(f)) {}

  void prox(ConstVectorView v, double step, VectorView x) final {
    approximate_prox(v, step, x, {});
  }
  [[nodiscard]] std::optional<Index> size() const override { return f_->size(); }
  [[nodiscard]] bool acts_by_entry() const final { return f_->acts_by_entry(); }
  double domain_support(VectorView y) override { return f_->domain_support(y); }
  double recession(VectorView d) override { return f_->recession(d); }
  void add_statistics(Statistics& total) const override { f_->add_statistics(total); }

  void prepare(const BlockSettings& settings) override {
    f_->prepare(settings);
    argument_.resize(settings.size);
  }

 protected:
  Function f_;
  mutable Vector argument_;
  Vector steps_;
};

class ScaledFunction final : public DerivedFunction {
 public:
  ScaledFunction(Function f, double weight) : DerivedFunction(std::move(f)), weight_(weight) {}

  ProxError approximate_prox(ConstVectorView v, double step, VectorView x,
                             ProxError wanted) override {
    const ProxError error = f_->approximate_prox(v, step * weight_, x,
                                                 {wanted.residual / weight_, wanted.gap / weight_});
    return {error.residual * weight_, error.gap * weight_};
  }

  void prox_by_entry(ConstVectorView v, ConstVectorView steps, VectorView x) override {
    steps_ = weight_ * steps;
    f_->prox_by_entry(v, steps_, x);
  }

  [[nodiscard]] double value(ConstVectorView x) const override { return weight_ * f_->value(x); }
  double recession(VectorView d) override { return weight_ * f_->recession(d); }

 private:
  double weight_;
};

class TranslatedFunction final : public DerivedFunction {
 public:
  TranslatedFunction(Function f, Vector center)
      : DerivedFunction(std::move(f)), center_(std::move(center)), landed_(0 * center_) {}

  [[nodiscard]] std::optional<Index> size() const override { return center_.size(); }

  ProxError approximate_prox(ConstVectorView v, double step, VectorView x,
                             ProxError wanted) override {
    argument_ = v - center_;
    const ProxError error = f_->approximate_prox(argument_, step, landed_, wanted);
    x = landed_ + center_;
    return error;
  }

  void prox_by_entry(ConstVectorView v, ConstVectorView steps, VectorView x) override {
    argument_ = v - center_;
    f_->prox_by_entry(argument_, steps, landed_);
    x = landed_ + center_;
  }

  // Adding the center and taking it away again could round a point out of the domain.
  [[nodiscard]] double value(ConstVectorView x) const override {
    if (x == landed_ + center_) return f_->value(landed_);
    argument_ = x - center_;
    return f_->value(argument_);
  }

  double domain_support(VectorView y) override {
    const double support = f_->domain_support(y);
    return support + y.dot(center_);
  }

 private:
  Vector center_;
  Vector landed_;
};

class PlusQuadratic final : public DerivedFunction {
 public:
  PlusQuadratic(Function f, Vector q, double curvature)
      : DerivedFunction(std::move(f)), q_(std::move(q)), curvature_(curvature) {}

  [[nodiscard]] std::optional<Index> size() const override {
    return q_.size() > 0 ? q_.size() : f_->size();
  }

  ProxError approximate_prox(ConstVectorView v, double step, VectorView x,
                             ProxError wanted) override {
    const double shrink = 1 / (1 + curvature_ * step);
    argument_ = shrink * v;
    if (q_.size() > 0) argument_ -= shrink * step * q_;
    return f_->approximate_prox(argument_, shrink * step, x, wanted);
  }

  void prox_by_entry(ConstVectorView v, ConstVectorView steps, VectorView x) override {
    steps_ = steps.array() / (1 + curvature_ * steps.array());
    argument_ = v.array() / (1 + curvature_ * steps.array());
    if (q_.size() > 0) argument_ -= steps_.cwiseProduct(q_);
    f_->prox_by_entry(argument_, steps_, x);
  }

  [[nodiscard]] double value(ConstVectorView x) const override {
    return f_->value(x) + linear_part(x) + curvature_ * x.squaredNorm() / 2;
  }

  double recession(VectorView d) override {
    if (curvature_ > 0) d.setZero();
    const double slope = f_->recession(d);
    return slope + linear_part(d);
  }

 private:
  [[nodiscard]] double linear_part(ConstVectorView x) const {
    return q_.size() > 0 ? q_.dot(x) : 0;
  }

  Vector q_;
  double curvature_;
};

class ConjugateFunction final : public DerivedFunction {
 public:
  using DerivedFunction::DerivedFunction;

  void prepare(const BlockSettings& settings) override {
    DerivedFunction::prepare(settings);
    partner_.setZero(settings.size);
    landed_.setConstant(settings.size, std::nan(""));
    probe_.get(f_)->prepare(settings);
    probed_.setZero(settings.size);
  }

  // Moreau's identity: v = prox of step·f* at v + step × prox of f/step at v/step.
  ProxError approximate_prox(ConstVectorView v, double step, VectorView y,
                             ProxError wanted) override {
    argument_ = v / step;
    const ProxError error =
        f_->approximate_prox(argument_, 1 / step, partner_, {wanted.residual * step, wanted.gap});
    y = landed_ = step * (argument_ - partner_);
    return {error.residual / step, error.gap};
  }

  void prox_by_entry(ConstVectorView v, ConstVectorView steps, VectorView y) override {
    steps_ = steps.cwiseInverse();
    argument_ = v.cwiseQuotient(steps);
    f_->prox_by_entry(argument_, steps_, partner_);
    y = landed_ = steps.cwiseProduct(argument_ - partner_);
  }

  // Fenchel's equality gives f*(y) from any x with y ∈ ∂f(x), and `prox` leaves such a pair. For
  // another y, a long proximal step finds the partner, or runs away if there is none.
  [[nodiscard]] double value(ConstVectorView y) const override {
    if (same_bits(y, landed_)) return y.dot(partner_) - f_->value(partner_);
    constexpr double long_step = 1e8;
    constexpr double runaway = 1e-5;
    Function& f = probe_.get(f_);
    if (probed_.size() != y.size()) f->prepare({.size = y.size()});
    probed_.resize(y.size());
    argument_ = long_step * y;
    f->prox(argument_, long_step, probed_);
    if (probed_.norm() > runaway * argument_.norm() + runaway * long_step) return infinity;
    return y.dot(probed_) - f->value(probed_);
  }

  // The slope of a function at infinity is the support function of its conjugate's domain.
  double domain_support(VectorView y) override { return f_->recession(y); }
  double recession(VectorView d) override { return f_->domain_support(d); }

 private:
  Vector partner_;
  Vector landed_;
  Scratch<Function> probe_;  // a copy of f, so that the long step costs f no cached factor
  mutable Vector probed_;
};

Vector matching_vector(const Function& f, const Vector& values, std::string_view name) {
  return checked_vector(values, f->size().value_or(values.size()), name);
}

}  // namespace
}  // namespace saddle::internal

namespace saddle::functions {

using namespace internal;

Function conjugate(Function f) { return ConjugateFunction(std::move(f)); }

Function scaled(Function f, double weight) {
  return ScaledFunction(std::move(f), positive(weight, "scaled's weight"));
}

Function translated(Function f, const Vector& center) {
  Vector checked = matching_vector(f, center, "translated's center");
  return TranslatedFunction(std::move(f), std::move(checked));
}

Function plus_quadratic(Function f, const Vector& q, double curvature) {
  Vector checked = matching_vector(f, q, "plus_quadratic's q");
  return PlusQuadratic(std::move(f), std::move(checked),
                       nonnegative(curvature, "plus_quadratic's curvature"));
}

Function linear(const Vector& q) {
  return PlusQuadratic({}, checked_vector(q, q.size(), "linear's q"), 0);
}

}  // namespace saddle::functions
