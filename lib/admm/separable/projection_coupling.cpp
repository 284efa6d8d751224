// Coupling through general matrices, by graph projection (Parikh and Boyd 2014).
//
// The functions keep their plain proximal operators: g joins the blocks, and G is the subspace
// Mx = z. Projecting onto it solves (MMᵀ + σI)λ = Mx − z in the scaled variables. That matrix does
// not depend on ρ, so it is factored once.
#include "admm/separable/coupling.hpp"
#include "admm/separable/coupling_scales.hpp"
#include "admm/shifted_system.hpp"

namespace saddle::internal {
namespace {

// A fixed total should not give way at all. A weight this much larger still keeps the system
// definite when rows depend on one another, and the iteration removes what it does give.
constexpr double fixed_total_stiffness = 1e6;

class ProjectionCoupling final : public Coupling {
 public:
  explicit ProjectionCoupling(SeparableForm& form)
      : form_(form),
        blocks_(form.blocks),
        M_(form.M),
        scaling_(scale_coupling(form, M_)),
        scale_(blocks_.stacked_size()),
        columns_(M_),
        system_(M_, ShiftedSystem::Form::gram, functions::LinearSolver::automatic, form.team),
        lambda_(Vector::Zero(M_.rows())),
        stacked_(scale_.size()) {
    scale_.head(M_.cols()) = scaling_.columns;
    weigh_total();
  }

  [[nodiscard]] Index block_count() const override { return blocks_.count() + 1; }
  [[nodiscard]] Index summary_size() const override { return M_.rows(); }
  void prepare(const BlockSettings& settings) override { system_.prepare(settings); }
  void add_statistics(Statistics& total) const override { system_.add_statistics(total); }

  void summarize(ConstVectorView s, VectorView summary) override {
    columns_.multiply(s.head(M_.cols()), summary, blocks_.threads());
    if (form_.team.leads()) summary -= root_shift_ * s.tail(M_.rows());
  }

  void prox(ConstVectorView s, ConstVectorView summary, VectorView z, double accuracy) override {
    system_.solve(root_shift_ * root_shift_, summary, lambda_, accuracy * typical_singular_value_);
    normal(lambda_, z);
    z = s - z;
  }

  void read(ConstVectorView /*s*/, ConstVectorView z, Point& point) override {
    stacked_ = z.cwiseProduct(scale_);
    SeparableForm::unstack(stacked_, point);
    point.y = blocks_.penalty() * lambda_.cwiseProduct(scaling_.rows);
  }

  void write(const Point& point, VectorView s) override {
    form_.stack(point, stacked_);
    lambda_ = point.y.cwiseQuotient(scaling_.rows) / blocks_.penalty();
    normal(lambda_, s);
    s += stacked_.cwiseQuotient(scale_);
  }

 private:
  // Makes the total as easy to move as all the blocks together, unless it is fixed.
  void weigh_total() {
    auto columns = static_cast<double>(M_.cols());
    form_.team.sum({&columns, 1});
    const Vector& diagonal = system_.diagonal();
    const double rank = std::min(columns, static_cast<double>(diagonal.count()));
    const double eigenvalue = rank > 0 ? diagonal.sum() / rank : 1;
    const double shift = form_.fixed_total ? eigenvalue / fixed_total_stiffness : eigenvalue;
    typical_singular_value_ = std::sqrt(eigenvalue);
    root_shift_ = std::sqrt(shift);
    Block& g = blocks_.g();
    g.weight = 1 / shift;
    if (g.f->acts_by_entry()) blocks_.weigh_entries(g, scaling_.rows.cwiseAbs2() / shift);
    g.of(scale_) = root_shift_ * scaling_.rows.cwiseInverse();
  }

  // The normal to the subspace that a multiplier stands for.
  void normal(const Vector& multiplier, VectorView direction) const {
    multiply_transposed(M_, multiplier, direction.head(M_.cols()), blocks_.threads());
    direction.tail(M_.rows()) = -root_shift_ * multiplier;
  }

  SeparableForm& form_;
  Blocks& blocks_;
  SparseMatrix M_;
  CouplingScales scaling_;
  Vector scale_;  // from the engine's variables to the caller's
  ColumnSum columns_;
  ShiftedSystem system_;
  double root_shift_ = 1;
  double typical_singular_value_ = 1;
  Vector lambda_;
  Vector stacked_;
};

}  // namespace

std::unique_ptr<Coupling> make_projection_coupling(SeparableForm& form) {
  return std::make_unique<ProjectionCoupling>(form);
}

}  // namespace saddle::internal
