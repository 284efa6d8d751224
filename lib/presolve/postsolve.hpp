#pragma once

#include <span>
#include <variant>
#include <vector>

#include "core/conic_form.hpp"
#include "core/transformation.hpp"

namespace saddle::internal {

/// Undoes presolve's reductions, last first.
///
/// Each step keeps stationarity and complementarity, for interior points as for vertices. A Farkas
/// proof is the multipliers of the problem with no objective, and a ray is a point of the problem
/// with no constants, so the same steps map those back too.
class Postsolve final : public Transformation {
 public:
  struct Term {
    int index;
    double value;
  };

  /// A row or a column as it was when a reduction was made.
  struct Saved {
    std::size_t begin;
    std::size_t end;
  };

  struct FixedColumn {
    int column;
    double cost;
    Saved entries;
  };

  /// `row` was `factor` times a variable or another row, and may have given it its bounds.
  struct MergedRow {
    int row;
    int into;
    bool into_variable;
    double factor;
    bool gave_lower;
    bool gave_upper;
  };

  /// A row that could only be met with all its variables at their bounds.
  struct ForcingRow {
    int row;
    double side;  ///< +1 if it was met at its upper bound, −1 at its lower
    Saved entries;
  };

  /// An equality was solved for a variable; the row went on to stand for that variable's bounds.
  struct Substitution {
    int row;
    int column;
    double pivot;
    double right_side;
    double cost;
    Saved rest_of_row;
    Saved rest_of_column;
  };

  using Step = std::variant<FixedColumn, MergedRow, ForcingRow, Substitution>;

  /// The original outlives it.
  explicit Postsolve(const QuadraticProgram& original);

  /// Saves a line's entries by their `index`, but for the one at `skipped`.
  template <class Line, class Member>
  Saved save(const Line& line, Member index, int skipped = -1) {
    const std::size_t begin = terms_.size();
    for (const auto entry : line) {
      if (entry.*index != skipped) terms_.push_back({entry.*index, entry.value});
    }
    return {begin, terms_.size()};
  }

  [[nodiscard]] std::span<const Term> terms(Saved saved) const {
    return {terms_.data() + saved.begin, terms_.data() + saved.end};
  }

  void record(const Step& step) { steps_.push_back(step); }

  [[nodiscard]] const Point& restore(const Point& point, Claim claim) override;

  ConicForm reduced;
  Vector fixed_values;            ///< 0 for a variable that was not fixed
  std::vector<int> kept_columns;  ///< of the original, in the reduced problem's order
  std::vector<int> kept_rows;

 private:
  [[nodiscard]] double dot(Saved saved, const Vector& vector) const;
  void undo(const FixedColumn& step, double weight);
  void undo(const MergedRow& step, double weight);
  void undo(const ForcingRow& step, double weight);
  void undo(const Substitution& step, double weight);

  const QuadraticProgram& original_;
  std::vector<Term> terms_;
  std::vector<Step> steps_;
  Point point_;
};

}  // namespace saddle::internal
