// Hand-written loops in AVX2 where the processor has it, from a portable build.
#pragma once

#include <cstring>

#include "saddle/types.hpp"

namespace saddle::internal {

/// Four numbers: one register, or two without AVX2. It is passed only by reference.
using Quad [[gnu::vector_size(4 * sizeof(double))]] = double;

/// For it, and for vectors of any other width. The numbers need not be aligned.
template <class Lanes>
[[gnu::always_inline]] inline void load(Lanes& to, const double* from) {
  std::memcpy(&to, from, sizeof to);
}
template <class Lanes>
[[gnu::always_inline]] inline void store(double* to, const Lanes& from) {
  std::memcpy(to, &from, sizeof from);
}

[[nodiscard]] inline double total(const Quad& quad) {
  return (quad[0] + quad[2]) + (quad[1] + quad[3]);
}

#ifdef __x86_64__
[[nodiscard]] inline bool has_avx2() {
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

template <class Body>
[[gnu::target("avx2,fma"), gnu::flatten]] void inlined_with_avx2(const Body& body) {
  body();
}
#endif

/// Calls body(). All that it calls is compiled into it, so it should hold only inner loops.
template <class Body>
void with_wide_vectors(const Body& body) {
#ifdef __x86_64__
  if (has_avx2()) return inlined_with_avx2(body);
#endif
  body();
}

/// Of two arrays, for use in such a body.
[[nodiscard]] inline double dot_product(const double* a, const double* b, Index size) {
  const auto add = [&](Quad& sums, Index at) {
    Quad x, y;
    load(x, a + at);
    load(y, b + at);
    sums += x * y;
  };
  Quad even{}, odd{};
  Index i = 0;
  for (; i + 8 <= size; i += 8) {
    add(even, i);
    add(odd, i + 4);
  }
  double sum = total(even + odd);
  for (; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

}  // namespace saddle::internal
