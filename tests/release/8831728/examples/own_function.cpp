// A block function as a class: the pinball loss, whose sum over some data is least at a quantile.
#include <cmath>
#include <iostream>
#include <saddle/separable.hpp>

using namespace saddle;

class Pinball : public BlockFunction {
 public:
  Pinball(double datum, double level) : datum_(datum), level_(level) {}

  void prox(ConstVectorView v, double step, VectorView x) override {
    x[0] = v[0] + std::clamp(datum_ - v[0], step * (level_ - 1), step * level_);
  }
  double value(ConstVectorView x) const override {
    return std::max(level_ * (datum_ - x[0]), (level_ - 1) * (datum_ - x[0]));
  }
  std::optional<Index> size() const override { return 1; }

 private:
  double datum_;
  double level_;
};

int main() {
  ConsensusProblem problem;
  for (int k = 1; k <= 99; ++k) problem.blocks.push_back({.f = Pinball(k * k, 0.25)});
  const Result result = solve(problem, {.abs_tol = 1e-8, .rel_tol = 1e-8});

  std::cout << "the lower quartile of the first 99 squares is " << result.x[0] << '\n';
  const bool sound = check_prox(Pinball(0.5, 0.25), 1).passed;
  return sound && std::abs(result.x[0] - 25 * 25) < 1e-3 ? 0 : 1;
}
