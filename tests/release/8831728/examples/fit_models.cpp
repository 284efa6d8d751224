// A lasso, and a hard-margin support vector machine.
#include <cmath>
#include <iostream>
#include <saddle/fit.hpp>
#include <saddle/svm.hpp>

int main() {
  const saddle::Matrix X{{1, 3}, {5, 7}, {4, 2}, {0, 9}, {9, 1}};

  saddle::Dataset data{.X = X.sparseView(), .labels = saddle::Vector{{3, 11, 9, 1, 19}}};
  const saddle::FitResult lasso = saddle::fit(data, {.loss = saddle::Loss::squared, .l1 = 0.1});
  const saddle::Vector fitted = saddle::predict(lasso.model, data.X);
  std::cout << "weights " << lasso.model.weights.transpose() << '\n';

  data.labels << 1, 1, -1, 1, -1;
  const saddle::SvmResult svm = saddle::hard_margin_svm(data);
  std::cout << "margin " << svm.margin << '\n';

  // The labels were 2x₁ + 1, and x₁ has the variance 10.16. The classes lie 2√2 apart.
  const bool right = std::abs(lasso.model.weights[0] - (2 - 0.1 / 10.16)) < 1e-6 &&
                     lasso.model.weights[1] == 0 && std::abs(fitted.mean() - 8.6) < 1e-6 &&
                     std::abs(svm.margin - std::sqrt(2.0)) < 1e-6;
  return right ? 0 : 1;
}
