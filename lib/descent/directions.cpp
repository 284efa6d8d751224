#include "descent/directions.hpp"

#include "smooth/limited_memory.hpp"

namespace saddle::internal {
namespace {

// Conjugate gradients and DFP lose their power unless the search is close to exact.
constexpr double tight_curvature = 0.1;

// Unlike BFGS, DFP does not recover from a poor matrix, so it restarts after this many times n
// steps.
constexpr Index dfp_lifetime = 10;

class SteepestDescent final : public SearchDirection {
 public:
  bool compute(const Subspace& at, Vector& direction) override {
    direction = -at.gradient;
    return false;
  }
};

/// Polak and Ribière's formula, restarted wherever it turns negative (Gilbert and Nocedal, 1992).
class ConjugateDirection final : public SearchDirection {
 public:
  explicit ConjugateDirection(Index n) : gradient_(Vector::Zero(n)), direction_(Vector::Zero(n)) {}

  bool compute(const Subspace& at, Vector& direction) override {
    const double previous = gradient_.squaredNorm();
    const double beta = previous > 0 ? at.gradient.dot(at.gradient - gradient_) / previous : 0;
    direction_ = std::max(0.0, beta) * direction_.cwiseProduct(at.free) - at.gradient;
    if (!(direction_.dot(at.gradient) < 0)) direction_ = -at.gradient;
    gradient_ = at.gradient;
    direction = direction_;
    return false;
  }

  void reset() override { gradient_.setZero(); }
  [[nodiscard]] double curvature() const override { return tight_curvature; }

 private:
  Vector gradient_, direction_;
};

/// A dense approximation of the inverse Hessian, by the DFP or the BFGS update.
class DenseQuasiNewton final : public SearchDirection {
 public:
  DenseQuasiNewton(Index n, bool dfp) : dfp_(dfp), inverse_(n, n), free_(n), y_(n), image_(n) {}

  bool compute(const Subspace& at, Vector& direction) override {
    free_ = at.free;
    if (!learned_) {
      direction = -at.gradient;
      return false;
    }
    multiply(at.gradient, direction);
    direction = -direction.cwiseProduct(free_);
    return true;
  }

  void update(const Vector& s, const Vector& y) override {
    y_ = y.cwiseProduct(free_);
    const double sy = s.dot(y_);
    if (!shows_curvature(sy, s.squaredNorm(), y_.squaredNorm())) return;
    if (!learned_) {
      // DFP is slow to enlarge a matrix that is too small, so it starts from the larger estimate.
      inverse_.setZero();
      inverse_.diagonal().setConstant(dfp_ ? s.squaredNorm() / sy : sy / y_.squaredNorm());
      learned_ = true;
      updates_ = 0;
    }
    multiply(y_, image_);
    const double yHy = y_.dot(image_);
    for (Index j = 0; j < s.size(); ++j) {
      if (dfp_) {
        inverse_.col(j) += (s[j] / sy) * s - (image_[j] / yHy) * image_;
      } else {
        inverse_.col(j) += (((1 + yHy / sy) * s[j] - image_[j]) / sy) * s - (s[j] / sy) * image_;
      }
    }
    if (dfp_ && ++updates_ > dfp_lifetime * s.size()) reset();
  }

  void reset() override { learned_ = false; }
  [[nodiscard]] double curvature() const override {
    return dfp_ ? tight_curvature : SearchDirection::curvature();
  }

 private:
  void multiply(const Vector& v, Vector& product) const {
    for (Index j = 0; j < v.size(); ++j) product[j] = inverse_.col(j).dot(v);
  }

  bool dfp_;
  bool learned_ = false;
  Index updates_ = 0;
  Matrix inverse_;
  Vector free_, y_, image_;
};

}  // namespace

std::unique_ptr<SearchDirection> make_direction(Method method, Index variables,
                                                const Context& context) {
  if (method == Method::gradient_descent) return std::make_unique<SteepestDescent>();
  if (method == Method::conjugate_gradient) return std::make_unique<ConjugateDirection>(variables);
  if (method == Method::lbfgs) {
    return std::make_unique<LbfgsDirection>(variables, context.options().descent.memory);
  }
  context.require_memory(static_cast<double>(variables * variables) * sizeof(double),
                         "the dense inverse Hessian, which lbfgs does without,");
  return std::make_unique<DenseQuasiNewton>(variables, method == Method::dfp);
}

}  // namespace saddle::internal
