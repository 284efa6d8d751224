#pragma once

#include <vector>

namespace saddle::internal {

/// Nodes by a gain that can only rise, the greatest first.
class GainHeap {
 public:
  explicit GainHeap(int nodes) : place_(nodes) {}

  void clear() { heap_.clear(); }
  [[nodiscard]] bool empty() const { return heap_.empty(); }

  void insert(int node, int gain) {
    heap_.emplace_back();
    rise(size() - 1, {gain, node});
  }

  void raise(int node, int by) { rise(place_[node], {heap_[place_[node]].gain + by, node}); }

  int pop() {
    const int top = heap_.front().node;
    const Entry last = heap_.back();
    heap_.pop_back();
    if (empty()) return top;
    int gap = 0;
    for (int child = 1; child < size(); gap = child, child = 2 * gap + 1) {
      child += child + 1 < size() && heap_[child + 1].gain > heap_[child].gain ? 1 : 0;
      put(gap, heap_[child]);
    }
    rise(gap, last);
    return top;
  }

 private:
  struct Entry {
    int gain;
    int node;
  };

  [[nodiscard]] int size() const { return static_cast<int>(heap_.size()); }

  void put(int place, Entry entry) {
    heap_[place] = entry;
    place_[entry.node] = place;
  }

  void rise(int place, Entry entry) {
    for (; place > 0 && heap_[(place - 1) / 2].gain < entry.gain; place = (place - 1) / 2) {
      put(place, heap_[(place - 1) / 2]);
    }
    put(place, entry);
  }

  std::vector<Entry> heap_;
  std::vector<int> place_;
};

}  // namespace saddle::internal
