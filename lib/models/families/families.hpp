// Seeded families of sparse problems that grow to any size, for benchmarks and `saddle generate`.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "saddle/quadratic_program.hpp"

namespace saddle::internal::families {

class Builder;

struct Family {
  std::string_view name;
  std::string_view description;
  bool banded;  ///< but for a few dense rows or columns, so that a factor grows as the size does
  void (*build)(Builder& builder, Index size);
};

[[nodiscard]] std::span<const Family> all();

/// A feasible and bounded problem with about `size` variables. The same arguments give the same
/// problem everywhere. An unknown name, or a size out of range, throws InputError.
[[nodiscard]] QuadraticProgram generate(std::string_view name, Index size, std::uint64_t seed = 1);

}  // namespace saddle::internal::families
