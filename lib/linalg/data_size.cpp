#include "linalg/data_size.hpp"

#include <algorithm>
#include <cmath>

#include "core/partition.hpp"

namespace saddle::internal {
namespace {

/// The geometric mean of magnitudes, which a few huge bounds or costs do not sway.
class TypicalSize {
 public:
  void add(double value) {
    if (value == 0 || std::isinf(value)) return;
    exponents_ += std::ilogb(value);
    ++count_;
  }
  void add(const Vector& values, double below = infinity) {
    for (const double value : values) {
      if (std::abs(value) < below) add(value);
    }
  }
  [[nodiscard]] double value_or(double otherwise) const {
    return count_ == 0 ? otherwise : std::exp2(exponents_ / count_);
  }

 private:
  double exponents_ = 0;
  double count_ = 0;
};

/// Data that suggests a ratio beyond this, either way, is more likely misleading than right.
constexpr double most_lopsided = 1e6;

/// In powers of two: a bound is remote across a gap of about 1e5, and at 1e10 times the size.
constexpr int remote_gap = 16;
constexpr int remote_distance = 33;

}  // namespace

Vector row_norms_of(const SparseMatrix& A) {
  Vector norms = Vector::Zero(A.rows());
  for (Index p = 0; p < A.nonZeros(); ++p) {
    double& norm = norms[A.innerIndexPtr()[p]];
    norm = std::max(norm, std::abs(A.valuePtr()[p]));
  }
  return norms;
}

Vector joint_row_norms(const ConicForm& form) {
  const Partition& partition = partition_of(form);
  Vector norms = row_norms_of(form.A);
  partition.take_largest(partition.of_rows(norms));
  return norms;
}

Extent::Extent(const ConicForm& form, const Vector& row_norms) {
  for (Index j = 0; j < form.q.size(); ++j) add(form.lb[j], form.ub[j], 1);
  for (Index i = 0; i < form.l.size(); ++i) {
    add(form.l[i], i < form.linear_rows() ? form.u[i] : form.l[i], row_norms[i]);
  }
  join(partition_of(form));
}

void Extent::join(const Partition& partition) {
  *this = partition.fold(*this, [](Extent a, const Extent& b) {
    a.forced_ = std::max(a.forced_, b.forced_);
    a.largest_ = std::max(a.largest_, b.largest_);
    a.exponents_ |= b.exponents_;
    return a;
  });
}

void Extent::add(double lower, double upper, double norm) {
  if (norm == 0) return;
  forced_ = std::max(forced_, std::max(lower, -upper) / norm);
  for (const double bound : {lower, upper}) {
    if (bound == 0 || std::isinf(bound)) continue;
    const double size = std::abs(bound) / norm;
    largest_ = std::max(largest_, size);
    if (size >= 1)
      exponents_[std::min<std::size_t>(std::ilogb(size), exponents_.size() - 1)] = true;
  }
}

double Extent::size() const {
  return largest_ > 0 ? std::max(forced_, std::min(largest_, 1.0)) : 1;
}

double Extent::remote() const {
  const int first = std::ilogb(std::clamp(forced_, 1.0, infinite_bound));
  for (int last = first, next = first; next < std::ssize(exponents_); ++next) {
    if (!exponents_[next]) continue;
    if (next > last + remote_gap || next > first + remote_distance) return std::ldexp(1.0, next);
    last = next;
  }
  return infinity;
}

double natural_penalty(const QuadraticProgram& problem, double remote) {
  TypicalSize bound;
  for (const Vector* bounds : {&problem.l, &problem.u, &problem.lb, &problem.ub}) {
    bound.add(*bounds, remote);
  }
  TypicalSize cost;
  cost.add(problem.q);
  TypicalSize curvature;
  for (Index j = 0; j < problem.P.cols(); ++j) curvature.add(problem.P.coeff(j, j));

  const double ratio = std::max(cost.value_or(0) / bound.value_or(1), curvature.value_or(0));
  return ratio == 0 ? 1 : std::clamp(ratio, 1 / most_lopsided, most_lopsided);
}

}  // namespace saddle::internal
