#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>

namespace saddle::bench {

/// Writes an .nl file of any size, with the terms of a power flow on a ring of three or more buses:
/// minimize Σ (vᵢ − 1)² subject to bᵢ vᵢ vⱼ sin(θᵢ − θⱼ) = 0.1, where j follows i. vᵢ is variable
/// 2i, and θᵢ the next.
inline void write_ring(const std::filesystem::path& path, int buses) {
  std::ofstream file(path);
  const int n = 2 * buses;
  file << fmt::format("g3 1 1 0\n{0} {1} 1 0 {1}\n{1} 1\n0 0\n{0} {0} {0}\n", n, buses)
       << fmt::format("0 0 0 1\n0 0 0 0 0\n{} {}\n0 0\n0 0 0 0 0\n", 4 * buses, buses);
  for (int i = 0; i < buses; ++i) {
    const int next = (2 * i + 2) % n;
    file << fmt::format("C{}\no2\no2\no2\nn{}\nv{}\nv{}\no41\no1\nv{}\nv{}\n", i, 2 + std::sin(i),
                        2 * i, next, 2 * i + 1, next + 1);
  }
  file << fmt::format("O0 0\no54\n{}\n", buses);
  for (int i = 0; i < buses; ++i) file << fmt::format("o5\no0\nv{}\nn-1\nn2\n", 2 * i);
  file << "r\n";
  for (int i = 0; i < buses; ++i) file << "4 0.1\n";
  file << "b\n";
  for (int i = 0; i < buses; ++i) file << "0 0.9 1.1\n3\n";
  file << fmt::format("k{}\n", n - 1);
  for (int j = 1; j < n; ++j) file << 2 * j << '\n';
  for (int i = 0; i < buses; ++i) {
    std::array columns = {2 * i, 2 * i + 1, (2 * i + 2) % n, (2 * i + 3) % n};
    std::ranges::sort(columns);
    file << fmt::format("J{} 4\n", i);
    for (const int j : columns) file << j << " 0\n";
  }
  file << fmt::format("G0 {}\n", buses);
  for (int i = 0; i < buses; ++i) file << 2 * i << " 0\n";
}

}  // namespace saddle::bench
