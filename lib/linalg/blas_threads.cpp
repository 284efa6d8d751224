#include "linalg/blas_threads.hpp"

#include <dlfcn.h>

#include <mutex>

namespace saddle::internal {
namespace {

// OpenBLAS has one thread count for the process, so the first guard lowers it and the last one
// restores it. It is looked up at run time, since the system may put any BLAS behind libblas.
struct OpenBlasThreads {
  int (*get)() = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
  void (*set)(int) = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT,
                                                           "openblas_set_num_threads"));
  std::mutex mutex;
  int guards = 0;
  int saved = 1;

  [[nodiscard]] bool present() const { return get != nullptr && set != nullptr; }
};

OpenBlasThreads& open_blas() {
  static OpenBlasThreads threads;
  return threads;
}

}  // namespace

SerialBlas::SerialBlas() {
  OpenBlasThreads& blas = open_blas();
  const std::scoped_lock lock(blas.mutex);
  if (blas.present() && blas.guards++ == 0) {
    blas.saved = blas.get();
    if (blas.saved != 1) blas.set(1);  // any call restarts a pool that was shut down
  }
}

SerialBlas::~SerialBlas() {
  OpenBlasThreads& blas = open_blas();
  const std::scoped_lock lock(blas.mutex);
  if (blas.present() && --blas.guards == 0 && blas.saved != 1) blas.set(blas.saved);
}

}  // namespace saddle::internal
