#pragma once

#include "optimality/convex/cone_entry.hpp"
#include "optimality/convex/yardsticks.hpp"
#include "optimality/verifier.hpp"

namespace saddle::internal {

/// Checks claims about an LP, QP or cone program, which must outlive it, as must the context.
///
/// Where there are quadratic constraints, a Farkas certificate also has an x: the point at which
/// their tangents already contradict the other constraints.
///
/// In a team, each member checks what it owns, and all come to the same verdict.
class ConvexVerifier final : public Verifier {
 public:
  ConvexVerifier(const ConvexProgram& problem, const Context& context);

  /// The problem has changed: its vectors, and more if `matrices`.
  void reload(bool matrices);

  [[nodiscard]] Point origin() const override;
  [[nodiscard]] double constant() const override { return problem_.constant; }
  void adopt(Point& point) const override { problem_.turns.turn_multipliers(point.w); }
  void present(Point& point) const override { problem_.turns.restore_multipliers(point.w); }

  [[nodiscard]] Assessment assess(Point& point, Tolerance tolerance) override;
  [[nodiscard]] bool proves_infeasibility(Point& certificate) override;
  [[nodiscard]] bool is_improving_ray(Point& ray) override;

 private:
  struct Findings {
    Tolerance tolerance;
    Violation primal{tolerance};
    Violation dual{tolerance};
    ObjectiveError error = ObjectiveError();

    friend Findings operator+(Findings some, const Findings& others) {
      some.primal.merge(others.primal);
      some.dual.merge(others.dual);
      some.error.merge(others.error);
      return some;
    }
  };

  // In verifier.cpp: what all claims share, and optimality.
  void tidy_multipliers(Point& point, double least_room);
  void gather_pull(const Point& point);
  void gather_activity(const Vector& x);
  template <class Check>
  void check_each(Index first, Index end, Findings& found, const Check& check) const;
  void check_rows(const Point& point, Findings& found);
  void check_cone(const Cone& cone, Index first, const Vector& w, Findings& found);
  void check_quadratic_constraints(const Point& point, Findings& found) const;
  [[nodiscard]] ObjectiveSize check_stationarity(Point& point, Findings& found);

  // In certificates.cpp.
  [[nodiscard]] bool refine_certificate(Point& certificate, double remote);
  [[nodiscard]] CertificateQuality measure_certificate(Point& certificate, double remote);
  [[nodiscard]] bool drop_noise_from_certificate(Point& certificate) const;
  [[nodiscard]] CertificateQuality measure_ray(const Vector& ray);
  static void measure_flatness(const SparseMatrix& P, const Vector& ray, Vector& kept,
                               CertificateQuality& quality);
  void measure_recession(const Cone& cone, Index first, CertificateQuality& quality);
  [[nodiscard]] bool drop_noise_from_ray(Vector& ray) const;

  // A vector, with the sum of the magnitudes of each entry's terms.
  struct Sums {
    Vector values;
    Vector terms;
  };

  const ConvexProgram& problem_;
  const Partition& partition_;
  const Context& context_;
  Yardsticks yardsticks_;
  std::optional<ConeEntry> entry_;  // if there are cones
  Sums activity_;                   // Ax
  Sums slack_;                      // Gx + h
  Sums pull_;  // of the multipliers on each variable, z aside: Aᵀy − Gᵀw + Σ v∇g
  Vector room_;
  Vector moved_;
  Vector gradient_;  // Px + q; scratch for certificates
};

}  // namespace saddle::internal
