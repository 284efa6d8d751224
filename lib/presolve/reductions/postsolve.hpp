#pragma once

#include <deque>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "core/conic_form.hpp"
#include "core/transformation.hpp"
#include "presolve/reductions/editable_matrix.hpp"
#include "presolve/reductions/interval.hpp"
#include "saddle/basis.hpp"

namespace saddle::internal {

/// Undoes presolve's reductions, last first.
///
/// Each step keeps stationarity and complementarity, for interior points as for vertices. A Farkas
/// proof is the multipliers of the problem with no objective, and a ray is a point of the problem
/// with no constants, so the same steps map those back too.
class Postsolve final : public Transformation {
 public:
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
    bool pinned;  ///< against the other bound, which it had of its own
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

  /// `column` was `factor` times column `into`, which went on to stand for both.
  struct MergedColumn {
    int column;
    int into;
    double factor;
    Interval bounds;
    Interval into_bounds;
  };

  /// A variable with no cost, whose only row took in its bounds.
  struct Slack {
    int row;
    int column;
    double value;
    Interval row_bounds;
    Interval bounds;
    Saved rest_of_row;
  };

  /// A row that a variable with no cost meets by moving far enough in a direction.
  struct AbsorbedRow {
    int row;
    int column;
    double value;
    double bound;
    double direction;
    Saved rest_of_row;
  };

  struct AddedEquality {
    int equality;
    int row;
    double multiple;
  };

  using Step = std::variant<FixedColumn, MergedRow, ForcingRow, Substitution, MergedColumn, Slack,
                            AbsorbedRow, AddedEquality>;

  /// The original outlives it.
  explicit Postsolve(const QuadraticProgram& original);

  /// Saves a line's entries, but for the one at `skipped`.
  Saved save(Line line, int skipped = -1);
  [[nodiscard]] Line terms(Saved saved) const {
    return {terms_.data() + saved.begin, terms_.data() + saved.end};
  }

  void record(const Step& step) { steps_.push_back(step); }

  [[nodiscard]] const Point& restore(const Point& point, Claim claim) override;

  /// An optimal vertex of the reduced LP, as an optimum of the original and a guess at its basis.
  /// That says only what is basic. A variable that it leaves out may still lie between its bounds,
  /// where the multipliers are zero and so cannot tell which of two bounds holds it.
  [[nodiscard]] std::pair<Point, Basis> restore_vertex(const Point& point, const Basis& basis);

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
  void undo(const MergedColumn& step, double weight);
  void undo(const Slack& step, double weight);
  void undo(const AbsorbedRow& step, double weight);
  void undo(const AddedEquality& step, double weight);

  const QuadraticProgram& original_;
  std::vector<Term> terms_;
  std::deque<Step> steps_;
  Point point_;
  Vector pulls_;  // on each fixed variable: the magnitudes of its terms in Aᵀy so far
  Basis basis_;   // each step keeps the count of basic entries; only `restore_vertex` reads it
};

}  // namespace saddle::internal
