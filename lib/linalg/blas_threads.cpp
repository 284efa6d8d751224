#include "linalg/blas_threads.hpp"

#include <dlfcn.h>
#include <omp.h>

namespace saddle::internal {
namespace {

template <class Function>
Function* loaded(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

// It is looked up at run time, since the system may put any BLAS behind libblas.
struct OpenBlas {
  enum Build { absent = -1, serial, pthreads, openmp };

  int (*get_build)() = loaded<int()>("openblas_get_parallel");
  int (*get_threads)() = loaded<int()>("openblas_get_num_threads");
  void (*set_threads)(int) = loaded<void(int)>("openblas_set_num_threads");
  int build = get_build && get_threads && set_threads ? get_build() : absent;
  std::mutex mutex;
  int guards = 0;
  int saved = 1;
};

OpenBlas& open_blas() {
  static OpenBlas blas;
  return blas;
}

// Only a thread's outermost guard takes the lock.
thread_local int own_guards = 0;

}  // namespace

// The count is the process's, so the first guard lowers it and the last one restores it.
SerialBlas::SerialBlas() {
  OpenBlas& blas = open_blas();
  if (blas.build != OpenBlas::pthreads || own_guards++ > 0) return;
  const std::scoped_lock lock(blas.mutex);
  if (blas.guards++ > 0) return;
  blas.saved = blas.get_threads();
  if (blas.saved != 1) blas.set_threads(1);  // any call restarts a pool that was shut down
}

SerialBlas::~SerialBlas() {
  OpenBlas& blas = open_blas();
  if (blas.build != OpenBlas::pthreads || --own_guards > 0) return;
  const std::scoped_lock lock(blas.mutex);
  if (--blas.guards == 0 && blas.saved != 1) blas.set_threads(blas.saved);
}

BlasCall::BlasCall() {
  OpenBlas& blas = open_blas();
  if (blas.build == OpenBlas::serial) turn_ = std::unique_lock(blas.mutex);
  if (blas.build != OpenBlas::openmp) return;
  openmp_threads_ = omp_get_max_threads();
  omp_set_num_threads(1);
}

BlasCall::~BlasCall() {
  if (openmp_threads_ > 0) omp_set_num_threads(openmp_threads_);
}

}  // namespace saddle::internal
