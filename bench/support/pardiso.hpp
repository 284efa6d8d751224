#pragma once

#include <array>

#include "saddle/error.hpp"
#include "saddle/types.hpp"
#include "support/shared_library.hpp"
#include "support/stopwatch.hpp"

namespace saddle::bench {

/// MKL's indefinite LDLᵀ, with its own nested dissection, and 1×1 pivots as Saddle has.
class Pardiso {
 public:
  /// The pattern is made quasi-definite: positive in the first `variables` rows, then negative.
  Pardiso(const SharedLibrary& mkl, const SparseMatrix& upper, Index variables)
      : mkl_(mkl), lower_(upper.transpose()) {
    constexpr int gnu_openmp = 3;  // a second OpenMP runtime would compete with Saddle's
    mkl_.call<int>("MKL_Set_Threading_Layer", gnu_openmp);
    const Vector ones = Vector::Ones(upper.cols());
    Vector diagonal = ones + upper.cwiseAbs() * ones + lower_.cwiseAbs() * ones;
    diagonal.tail(upper.cols() - variables) *= -1;
    lower_.diagonal() = diagonal;
    settings_[0] = 1;   // these settings, not the defaults
    settings_[1] = 2;   // METIS
    settings_[9] = 8;   // perturb pivots below 1e-8
    settings_[20] = 0;  // 1×1 pivots
    settings_[34] = 1;  // indices from zero
    run(analyze_and_factor);
  }
  Pardiso(const Pardiso&) = delete;
  Pardiso& operator=(const Pardiso&) = delete;
  ~Pardiso() { call(release); }

  double seconds() {
    return seconds_of([&] { run(factor); });
  }

 private:
  enum Phase { analyze_and_factor = 12, factor = 22, release = -1 };

  void run(Phase phase) {
    if (const int error = call(phase)) throw Error("PARDISO's error " + std::to_string(error));
  }

  int call(int phase) {
    const int one = 1;
    const int quiet = 0;
    const int symmetric_indefinite = -2;
    const int n = static_cast<int>(lower_.cols());
    int unused_order = 0;
    double unused_vector = 0;
    int error = 0;
    mkl_.call("pardiso", handle_.data(), &one, &one, &symmetric_indefinite, &phase, &n,
              lower_.valuePtr(), lower_.outerIndexPtr(), lower_.innerIndexPtr(), &unused_order,
              &one, settings_.data(), &quiet, &unused_vector, &unused_vector, &error);
    return error;
  }

  const SharedLibrary& mkl_;
  SparseMatrix lower_;  // by columns, which is the upper triangle by rows
  std::array<void*, 64> handle_{};
  std::array<int, 64> settings_{};
};

}  // namespace saddle::bench
