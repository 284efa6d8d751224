// Huge pages save most page faults, and most TLB misses of scattered reads.
#pragma once

#include <cstddef>
#include <span>

namespace saddle::internal {

inline constexpr std::size_t huge_page = 2 << 20;

/// Asks for huge pages where whole ones fit, before the memory is first written.
void prefer_huge_pages(void* begin, std::size_t bytes);

/// While it lives, about so many bytes of the heap's free space prefer huge pages. A first solve
/// otherwise spends a sixth of its time on page faults, in vectors too short for a huge page each.
///
/// It sets none of the allocator's parameters, and takes its advice back. It does nothing except on
/// glibc's main heap, under a kernel that gives huge pages only on request.
class HugePageHeap {
 public:
  explicit HugePageHeap(double bytes);
  HugePageHeap(const HugePageHeap&) = delete;
  HugePageHeap& operator=(const HugePageHeap&) = delete;
  ~HugePageHeap();

 private:
  std::span<std::byte> stretch_;
  void* fence_ = nullptr;  // allocated just above the stretch, so that the heap keeps it
};

}  // namespace saddle::internal
