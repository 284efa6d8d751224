#include "explain/inspector/local_model.hpp"

#include "explain/inspector/subspace.hpp"

namespace saddle::internal::inspector {
namespace {

Vector stacked(const Vector& top, const Vector& bottom) {
  Vector both(top.size() + bottom.size());
  both << top, bottom;
  return both;
}

}  // namespace

LocalModel::LocalModel(Evaluator& problem, const Vector& point)
    : evaluator(problem),
      x(point.cwiseMax(problem.problem().lb).cwiseMin(problem.problem().ub)),
      objective(problem.objective(x)),
      gradient(problem.gradient(x)),
      normals(side_by_side(problem.jacobian(x).transpose(), identity(x.size()))),
      lengths(normals.cols()),
      values(stacked(problem.constraints(x), point)),
      terms(values.cwiseAbs().cwiseMax(normals.cwiseAbs().transpose() * x.cwiseAbs())),
      lower(stacked(problem.problem().l, problem.problem().lb)),
      upper(stacked(problem.problem().u, problem.problem().ub)) {
  for (Index k = 0; k < lengths.size(); ++k) {
    const double length = normals.col(k).norm();
    lengths[k] = length > 0 ? length : 1;
  }
}

SparseMatrix LocalModel::unit_normals(const Indices& constraints) const {
  SparseMatrix chosen(x.size(), std::ssize(constraints));
  for (Index a = 0; a < chosen.cols(); ++a) {
    chosen.startVec(a);
    for (SparseMatrix::InnerIterator it(normals, constraints[a]); it; ++it) {
      chosen.insertBack(it.row(), a) = it.value() / lengths[constraints[a]];
    }
  }
  chosen.finalize();
  return chosen;
}

Vector LocalModel::stationarity(const Vector& multipliers) const {
  return gradient + normals * multipliers;
}

SparseMatrix LocalModel::hessian(const Vector& multipliers) const {
  return evaluator.hessian(x, 1, multipliers.head(rows())).selfadjointView<Eigen::Upper>();
}

Vector ActiveSet::distances(const LocalModel& model) const {
  Vector result(constraints.size());
  for (std::size_t a = 0; a < constraints.size(); ++a) {
    const Index k = constraints[a];
    const double bound = sign(a) > 0 ? model.upper[k] : model.lower[k];
    result[static_cast<Index>(a)] = (bound - model.values[k]) / model.lengths[k];
  }
  return result;
}

}  // namespace saddle::internal::inspector
