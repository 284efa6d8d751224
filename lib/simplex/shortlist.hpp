#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace saddle::internal::simplex {

/// Finds the largest of many merits, of which an iteration changes few, without reading them all:
/// no merit outside a short list is above a cutoff (Hall and McKinnon, 2005).
class Shortlist {
 public:
  explicit Shortlist(int size)
      : merits_(size), listed_(size), length_(least_length + static_cast<int>(std::sqrt(size))) {}

  void set(int i, double merit) {
    merits_[i] = merit;
    if (merit > cutoff_ && listed_[i] == 0) {
      listed_[i] = 1;
      list_.push_back(i);
    }
  }

  /// −1 if no merit is positive.
  [[nodiscard]] int best() {
    if (excess_reads_ > reads_per_redraw * std::ssize(merits_)) redraw();
    const int found = best_listed();
    if (found >= 0 || cutoff_ == 0) return found;
    redraw();
    return best_listed();
  }

 private:
  static constexpr int least_length = 50;
  static constexpr int reads_per_redraw = 4;  // its cost, for each merit

  int best_listed() {
    int found = -1, kept = 0;
    double largest = 0;
    for (const int i : list_) {
      const double merit = merits_[i];
      const bool stays = merit >= cutoff_ && merit > 0;
      listed_[i] = stays;
      list_[kept] = i;
      kept += stays;
      if (merit > largest) {
        largest = merit;
        found = i;
      }
    }
    list_.resize(kept);
    excess_reads_ += std::max(kept - length_, 0);
    return kept > 0 ? found : -1;
  }

  void redraw() {
    for (const int i : list_) listed_[i] = 0;
    list_.clear();
    for (int i = 0; i < std::ssize(merits_); ++i) {
      if (merits_[i] > 0) list_.push_back(i);
    }
    cutoff_ = 0;
    if (std::ssize(list_) > length_) {
      const auto ahead = [&](int i, int j) {
        return merits_[i] > merits_[j] || (merits_[i] == merits_[j] && i < j);
      };
      std::ranges::nth_element(list_, list_.begin() + length_, ahead);
      cutoff_ = merits_[list_[length_]];
      list_.resize(length_);
    }
    for (const int i : list_) listed_[i] = 1;
    excess_reads_ = 0;
  }

  std::vector<double> merits_;
  std::vector<char> listed_;
  std::vector<int> list_;
  int length_;
  double cutoff_ = 0;
  std::ptrdiff_t excess_reads_ = 0;
};

}  // namespace saddle::internal::simplex
