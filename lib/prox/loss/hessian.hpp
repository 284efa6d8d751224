#pragma once

#include <span>
#include <vector>

#include "prox/loss/problem.hpp"

namespace saddle::internal::loss {

/// The Hessian H of a Problem's smooth part, on a working set of features, with the intercept
/// eliminated: XᵀDX − uuᵀ/h + a diagonal, where u = XᵀD1 and h is the intercept's own curvature.
/// Eliminating the intercept centers the features without filling them in.
///
/// XᵀDX is applied through X, until the work spent shows that forming it would be cheaper.
class Hessian {
 public:
  /// What is kept of a vector p so that an entry of Hp costs no more than a column of X.
  struct Image {
    Vector values;     ///< DXp; or XᵀDXp, where that matrix is formed
    double along = 0;  ///< uᵀp / h
  };

  explicit Hessian(Problem& problem);

  /// Takes D, and adds `damping` times the diagonal that a squared loss would have.
  void update(std::span<const int> working, const Vector& curvature, double damping);

  [[nodiscard]] double diagonal(int j) const { return diagonal_[j]; }
  [[nodiscard]] double coupling(int j) const { return coupling_[j]; }
  [[nodiscard]] double intercept_curvature() const { return intercept_curvature_; }
  [[nodiscard]] bool formed() const { return formed_; }

  /// Where few samples have curvature, H is a ridge plus a matrix of low rank. Conjugate gradients
  /// are quick on that as it is, and scaling by the diagonal would spread the ridge's eigenvalue.
  [[nodiscard]] double preconditioner(int j) const { return low_rank_ ? shift_[j] : diagonal_[j]; }

  /// Makes the image of p = 0.
  void clear(Image& image) const;

  /// Follows pⱼ += amount.
  void add(int j, double amount, Image& image) {
    image.along += amount * coupling_[j] / intercept_curvature_;
    if (formed_) {
      image.values.head(gram_.rows()) += amount * gram_.col(slot_[j]);
      return;
    }
    for (int p = X_.start[j]; p < X_.start[j + 1]; ++p) {
      image.values[X_.row[p]] += amount * X_.value[p] * curvature_[X_.row[p]];
    }
    work_ += X_.count(j);
  }

  /// (Hp)ⱼ, given pⱼ.
  [[nodiscard]] double entry(int j, double p_j, const Image& image) {
    const double rest = shift_[j] * p_j - coupling_[j] * image.along;
    if (formed_) return image.values[slot_[j]] + rest;
    work_ += X_.count(j);
    return X_.dot(j, image.values.data()) + rest;
  }

  /// Solves He = r on the features in `face` by Cholesky. False if H is not formed, or singular.
  [[nodiscard]] bool solve(std::span<const int> face, const Vector& r, Vector& e);

 private:
  [[nodiscard]] bool worth_forming(std::span<const int> working);
  void lay_out_gram(std::span<const int> working);
  void update_gram(const Vector& curvature);
  void update_columns(std::span<const int> working, const Vector& curvature);
  [[nodiscard]] bool factor(std::span<const int> face);

  Problem& problem_;
  Csc X_;
  Vector squares_;       // of the columns of X
  Vector curvature_;     // D
  Vector raw_diagonal_;  // of XᵀDX
  Vector coupling_;
  Vector shift_;
  Vector diagonal_;
  double intercept_curvature_ = infinity;
  bool low_rank_ = false;
  std::vector<bool> measured_;  // whether a column's raw diagonal and coupling are those of D

  double pairs_ = 0;  // of entries in one row: the work of forming all of XᵀDX
  double work_ = 0;   // entries of X read since the last update
  double last_work_ = 0;
  double total_work_ = 0;

  bool formed_ = false;
  Matrix gram_;
  std::vector<int> slot_;  // of each feature in `gram_`, or −1
  std::vector<int> row_slots_;
  std::vector<double> row_values_;

  Matrix factor_;
  std::vector<int> factored_face_;
  Vector packed_;
};

}  // namespace saddle::internal::loss
