#include "linalg/supernodal/kernels.hpp"

#include "linalg/supernodal/simd_kernels.hpp"

namespace saddle::internal {
namespace {

using TwoLanes [[gnu::vector_size(16)]] = double;
using Portable = SimdKernels<TwoLanes>;

#ifdef __x86_64__
using FourLanes [[gnu::vector_size(32)]] = double;
using Wide = SimdKernels<FourLanes>;

// The kernel, compiled for AVX2 and fused multiply-adds.
template <auto kernel, class... Arguments>
[[gnu::target("avx2,fma")]] void with_avx2(Arguments... arguments) {
  kernel(arguments...);
}
#endif

}  // namespace

const PanelKernels& portable_kernels() {
  static constexpr PanelKernels kernels{Portable::update, Portable::factor, Portable::forward,
                                        Portable::backward};
  return kernels;
}

const PanelKernels& best_kernels() {
#ifdef __x86_64__
  static constexpr PanelKernels avx2{with_avx2<Wide::update>, with_avx2<Wide::factor>,
                                     with_avx2<Wide::forward>, with_avx2<Wide::backward>};
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return avx2;
#endif
  return portable_kernels();
}

}  // namespace saddle::internal
