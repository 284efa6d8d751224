#pragma once

#include <memory>
#include <string>

#include "core/transformation.hpp"
#include "presolve/faces/row_map.hpp"

namespace saddle::internal::faces {

/// Restates a problem on a face of its semidefinite cones (Borwein and Wolkowicz, 1981).
///
/// On the way back, the side that was not confined moves along the exposing direction until it is
/// in its cones. It may get there only in the limit, so it stops once it is within a share of the
/// tolerance. See Permenter and Parrilo, "Partial facial reduction", Math. Program. 171 (2018).
class FacialReduction final : public Transformation {
 public:
  /// Null if no face is found. The arguments outlive the result.
  [[nodiscard]] static std::unique_ptr<FacialReduction> of(const ConicForm& original,
                                                           const Context& context);

  FacialReduction(const ConicForm& original, const Context& context, Exposure exposure, RowMap map);

  [[nodiscard]] const ConicForm& form() const { return form_; }
  [[nodiscard]] const Point& restore(const Point& point, Claim claim) override;

  /// What the caller should know of the solution last restored, if it had to move far.
  [[nodiscard]] std::string caveat() const;

 private:
  void map_rows();
  void fix_variables();
  void move_multipliers(Claim claim);
  void move_variables(Claim claim);
  [[nodiscard]] Vector slacks(Claim claim) const;
  [[nodiscard]] double leeway(const Vector& moving, const Vector& confined) const;
  [[nodiscard]] double distance_into_cones(const Vector& moving, double leeway, double least);

  const ConicForm& original_;
  const Context& context_;
  Exposure exposure_;
  RowMap map_;
  ConicForm form_;
  Point restored_;
  bool moved_far_ = false;
};

}  // namespace saddle::internal::faces
