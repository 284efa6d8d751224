#include "core/separable/blocks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace saddle::internal {
namespace {

// Enough chunks to balance many threads; few enough that handing them out costs nothing.
constexpr Index most_chunks = 256;

// Less work than this is done sooner than its data reaches a second core and comes back.
constexpr double seconds_worth_threads = 2e-4;

}  // namespace

BlockSettings settings_of(const Context& context) {
  const Options& options = context.options();
  const double spent = options.time_limit < infinity ? context.seconds() : 0;
  return {.threads = context.threads(),
          .time_limit = std::max(options.time_limit - spent, 0.0),
          .memory_limit = options.memory_limit,
          .stop = options.stop,
          .factorization = options.factorization};
}

Blocks::Blocks(std::vector<Block> blocks, Team& team) : blocks_(std::move(blocks)), team_(team) {
  for (Index i = 1; i <= count(); ++i) {
    blocks_[i].offset = blocks_[i - 1].offset + blocks_[i - 1].size;
  }
  // Until they are timed, a chunk's variables stand for its seconds. g is a chunk of its own.
  const Index share = count() <= most_chunks ? 0 : own_size() / most_chunks;
  Index begin = 0;
  Index variables = 0;
  for (Index i = 0; i <= count(); ++i) {
    variables += blocks_[i].size;
    if (variables < share && i + 1 < count()) continue;
    chunks_.push_back({begin, i + 1, static_cast<double>(variables)});
    begin = i + 1;
    variables = 0;
  }
  taken_ = std::vector<std::atomic<bool>>(chunks_.size());
  order_.resize(chunks_.size());
  std::iota(order_.begin(), order_.end(), 0);
  rebalance();
}

void Blocks::rebalance() {
  std::ranges::sort(order_, std::ranges::greater{}, [&](Index c) { return chunks_[c].seconds; });
  double total = 0;
  for (const Chunk& chunk : chunks_) total += chunk.seconds;
  worth_threads_ = total > seconds_worth_threads;
  timing_ = false;
}

void Blocks::prepare(const Context& context, Index side_by_side) {
  threads_ = context.threads();
  worth_threads_ = true;
  for_each(count() + 1, [&](Block& block, Index /*chunk*/) {
    const bool alone = side_by_side == 1 || &block - blocks_.data() >= side_by_side;
    BlockSettings settings = settings_of(context);
    settings.size = block.size;
    settings.threads = alone ? threads_ : 1;
    block.f->prepare(settings);
  });
}

void Blocks::weigh_entries(Block& block, ConstVectorView weights) {
  if (root_weights_.size() == 0) root_weights_ = steps_ = Vector::Ones(stacked_size());
  block.by_entry = true;
  block.of(root_weights_) = weights.cwiseSqrt();
  block.of(steps_) = (penalty_ * weights).cwiseInverse();
}

void Blocks::set_penalty(double penalty) {
  penalty_ = penalty;
  steps_ = (penalty * root_weights_.cwiseAbs2()).cwiseInverse();
}

void Blocks::prox(Block& block, ConstVectorView v, VectorView x) const {
  if (block.by_entry) return block.f->prox_by_entry(v, block.of(steps_), x);
  const double residual = wanted.residual * std::sqrt(block.weight);
  block.error = block.f->approximate_prox(v, step(block), x, {residual, wanted.gap});
}

void Blocks::add_statistics(Statistics& total) const {
  for (const Block& block : blocks_) block.f->add_statistics(total);
}

}  // namespace saddle::internal
