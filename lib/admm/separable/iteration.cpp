#include "admm/separable/iteration.hpp"

#include <bit>

#include "admm/parameters.hpp"

namespace saddle::internal {
namespace {

// An inexact step may err by this much of the residual's typical entry. Anderson acceleration
// takes differences of residuals, so it needs them accurate.
constexpr double inexactness = 0.05;

// The residual is unknown before the first step, which asks for this accuracy.
constexpr double first_accuracy = 1e-4;

constexpr Index movement_grain = 8192;

Index stacked_size_of(Blocks& blocks, Index count) {
  return count == 0 ? 0 : blocks[count - 1].offset + blocks[count - 1].size;
}

}  // namespace

AdmmIteration::AdmmIteration(SeparableForm& form, Coupling& coupling, const AdmmOptions& options)
    : form_(form),
      blocks_(form.blocks),
      coupling_(coupling),
      relaxation_(relaxation_of(options)),
      dual_step_(options.dual_step),
      z_(Vector::Zero(stacked_size_of(blocks_, coupling.block_count()))),
      v_(z_),
      x_(z_),
      measured_(form.team.leads() ? z_.size() : blocks_.own_size()),
      state_(Vector::Zero((dual_step_ == 1 ? 1 : 2) * z_.size() + coupling.summary_size())),
      image_(state_),
      marked_z_(z_),
      marked_u_(z_),
      anderson_(state_.size(), options.acceleration_memory, measured_) {}

void AdmmIteration::start(const Point& point) {
  entries_in_team_ = static_cast<double>(measured_);
  form_.team.sum({&entries_in_team_, 1});
  steps_ = 0;
  residual_ = infinity;
  set_accuracy();
  coupling_.write(point, s());
  restart();
}

void AdmmIteration::set_penalty(double penalty) {
  const double shrink = blocks_.penalty() / penalty;
  blocks_.set_penalty(penalty);
  s() = z_ + shrink * (s() - z_);
  residual_ *= std::min(shrink, 1.0);
  set_accuracy();
  restart();
}

void AdmmIteration::restart() {
  coupling_.summarize(s(), summary_in(state_));
  form_.team.sum(span_of(summary_in(state_)));
  coupling_.prox(s(), summary_in(state_), z_, accuracy_);
  marked_z_ = z_;
  marked_u_ = s() - z_;
  if (dual_step_ != 1) state_.segment(z_.size(), z_.size()) = marked_u_;
  anderson_.reset();
}

void AdmmIteration::step() {
  // The first step may hold one-time work, and costs drift, so time the steps 1, 2, 4, 8, …
  if (std::has_single_bit(static_cast<std::uint64_t>(++steps_))) blocks_.time_next_round();
  blocks_.for_each(coupling_.block_count(), [&](Block& block, Index) { step_block(block); });
  coupling_.summarize(image_.head(z_.size()), summary_in(image_));

  const int threads = blocks_.threads();
  form_.team.sum(span_of(summary_in(image_)), anderson_.measure(state_, image_, threads));
  const bool kept = anderson_.extrapolate(state_, image_, threads) != Anderson::Step::rejected;
  if (kept) residual_ = anderson_.residual() / relaxation_;
  if (std::isinf(residual_)) residual_ = std::nan("");
  if (std::isnan(residual_)) return;
  set_accuracy();
  coupling_.prox(s(), summary_in(state_), z_, accuracy_);
}

void AdmmIteration::step_block(Block& block) {
  const double common = blocks_.root_weight(block, 0);
  const auto root_weight = [&](Index k) {
    return block.by_entry ? blocks_.root_weight(block, k) : common;
  };
  const double* s = state_.data() + block.offset;
  const double* z = z_.data() + block.offset;
  const double* x = x_.data() + block.offset;
  double* v = v_.data() + block.offset;
  double* next = image_.data() + block.offset;

  // `next` holds u until the proximal step is done.
  for (Index k = 0; k < block.size; ++k) next[k] = s[k] - z[k];
  if (dual_step_ != 1) {
    const Index u = z_.size();
    for (Index k = 0; k < block.size; ++k) {
      next[u + k] = next[k] = (1 - dual_step_) * s[u + k] + dual_step_ * next[k];
    }
  }
  for (Index k = 0; k < block.size; ++k) v[k] = (z[k] - next[k]) / root_weight(k);
  blocks_.prox(block, block.of(v_), block.of(x_));
  for (Index k = 0; k < block.size; ++k) {
    next[k] += z[k] + relaxation_ * (root_weight(k) * x[k] - z[k]);
  }
}

// Errors that shrink with the residual keep ADMM convergent (Eckstein and Bertsekas 1992).
void AdmmIteration::set_accuracy() {
  const double entries = std::max(entries_in_team_, 1.0);
  accuracy_ = residual_ < infinity ? inexactness * residual_ / std::sqrt(entries) : first_accuracy;
  const double block_entries = entries / form_.blocks_in_team;
  blocks_.wanted = {.residual = blocks_.penalty() * accuracy_,
                    .gap = blocks_.penalty() * accuracy_ * accuracy_ * block_entries};
}

Movement AdmmIteration::mark() {
  using Squares = Eigen::Array4d;
  const Index varying = form_.fixed_total ? blocks_.own_size() : measured_;
  Squares squares = parallel_reduce(
      blocks_.threads(), measured_, movement_grain,
      [&](Index begin, Index end) -> Squares {
        Squares sums = Squares::Zero();
        for (Index k = begin; k < end; ++k) {
          const double u = state_[k] - z_[k];
          const double size = k < varying ? z_[k] : 0;
          sums += Squares(z_[k] - marked_z_[k], u - marked_u_[k], size, u).square();
          marked_z_[k] = z_[k];
          marked_u_[k] = u;
        }
        return sums;
      },
      [](const Squares& a, const Squares& b) -> Squares { return a + b; });
  form_.team.sum({squares.data(), 4});
  const Squares norms = squares.sqrt();
  return {norms[0], norms[1], norms[2], norms[3]};
}

const Block* AdmmIteration::broken_block() {
  for (Index i = 0; i < coupling_.block_count(); ++i) {
    if (blocks_[i].of(v_).allFinite() && !blocks_[i].of(x_).allFinite()) return &blocks_[i];
  }
  return nullptr;
}

}  // namespace saddle::internal
