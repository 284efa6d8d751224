#pragma once

#include <vector>

namespace saddle::internal {

/// Rows or columns that have changed since they were last looked at.
class Worklist {
 public:
  explicit Worklist(int size) : state_(size, State::idle) { push_all(); }

  void push(int item) {
    if (state_[item] != State::idle) return;
    state_[item] = State::waiting;
    waiting_.push_back(item);
  }
  void push_all() {
    for (int item = 0; item < std::ssize(state_); ++item) push(item);
  }
  void retire(int item) { state_[item] = State::retired; }
  [[nodiscard]] bool retired(int item) const { return state_[item] == State::retired; }
  [[nodiscard]] bool empty() const { return waiting_.empty(); }

  /// Visits those that wait now. Any that the visits push wait for the next round.
  template <class Visit>
  void round(const Visit& visit) {
    current_.swap(waiting_);
    waiting_.clear();
    for (const int item : current_) {
      if (retired(item)) continue;
      state_[item] = State::idle;
      visit(item);
    }
  }

 private:
  enum class State : char { idle, waiting, retired };
  std::vector<State> state_;
  std::vector<int> waiting_;
  std::vector<int> current_;
};

}  // namespace saddle::internal
