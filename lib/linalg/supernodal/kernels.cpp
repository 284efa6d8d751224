#include "linalg/supernodal/kernels.hpp"

#include "linalg/supernodal/simd_kernels.hpp"
#include "linalg/wide_vectors.hpp"

namespace saddle::internal {
namespace {

using TwoLanes [[gnu::vector_size(16)]] = double;
using Portable = SimdKernels<TwoLanes, 16>;

constexpr double operations_worth_widest_vectors = 1e8;

#ifdef __x86_64__
using EightLanes [[gnu::vector_size(64)]] = double;
using Wide = SimdKernels<Quad, 16>;
using Widest = SimdKernels<EightLanes, 32>;

// The kernel, compiled for an instruction set.
template <auto kernel, class... Arguments>
[[gnu::target("avx2,fma")]] void with_avx2(Arguments... arguments) {
  kernel(arguments...);
}
template <auto kernel, class... Arguments>
[[gnu::target("avx512f,avx512vl,fma")]] void with_avx512(Arguments... arguments) {
  kernel(arguments...);
}
#endif

constexpr std::array kernel_sets{
    PanelKernels{Portable::update, Portable::factor, Portable::forward, Portable::backward},
#ifdef __x86_64__
    PanelKernels{with_avx2<Wide::update>, with_avx2<Wide::factor>, with_avx2<Wide::forward>,
                 with_avx2<Wide::backward>},
    // Solves wait for memory, and gain nothing from wider vectors.
    PanelKernels{with_avx512<Widest::update>, with_avx512<Widest::factor>, with_avx2<Wide::forward>,
                 with_avx2<Wide::backward>},
#endif
};

}  // namespace

std::span<const PanelKernels> runnable_kernels() {
  std::size_t count = 1;
#ifdef __x86_64__
  if (has_avx2()) {
    count = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") ? 3 : 2;
  }
#endif
  return std::span(kernel_sets).first(count);
}

const PanelKernels& best_kernels(double operations) {
  const std::span<const PanelKernels> sets = runnable_kernels();
  return sets.size() > 2 && operations < operations_worth_widest_vectors ? sets[1] : sets.back();
}

}  // namespace saddle::internal
