// Couplings through identity matrices, whose step is one proximal step of g and no linear system.
#include "admm/separable/coupling.hpp"
#include "linalg/column_sum.hpp"

namespace saddle::internal {
namespace {

// G(x) = g(Σ xᵢ): g moves the total, and the blocks share the move equally.
class SumCoupling final : public Coupling {
 public:
  explicit SumCoupling(SeparableForm& form)
      : form_(form),
        blocks_(form.blocks),
        columns_(form.M),
        total_(Vector::Zero(form.M.rows())),
        move_(total_) {
    blocks_.g().weight = 1 / form.blocks_in_team;
  }

  [[nodiscard]] Index block_count() const override { return blocks_.count(); }
  [[nodiscard]] Index summary_size() const override { return total_.size(); }

  void summarize(ConstVectorView s, VectorView summary) override {
    columns_.multiply(s, summary, blocks_.threads());
  }

  void prox(ConstVectorView s, ConstVectorView summary, VectorView z,
            double /*accuracy*/) override {
    form_.team.attempt([&] { blocks_.prox(blocks_.g(), summary, total_); });
    move_ = (summary - total_) / form_.blocks_in_team;
    const int* row = form_.M.innerIndexPtr();
    parallel_tiles(blocks_.threads(), z.size(), column_grain(form_.M), [&](Index begin, Index end) {
      for (Index k = begin; k < end; ++k) z[k] = s[k] - move_[row[k]];
    });
  }

  void read(ConstVectorView /*s*/, ConstVectorView z, Point& point) override {
    point.x = z;
    point.y = blocks_.penalty() * move_;
    point.z = total_;
  }

  void write(const Point& point, VectorView s) override {
    multiply_transposed(form_.M, point.y, s);
    s = point.x + s / blocks_.penalty();
  }

 private:
  SeparableForm& form_;
  Blocks& blocks_;
  ColumnSum columns_;
  Vector total_;
  Vector move_;
};

// ax + bz = c, so G(x) = g((c − ax)/b): the textbook ADMM.
class ScalarSplitCoupling final : public Coupling {
 public:
  ScalarSplitCoupling(SeparableForm& form, double a, double b)
      : form_(form), blocks_(form.blocks), a_(a), b_(b), v_(Vector::Zero(form.M.rows())), z_(v_) {
    blocks_[1].weight = (b / a) * (b / a);
  }

  [[nodiscard]] Index block_count() const override { return 1; }
  [[nodiscard]] Index summary_size() const override { return 0; }
  void summarize(ConstVectorView /*s*/, VectorView /*summary*/) override {}

  void prox(ConstVectorView s, ConstVectorView /*summary*/, VectorView x,
            double /*accuracy*/) override {
    const Vector& c = *form_.fixed_total;
    v_ = (c - a_ * s) / b_;
    blocks_.prox(blocks_[1], v_, z_);
    x = (c - b_ * z_) / a_;
  }

  void read(ConstVectorView s, ConstVectorView x, Point& point) override {
    point.x = x;
    point.y = blocks_.penalty() / a_ * (s - x);
    point.z = z_;
  }

  void write(const Point& point, VectorView s) override {
    s = point.x + a_ / blocks_.penalty() * point.y;
  }

 private:
  SeparableForm& form_;
  Blocks& blocks_;
  double a_;
  double b_;
  Vector v_;
  Vector z_;
};

// The multiple of the identity that a block's columns of M are, or 0.
double identity_multiple(const SparseMatrix& M, const Block& block) {
  const Csc m(M);
  if (block.size != M.rows() || m.count(block.offset) != 1) return 0;
  const double multiple = m.value[m.start[block.offset]];
  for (Index k = 0; k < block.size; ++k) {
    const Index j = block.offset + k;
    if (m.count(j) != 1 || m.row[m.start[j]] != k || m.value[m.start[j]] != multiple) return 0;
  }
  return multiple;
}

}  // namespace

std::unique_ptr<Coupling> make_direct_coupling(SeparableForm& form) {
  if (form.kind == SeparableForm::Kind::split) {
    const double a = identity_multiple(form.M, form.blocks[0]);
    const double b = identity_multiple(form.M, form.blocks[1]);
    return a != 0 && b != 0 ? std::make_unique<ScalarSplitCoupling>(form, a, b) : nullptr;
  }
  double others = 0;
  for (Index i = 0; i < form.blocks.count(); ++i) {
    others += identity_multiple(form.M, form.blocks[i]) == 1 ? 0 : 1;
  }
  form.team.sum({&others, 1});
  return others == 0 ? std::make_unique<SumCoupling>(form) : nullptr;
}

}  // namespace saddle::internal
