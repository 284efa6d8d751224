#pragma once

#include <cmath>
#include <span>
#include <vector>

namespace saddle::internal {

/// In a problem scaled to entries near 1, a computed number below this is what cancellation left.
inline constexpr double cancellation_noise = 1e-14;

/// A dense array with the list of its nonzeros, so that work on it costs no more than they do.
class IndexedVector {
 public:
  explicit IndexedVector(int size) : values_(size), indices_(size + 1) {}

  [[nodiscard]] double operator[](int i) const { return values_[i]; }
  [[nodiscard]] int size() const { return static_cast<int>(values_.size()); }
  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] std::span<const int> nonzeros() const {
    return {indices_.data(), indices_.data() + count_};
  }

  void clear() {
    for (const int i : nonzeros()) values_[i] = 0;
    count_ = 0;
  }

  /// Sets an entry that is zero.
  void insert(int i, double value) {
    values_[i] = value;
    indices_[count_++] = i;
  }

  /// Adds a multiple of a sparse vector. An entry that cancels stays listed, and so not quite zero.
  void add(double multiple, const int* index, const double* value, int length) {
    constexpr double placeholder = 1e-100;
    int count = count_;
    for (int p = 0; p < length; ++p) {
      double& entry = values_[index[p]];
      indices_[count] = index[p];
      count += entry == 0;
      entry = (entry + multiple * value[p]) + placeholder;
    }
    count_ = count;
  }

  /// Lets `write` change the array at will, and then lists it afresh.
  template <class Write>
  void rewrite(const Write& write) {
    write(values_.data());
    int count = 0;
    for (int i = 0, end = size(); i < end; ++i) {
      const bool kept = std::abs(values_[i]) > cancellation_noise;
      values_[i] = kept ? values_[i] : 0;
      indices_[count] = i;
      count += kept;
    }
    count_ = count;
  }

  [[nodiscard]] double squared_norm() const {
    double sum = 0;
    for (const int i : nonzeros()) sum += values_[i] * values_[i];
    return sum;
  }

  /// The share of nonzeros in the recent solutions that it held, which predicts that of the next.
  double usual_density = 0;

 private:
  std::vector<double> values_;
  std::vector<int> indices_;  // with a spare, so that listing needs no branch
  int count_ = 0;
};

}  // namespace saddle::internal
