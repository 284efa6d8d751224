// Consensus by averaging, as in chapter 7 of Boyd, Parikh, Chu, Peleato and Eckstein (2011).
#include "admm/separable/coupling.hpp"
#include "linalg/column_sum.hpp"

namespace saddle::internal {
namespace {

// G is g on the consensus set, so its proximal step follows the average, with each entry weighted
// by its number of copies. If those differ and g has only one step for all entries, g joins the
// blocks with a copy of its own, and G is the consensus set alone.
class ConsensusCoupling final : public Coupling {
 public:
  explicit ConsensusCoupling(SeparableForm& form)
      : form_(form), blocks_(form.blocks), columns_(form.M), share_(form.M.rows()), mean_(share_) {
    Vector copies(form.M.rows());
    columns_.multiply(Vector::Ones(form.M.cols()), copies, 1);
    form.team.sum(span_of(copies));
    const bool even = copies.minCoeff() == copies.maxCoeff();
    Block& g = blocks_.g();
    g.weight = even ? copies[0] : 1;
    if (!even && g.f->acts_by_entry() && copies.minCoeff() > 0) blocks_.weigh_entries(g, copies);
    g_has_copy_ = !even && !g.by_entry && !g.f.absent();
    share_ = (copies.array() + (g_has_copy_ ? 1 : 0)).max(1).inverse();
    x_ = Vector::Zero(copies.size());
  }

  [[nodiscard]] Index block_count() const override {
    return blocks_.count() + (g_has_copy_ ? 1 : 0);
  }
  [[nodiscard]] Index summary_size() const override { return x_.size(); }

  void summarize(ConstVectorView s, VectorView summary) override {
    columns_.multiply(s.head(blocks_.own_size()), summary, blocks_.threads());
    if (g_has_copy_ && form_.team.leads()) summary += blocks_.g().of(s);
  }

  void prox(ConstVectorView /*s*/, ConstVectorView summary, VectorView z,
            double /*accuracy*/) override {
    if (g_has_copy_ || blocks_.g().f.absent()) {
      x_ = summary.cwiseProduct(share_);
    } else {
      mean_ = summary.cwiseProduct(share_);
      form_.team.attempt([&] { blocks_.prox(blocks_.g(), mean_, x_); });
    }
    spread(x_, z);
  }

  void read(ConstVectorView s, ConstVectorView z, Point& point) override {
    point.x = x_;
    point.y = blocks_.penalty() * (s - z).head(blocks_.own_size());
  }

  void write(const Point& point, VectorView s) override {
    spread(point.x, s);
    s.head(blocks_.own_size()) += point.y / blocks_.penalty();
    if (g_has_copy_) blocks_.g().of(s) -= point.z / blocks_.penalty();
  }

 private:
  void spread(const Vector& x, VectorView copies) {
    const int* original = form_.M.innerIndexPtr();
    parallel_tiles(blocks_.threads(), blocks_.own_size(), column_grain(form_.M),
                   [&](Index begin, Index end) {
                     for (Index k = begin; k < end; ++k) copies[k] = x[original[k]];
                   });
    if (g_has_copy_) blocks_.g().of(copies) = x;
  }

  SeparableForm& form_;
  Blocks& blocks_;
  ColumnSum columns_;
  Vector share_;  // 1 over the number of copies
  Vector mean_;
  Vector x_;
  bool g_has_copy_ = false;
};

}  // namespace

std::unique_ptr<Coupling> make_consensus_coupling(SeparableForm& form) {
  return std::make_unique<ConsensusCoupling>(form);
}

}  // namespace saddle::internal
