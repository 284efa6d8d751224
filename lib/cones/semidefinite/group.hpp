#pragma once

#include <array>
#include <optional>

#include "cones/cone_group.hpp"
#include "cones/semidefinite/lanczos.hpp"
#include "cones/semidefinite/pattern.hpp"
#include "core/context.hpp"
#include "linalg/dense.hpp"

namespace saddle::internal {

/// M(X) is the symmetric part of left·X·right. The two may be one object.
struct MatrixScaling {
  [[nodiscard]] bool is_congruence() const { return &left == &right; }

  const Matrix& left;
  const Matrix& right;
};

/// One semidefinite cone: what its scalings share. The lead and its steps keep the sparsity of the
/// data, which the products use where it pays.
class SemidefiniteGroup : public ConeGroup {
 public:
  /// The lead and its steps are zero outside the pattern, if there is one.
  SemidefiniteGroup(Index order, std::optional<Pattern> pattern, const Context& context);

  /// The memory that a cone of this order takes.
  [[nodiscard]] static double bytes(Index order);

  [[nodiscard]] virtual MatrixScaling scaling() const = 0;

  /// Those that its own operations use.
  [[nodiscard]] int threads() const;

  [[nodiscard]] Index degree() const override { return order_; }
  void center(double* v) const override;
  void weigh_sparsely(const double* v, double* product) override;
  void follow(const Pull& pull, const double* lead_step, double* follow_step) override;
  double max_step(ConePair point, ConePair step, double limit) override;

 protected:
  // One of lead and follow: its Cholesky factor, and scratch that lets the two work side by side.
  struct Side {
    explicit Side(Index order) : work(order, order), solved(order), lanczos(order) {}

    Matrix factor;
    Matrix work;
    Vector solved;
    Lanczos lanczos;
  };

  /// Of many small cones few block a step, so each is first tested at the length known so far.
  [[nodiscard]] bool is_small() const;

  /// Packs the symmetric part of W·right into the pattern's rows, where W = left·X + shift·I for
  /// the X that v packs. W is kept if there is a place for it.
  void sample(MatrixScaling M, const double* v, double shift, double* product, Matrix* W = nullptr);

  [[nodiscard]] bool factor(Side& side, const double* v, int team = 1) const;

  /// product = left·X, for the symmetric X that v packs.
  void multiply_packed(const Matrix& left, const double* v, Matrix& product, Matrix& scratch);

  /// Packs factor·(B + Bᵀ) into v, and adds share·u.
  void pack_sum(const Matrix& B, double factor, double* v, double share = 0,
                const double* u = nullptr) const;

  /// Packs M(X) into `product`, given left·X in the first side's work.
  virtual void complete_weighing(double* product) = 0;

  /// Of L⁻¹·step·L⁻ᵀ, where L is the factor of the lead, or for side 1, of the follower.
  [[nodiscard]] virtual double least_eigenvalue_of_step(Index side, const double* step);

  /// The step length, up to `limit`, that this eigenvalue allows.
  [[nodiscard]] static double step_within(double least_eigenvalue, double limit);

  const Context& context_;
  Index order_;
  std::array<Side, 2> sides_;
  std::optional<Pattern> pattern_;

 private:
  [[nodiscard]] bool stays_inside(const double* v, const double* step, double length);
};

}  // namespace saddle::internal
