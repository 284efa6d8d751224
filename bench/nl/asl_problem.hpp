// An .nl file as the AMPL Solver Library evaluates it. Its macros stay behind this header.
#pragma once

#include <string>
#include <vector>

struct ASL;

namespace saddle::bench {

/// A maximization becomes the minimization of −f. The library ends the process on a bad file. Each
/// evaluation returns whether the function is defined at x.
class AslProblem {
 public:
  struct Pattern {
    std::vector<int> rows;
    std::vector<int> columns;
  };

  explicit AslProblem(const std::string& path);
  AslProblem(const AslProblem&) = delete;
  AslProblem& operator=(const AslProblem&) = delete;
  ~AslProblem();

  bool objective(double* x, double* value);
  bool gradient(double* x, double* values);
  bool constraints(double* x, double* values);
  bool jacobian(double* x, double* values);

  /// Finds `hessian_pattern`, the upper triangle. Call it once, before `hessian`.
  void analyze_hessian();
  /// Of σf + yᵀc, at the x where the objective and the constraints were last evaluated.
  void hessian(double sigma, double* y, double* values);

  double sign = 1;  ///< the file's objective is this times ours
  std::vector<double> start, l, u, lb, ub;
  Pattern jacobian_pattern, hessian_pattern;

 private:
  ASL* asl_;
};

}  // namespace saddle::bench
