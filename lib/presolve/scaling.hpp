#pragma once

#include "core/transformation.hpp"
#include "linalg/data_size.hpp"
#include "presolve/cone_shapes.hpp"

namespace saddle::internal {

/// How much of a method's work a change of its problem undoes.
enum class Change { vectors, matrices, structure };

/// A scaled copy of a form, which outlives it: the last step before a method.
///
/// For a method that can take the factors into its own steps, they may be *deferred*. No copy is
/// then made: the form is the original, and points pass through unchanged.
class ScaledProgram final : public Transformation {
 public:
  ScaledProgram(const ConicForm& original, ScaleFactors factors, bool deferred = false);

  [[nodiscard]] const ConicForm& form() const { return deferred_ ? original_ : form_; }
  [[nodiscard]] const ScaleFactors& factors() const { return factors_; }
  [[nodiscard]] bool is_deferred() const { return deferred_; }

  /// Frees the copy, for good.
  void defer();

  /// The size of the scaled x that the data accounts for.
  [[nodiscard]] const Extent& extent() const { return extent_; }

  [[nodiscard]] double natural_penalty() const {
    return internal::natural_penalty(form(), extent_.remote());
  }

  /// Takes the original's vectors again, or all of it with new factors, and says what has changed.
  Change reload_vectors();
  Change reload(ScaleFactors factors);

  /// A solution of the original, in the scaled terms. It lives here until the next call.
  [[nodiscard]] const Point& transform(const Point& point);
  [[nodiscard]] const Point& restore(const Point& point, Claim claim) override;

 private:
  const ConicForm& original_;
  bool deferred_;
  ConicForm form_;
  ScaleFactors factors_;
  Vector row_norms_;
  Extent extent_;
  Point transformed_;
  Point restored_;
};

}  // namespace saddle::internal
