#pragma once

#include <cstddef>
#include <exception>
#include <span>

#include "saddle/types.hpp"

namespace saddle::internal {

/// The processes that share one solve. This base class is a team of one; MPI derives from it.
///
/// All members must make the same reductions in the same order, so none may leave by an exception
/// alone. Work that can throw runs inside `attempt`, which holds a failure back until the next
/// reduction, where every member throws.
class Team {
 public:
  Team() = default;
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  virtual ~Team() = default;

  [[nodiscard]] static Team& alone() {
    static Team stateless;
    return stateless;
  }

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int rank() const { return rank_; }

  /// One member speaks for the data that all hold, so that sums count it once.
  [[nodiscard]] bool leads() const { return rank_ == 0; }

  /// Each replaces the values by their sum or maximum over all members, in one message.
  void sum(std::span<double> values, std::span<double> more = {}) {
    if (size_ > 1) reduce(Reduction::sum, values, more);
  }
  void max(std::span<double> values) {
    if (size_ > 1) reduce(Reduction::max, values, {});
  }

  /// Lays the members' bytes, as many from each, end to end. It passes on no failure.
  virtual void gather(std::span<const std::byte> /*own*/, std::span<std::byte> /*all*/) {}

  /// Runs work that makes no reduction. After a failure it runs nothing until the next one.
  template <class Work>
  void attempt(const Work& work) {
    if (size_ == 1) return work();
    if (failure_) return;
    try {
      work();
    } catch (...) {
      failure_ = std::current_exception();
    }
  }

  /// The same, and if it fails anywhere, all throw now.
  template <class Work>
  void together(const Work& work) {
    attempt(work);
    sum({});
  }

  /// Runs work that makes reductions, and may fail between any two. A team that can bear this
  /// then throws on all members.
  template <class Work>
  void jointly(const Work& work) {
    try {
      work();
      sum({});
    } catch (...) {
      announce_failure();
      throw;
    }
  }

 protected:
  /// Called while an exception is being handled.
  virtual void announce_failure() {}

  enum class Reduction { sum, max };

  virtual void reduce(Reduction /*kind*/, std::span<double> /*values*/,
                      std::span<double> /*more*/) {}

  int rank_ = 0;
  int size_ = 1;
  std::exception_ptr failure_;
};

[[nodiscard]] inline std::span<double> span_of(VectorView values) {
  return {values.data(), static_cast<std::size_t>(values.size())};
}

}  // namespace saddle::internal
