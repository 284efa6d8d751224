#include "cli/common/process.hpp"

#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace saddle::cli {
namespace {

/// OpenBLAS starts a pool of threads that spin for a tenth of a second, against Saddle's own.
/// Saddle calls BLAS on one thread only.
void end_blas_pool() {
  const auto set_threads =
      reinterpret_cast<void (*)(int)>(::dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  const auto shut_down =
      reinterpret_cast<int (*)()>(::dlsym(RTLD_DEFAULT, "blas_thread_shutdown_"));
  const auto build = reinterpret_cast<int (*)()>(::dlsym(RTLD_DEFAULT, "openblas_get_parallel"));
  constexpr int pthreads = 1;  // the OpenMP build has no pool, and would lower OpenMP's default
  if (set_threads == nullptr || shut_down == nullptr || build == nullptr || build() != pthreads)
    return;
  set_threads(1);
  shut_down();
}

/// A short solve spends a tenth of its time on the first touch of each page. So the heap starts
/// with a stretch of huge pages, which takes addresses only until it is used.
void start_heap_on_huge_pages() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (::getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return;
  }
  constexpr int megabyte = 1 << 20;
  constexpr int stretch = 256 * megabyte;
  ::mallopt(M_MMAP_THRESHOLD, 32 * megabyte);  // the most that it would have risen to by itself
  ::mallopt(M_TRIM_THRESHOLD, 2 * stretch);
  ::mallopt(M_TOP_PAD, stretch);
  char* const begin = static_cast<char*>(::sbrk(0));
  void* volatile growth = std::malloc(megabyte);
  ::madvise(begin, static_cast<char*>(::sbrk(0)) - begin, MADV_HUGEPAGE);
  std::free(growth);
  ::mallopt(M_TOP_PAD, megabyte);
#endif
}

}  // namespace

void tune_process() {
  end_blas_pool();
  start_heap_on_huge_pages();
}

}  // namespace saddle::cli
