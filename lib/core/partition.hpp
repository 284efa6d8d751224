#pragma once

#include <type_traits>
#include <vector>

#include "core/conic_form.hpp"
#include "core/separable/team.hpp"

namespace saddle::internal {

/// How an LP or QP is cut into blocks, and those are divided among the members of a team.
///
/// In a team of several, each member holds the *shared* variables and rows, which come first and
/// link the blocks, and then its own. All have the shared costs and bounds, and the shared entries
/// of a point. The leader *owns* them: it alone has the matrix entries among them, and counts them
/// in sums. What the others have are *copies*. So in a product with A or Aᵀ each member gets a part
/// of every shared entry, and the parts must be added up.
///
/// Alone, nothing is shared, and every reduction returns its argument.
class Partition {
 public:
  /// Of a problem that is not cut.
  Partition() = default;

  /// Each label is a block of this member, from 0, or `linking`.
  Partition(std::vector<int> of_variables, std::vector<int> of_rows, Team& team = Team::alone());

  [[nodiscard]] const std::vector<int>& variable_blocks() const { return variable_blocks_; }
  [[nodiscard]] const std::vector<int>& row_blocks() const { return row_blocks_; }
  [[nodiscard]] Team& team() const { return *team_; }
  [[nodiscard]] bool shared() const { return team_->size() > 1; }

  /// The linking variables and rows, as increasing indices of the KKT matrix.
  [[nodiscard]] std::vector<int> border() const;

  [[nodiscard]] Index shared_variables() const { return shared_variables_; }
  [[nodiscard]] Index shared_rows() const { return shared_rows_; }
  [[nodiscard]] Index first_own_variable() const { return team_->leads() ? 0 : shared_variables_; }
  [[nodiscard]] Index first_own_row() const { return team_->leads() ? 0 : shared_rows_; }

  /// The shared entries of a vector with one for each variable, or for each row.
  [[nodiscard]] VectorView of_variables(VectorView x) const { return x.head(shared_variables_); }
  [[nodiscard]] VectorView of_rows(VectorView y) const { return y.head(shared_rows_); }

  // Over the team. All members get the same bits.
  [[nodiscard]] double sum(double value) const;
  [[nodiscard]] double max(double value) const;
  [[nodiscard]] double min(double value) const { return -max(-value); }
  [[nodiscard]] bool any(bool condition) const { return max(condition ? 1 : 0) > 0; }

  /// Combines the members' values, in their order.
  template <class Value, class Combine>
  [[nodiscard]] Value fold(Value own, const Combine& combine) const {
    static_assert(std::is_trivially_copyable_v<Value>);
    if (!shared()) return own;
    std::vector<Value> all(team_->size(), own);
    team_->gather(std::as_bytes(std::span(&own, 1)), std::as_writable_bytes(std::span(all)));
    for (std::size_t k = 1; k < all.size(); ++k) all[0] = combine(all[0], all[k]);
    return all[0];
  }

  // Each replaces shared entries, on every member.
  void add_up(VectorView entries) const;
  void take_largest(VectorView entries) const;
  void take_least(VectorView entries) const;
  void take_leaders(VectorView entries) const;
  void spread_zeros(VectorView entries) const;  ///< by 0, wherever any member has it

  // These take a vector of the KKT system: variables, then rows.
  void clear_copies(VectorView xy) const;
  void collect(VectorView xy) const;     ///< gives the sums to the leader, and clears the copies
  void distribute(VectorView xy) const;  ///< sets the copies to the leader's entries

 private:
  void add_up_both(VectorView xy) const;

  std::vector<int> variable_blocks_;
  std::vector<int> row_blocks_;
  Team* team_ = &Team::alone();
  Index shared_variables_ = 0;
  Index shared_rows_ = 0;
};

/// That of a problem that is not cut.
[[nodiscard]] const Partition& uncut();

[[nodiscard]] inline const Partition& partition_of(const ConicForm& form) {
  return form.partition != nullptr ? *form.partition : uncut();
}

}  // namespace saddle::internal
