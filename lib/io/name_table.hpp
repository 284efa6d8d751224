#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <utility>
#include <vector>

namespace saddle::internal {

/// Numbers names in the order in which they arrive. It keeps views, so the text must outlive it.
///
/// Looking names up is most of the work of reading a file. Open addressing over small slots costs
/// one cache miss for a look-up, where std::unordered_map's nodes cost three and an allocation.
class NameTable {
 public:
  static constexpr int absent = -1;

  [[nodiscard]] int size() const { return static_cast<int>(names_.size()); }
  [[nodiscard]] std::string_view operator[](int index) const { return names_[index]; }

  [[nodiscard]] int find(std::string_view name) const {
    return slots_[position(name, hash_of(name))].index;
  }

  /// The name's index, and whether it is new.
  std::pair<int, bool> insert(std::string_view name) {
    if (2 * names_.size() >= slots_.size()) grow();
    const std::uint32_t hash = hash_of(name);
    Slot& slot = slots_[position(name, hash)];
    if (slot.index != absent) return {slot.index, false};
    slot = {hash, size()};
    names_.push_back(name);
    return {slot.index, true};
  }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    int index = absent;
  };

  static std::uint32_t hash_of(std::string_view name) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>{}(name));
  }

  /// The slot that holds the name, or the empty one where it belongs.
  [[nodiscard]] std::size_t position(std::string_view name, std::uint32_t hash) const {
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
      const Slot& slot = slots_[at];
      if (slot.index == absent || (slot.hash == hash && names_[slot.index] == name)) return at;
    }
  }

  void grow() {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.index != absent) slots_[position(names_[slot.index], slot.hash)] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::vector<std::string_view> names_;
};

}  // namespace saddle::internal
