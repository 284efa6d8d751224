#pragma once

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace saddle::internal {

/// While it lives, this thread's results below 2e-308 are zero.
///
/// Where the diagonal dominates, fill decays geometrically along the graph, and some processors
/// take a hundred times as long over each subnormal number. That can slow a factorization tenfold.
class AbruptUnderflow {
 public:
  AbruptUnderflow() : outer_mode_(exchange_mode(flush_to_zero)) {}
  AbruptUnderflow(const AbruptUnderflow&) = delete;
  AbruptUnderflow& operator=(const AbruptUnderflow&) = delete;
  ~AbruptUnderflow() { exchange_mode(outer_mode_); }

 private:
#ifdef __x86_64__
  static constexpr unsigned flush_to_zero = _MM_FLUSH_ZERO_ON;
  static unsigned exchange_mode(unsigned mode) {
    const unsigned previous = _MM_GET_FLUSH_ZERO_MODE();
    _MM_SET_FLUSH_ZERO_MODE(mode);
    return previous;
  }
#else
  static constexpr unsigned flush_to_zero = 0;
  static unsigned exchange_mode(unsigned mode) { return mode; }
#endif

  unsigned outer_mode_;
};

}  // namespace saddle::internal
