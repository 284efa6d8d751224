// What this machine can do at best: arithmetic, and memory traffic.
#pragma once

#include <dlfcn.h>

#include <algorithm>
#include <thread>

#include "saddle/types.hpp"
#include "support/stopwatch.hpp"

extern "C" void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
                       const double*, const int*, const double*, const int*, const double*, double*,
                       const int*);

namespace saddle::bench {

/// Also lets the threads of the last measurement, which spin for a while, go to sleep.
inline void set_blas_threads(int threads) {
  const auto set = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  if (set != nullptr) set(threads);
  std::this_thread::sleep_for(std::chrono::milliseconds(200));
}

/// Operations a second. The better of two products, since the first also wakes the threads.
inline double dgemm_rate(int threads) {
  const int n = 2000;
  const double one = 1;
  const Matrix A = Matrix::Random(n, n);
  Matrix C = A;
  set_blas_threads(threads);
  const auto product = [&] {
    dgemm_("N", "T", &n, &n, &n, &one, A.data(), &n, A.data(), &n, &one, C.data(), &n);
  };
  return 2.0 * n * n * n / std::min(seconds_of(product), seconds_of(product));
}

/// Bytes a second, read and written by y += ax on 512 MB. The better of two passes.
inline double memory_bandwidth(int threads) {
  const Index n = Index{1} << 25;
  const Vector x = Vector::Constant(n, 0.3);
  Vector y = x;
  const auto pass = [&] {
#pragma omp parallel for simd num_threads(threads)
    for (Index i = 0; i < n; ++i) y.data()[i] += 0.7 * x.data()[i];
  };
  return 3.0 * sizeof(double) * n / std::min(seconds_of(pass), seconds_of(pass));
}

}  // namespace saddle::bench
