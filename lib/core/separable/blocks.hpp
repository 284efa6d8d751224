#pragma once

#include <atomic>
#include <cmath>
#include <vector>

#include "core/context.hpp"
#include "core/parallel.hpp"
#include "core/separable/team.hpp"
#include "saddle/function.hpp"

namespace saddle::internal {

/// What is left of a solve's limits.
[[nodiscard]] BlockSettings settings_of(const Context& context);

/// One function, and its place in the vector that stacks the arguments of all.
struct Block {
  /// Its part of a stacked vector.
  template <class Stacked>
  [[nodiscard]] auto of(Stacked& stacked) const {
    return stacked.segment(offset, size);
  }

  Function f;
  Index size = 0;
  Index offset = 0;
  double weight = 1;      ///< its penalty is this times ρ,
  bool by_entry = false;  ///< unless each entry has a weight of its own
  ProxError error{};      ///< of its last proximal step
};

/// The functions that this process holds: its own blocks, and last the g that all hold.
///
/// They are grouped into fixed chunks, which threads take slowest first. Whatever is added up chunk
/// by chunk is therefore the same at any thread count.
class Blocks {
 public:
  Blocks(std::vector<Block> blocks, Team& team);

  /// How many there are, g aside, and the length of their stacked arguments without g and with it.
  [[nodiscard]] Index count() const { return std::ssize(blocks_) - 1; }
  [[nodiscard]] Index own_size() const { return blocks_.back().offset; }
  [[nodiscard]] Index stacked_size() const { return own_size() + blocks_.back().size; }
  [[nodiscard]] Index chunk_count() const { return std::ssize(chunks_); }

  [[nodiscard]] Block& operator[](Index i) { return blocks_[i]; }
  [[nodiscard]] Block& g() { return blocks_.back(); }
  [[nodiscard]] int threads() const { return threads_; }

  /// Readies every function for a solve. The first `side_by_side` share the threads; each of the
  /// others runs alone and may use them all.
  void prepare(const Context& context, Index side_by_side);

  /// Gives each entry of a block whose function `acts_by_entry` a weight of its own.
  void weigh_entries(Block& block, ConstVectorView weights);

  /// The square root of the weight of a block's entry k, and that entry's step.
  [[nodiscard]] double root_weight(const Block& block, Index k) const {
    return block.by_entry ? root_weights_[block.offset + k] : std::sqrt(block.weight);
  }
  [[nodiscard]] double step(const Block& block, Index k = 0) const {
    return block.by_entry ? steps_[block.offset + k] : 1 / (penalty_ * block.weight);
  }

  /// ρ.
  [[nodiscard]] double penalty() const { return penalty_; }
  void set_penalty(double penalty);

  /// One block's proximal step, on vectors of its own size.
  void prox(Block& block, ConstVectorView v, VectorView x) const;

  /// Calls body(block, chunk) on the first `count` blocks, in parallel, as one `Team::attempt`.
  template <class Body>
  void for_each(Index count, const Body& body) {
    const auto run = [&](Index c) {
      const auto began = timing_ ? Clock::now() : Clock::time_point{};
      for (Index i = chunks_[c].begin; i < std::min(chunks_[c].end, count); ++i) {
        // Tiny functions take less time to run than to fetch.
        __builtin_prefetch(blocks_[std::min(i + blocks_ahead, count - 1)].f.operator->());
        body(blocks_[i], c);
      }
      if (timing_) chunks_[c].seconds = seconds_since(began);
    };
    team_.attempt([&] {
      if (count > 1 && worth_threads_ && threads_ > 1) return share_out(run);
      for (Index c = 0; c < chunk_count(); ++c) run(c);
    });
    if (timing_) rebalance();
  }

  /// Times the next `for_each`, to order the later ones. The order changes no result.
  void time_next_round() { timing_ = threads_ > 1; }

  void add_statistics(Statistics& total) const;

  ProxError wanted{};  ///< of a block with weight 1

 private:
  static constexpr Index blocks_ahead = 8;

  struct Chunk {
    Index begin;
    Index end;
    double seconds;
  };

  // A thread takes the same chunks each round, so their factors stay in its cache. Then it takes
  // what the others have not reached, from the quick end.
  template <class Run>
  void share_out(const Run& run) {
    for (auto& flag : taken_) flag.store(false, std::memory_order_relaxed);
    const auto take = [&](Index turn) {
      if (!taken_[turn].exchange(true, std::memory_order_relaxed)) run(order_[turn]);
    };
    parallel_for(threads_, threads_, [&](Index lane) {
      for (Index turn = lane; turn < chunk_count(); turn += threads_) take(turn);
      for (Index turn = chunk_count() - 1; turn >= 0; --turn) take(turn);
    });
  }

  void rebalance();

  std::vector<Block> blocks_;
  Team& team_;
  std::vector<Chunk> chunks_;
  std::vector<Index> order_;
  std::vector<std::atomic<bool>> taken_;
  double penalty_ = 1;
  Vector root_weights_, steps_;  // stacked, once some block has weights by entry
  int threads_ = 1;
  bool timing_ = false;
  bool worth_threads_ = true;
};

}  // namespace saddle::internal
