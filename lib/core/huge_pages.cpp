#include "core/huge_pages.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <memory>
#include <string>
#include <utility>

namespace saddle::internal {

#ifdef MADV_HUGEPAGE
namespace {

void advise(void* begin, std::size_t bytes, int advice) {
  if (std::align(huge_page, huge_page, begin, bytes) != nullptr)
    madvise(begin, bytes / huge_page * huge_page, advice);
}

}  // namespace

void prefer_huge_pages(void* begin, std::size_t bytes) { advise(begin, bytes, MADV_HUGEPAGE); }
#else
void prefer_huge_pages(void* /*begin*/, std::size_t /*bytes*/) {}
#endif

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
namespace {

// Only then is the advice needed, and only then does the opposite advice undo it.
bool heap_gets_huge_pages_on_request() {
  static const bool on_request = [] {
    std::string modes;
    std::getline(std::ifstream("/sys/kernel/mm/transparent_hugepage/enabled"), modes);
    const char* tunables = std::getenv("GLIBC_TUNABLES");
    return modes.find("[madvise]") != std::string::npos && tunables == nullptr;
  }();
  return on_request;
}

}  // namespace

// Blocks that lie end to end merge when they are freed, and later requests are cut from them.
HugePageHeap::HugePageHeap(double bytes) {
  constexpr std::size_t block = 8 * huge_page, most_blocks = 16;
  if (bytes < 2 * huge_page || !heap_gets_huge_pages_on_request()) return;

  // glibc maps a large block apart from the heap, until one of that size has been freed.
  void* volatile first = std::malloc(block);
  std::free(first);

  std::array<std::byte*, most_blocks + 1> blocks{};
  const auto wanted = static_cast<std::size_t>(std::min<double>(bytes / block + 1, most_blocks));
  std::size_t last = 0;
  for (std::size_t k = 0; k <= wanted; last = k++) {
    blocks[k] = static_cast<std::byte*>(std::malloc(block));
    const auto address = [](const void* at) { return reinterpret_cast<std::uintptr_t>(at); };
    if (blocks[k] == nullptr || address(blocks[k]) > address(sbrk(0))) break;
    if (k > 0 && address(blocks[k]) - address(blocks[k - 1]) > block + huge_page) break;
  }
  if (last > 0) {
    stretch_ = {blocks[0], blocks[last]};
    advise(stretch_.data(), stretch_.size(), MADV_HUGEPAGE);
    fence_ = std::realloc(std::exchange(blocks[last], nullptr), 1);
  }
  for (std::byte* each : blocks) std::free(each);
}

HugePageHeap::~HugePageHeap() {
  advise(stretch_.data(), stretch_.size(), MADV_NOHUGEPAGE);
  std::free(fence_);
}

#else

HugePageHeap::HugePageHeap(double /*bytes*/) {}
HugePageHeap::~HugePageHeap() = default;

#endif

}  // namespace saddle::internal
