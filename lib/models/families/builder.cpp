#include "models/families/builder.hpp"

namespace saddle::internal::families {

Index Builder::add(const Variable& variable) {
  variables_.push_back(variable);
  return std::ssize(variables_) - 1;
}

Index Builder::add_row(double lower, double upper) {
  lower_.push_back(lower);
  upper_.push_back(upper);
  return std::ssize(lower_) - 1;
}

QuadraticProgram Builder::finish() const {
  const Index n = std::ssize(variables_);
  const Index m = std::ssize(lower_);
  QuadraticProgram qp{.P = SparseMatrix(n, n),
                      .q = Vector(n),
                      .A = SparseMatrix(m, n),
                      .l = Eigen::Map<const Vector>(lower_.data(), m),
                      .u = Eigen::Map<const Vector>(upper_.data(), m),
                      .lb = Vector(n),
                      .ub = Vector(n)};
  for (Index j = 0; j < n; ++j) {
    const Variable& variable = variables_[j];
    qp.P.startVec(j);
    if (variable.curvature != 0) qp.P.insertBack(j, j) = variable.curvature;
    qp.q[j] = variable.cost;
    qp.lb[j] = variable.lower;
    qp.ub[j] = variable.upper;
  }
  qp.P.finalize();
  qp.A.setFromTriplets(entries_.begin(), entries_.end());
  return qp;
}

}  // namespace saddle::internal::families
