#include "interior_point/conic/reduced_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "cones/semidefinite_cost.hpp"
#include "core/error.hpp"
#include "core/packing.hpp"
#include "core/parallel.hpp"
#include "core/validation.hpp"
#include "linalg/blas_threads.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::conic {
namespace {

// A definite matrix is stored dense from this size on, if one block has this share of its unknowns.
constexpr Index least_dense_size = 300;
constexpr double least_dense_share = 0.8;

// In a sparse matrix, a dense block is held as values, as indices, as the factor, and in the maps
// between them.
constexpr double bytes_per_block_entry = 48;

// Pivots of both signs can come in any order only if the product of the two blocks' shifts is about
// the rounding error. Within that, each shift is kept small beside the equations that it perturbs.
constexpr double indefinite_shift = 1e-8;

// A definite matrix needs none, and the ill-posed problems that make it singular are solved best
// without. This one only keeps pivots from vanishing.
constexpr double definite_shift = 1e-24;

// The two shifts differ from their geometric mean by at most this factor.
constexpr double greatest_balance = 1e6;

// Along a proof, a pivot z/s falls with the square of the size of s, and one block's shift must
// stay below it. The other block has lost its meaning, and can take more.
constexpr double greatest_diverging_balance = 1e10;
constexpr double diverging_factor = 10;

// What caution adds: a multiple of the indefinite shift, and a share of each diagonal entry.
constexpr double cautious_factor = 10;
constexpr double cautious_share = 1e-13;

// Replaced pivots can feed on one another until the factor overflows. Both shifts then rise, and
// they fall again with each sound factorization.
constexpr double boost_growth = 4;
constexpr double boost_decay = 0.5;
constexpr double greatest_boost = 1e4;

constexpr int columns_per_checkpoint = 256;

// A batch of small blocks stays in the cache, and is shared among threads if it has this much work.
constexpr Index batch_entries = 50'000;
constexpr double parallel_batch_nanoseconds = 50'000;

// With more than this share of its diagonal added, a matrix says too little about the true one.
constexpr double greatest_raised_share = 1e-10;

// A dense factor cannot replace a pivot, so it has no other remedy.
constexpr double greatest_dense_share = 1e-3;

// What to try next where rounding has made a matrix indefinite: its diagonal times 1 + share.
double next_diagonal_share(double share) { return std::max(1e-15, 10 * share); }

// Pivots span many orders of magnitude, so only one of the wrong sign is replaced.
constexpr PivotRule conic_pivots{.threshold = 1e-30};

}  // namespace

ReducedMatrix::ReducedMatrix(const SlackForm& form, const Reduction& reduction,
                             std::unique_ptr<SymmetricSystem>& system, Context& context)
    : context_(context),
      T_(reduction.T),
      reduced_size_(reduction.size()),
      signs_(reduction.size(), -1) {
  std::fill_n(signs_.begin(), reduction.free_variables(), 1);
  addends_.reserve(2 * form.C.nonZeros());
  list_constants(form, reduction);
  list_cones(form, reduction);
  if (is_dense()) {
    dense_.emplace(size(), signs_.front(), context);
    place_addends();
    return;
  }
  SparseMatrix upper = pattern();
  if (!system || !same_pattern(system->upper(), upper) || system->signs() != signs_) {
    system.reset();
    system = std::make_unique<SymmetricSystem>(std::move(upper), signs_, context);
  }
  system_ = system.get();
  place_addends();
}

void ReducedMatrix::list_constants(const SlackForm& form, const Reduction& reduction) {
  const std::vector<int>& unknown = reduction.unknown_of_variable;
  const Csc P(form.qp.P), rows(form.Ct);
  for (int j = 0; j < P.columns; ++j) {
    for (int p = P.start[j]; p < P.start[j + 1] && P.row[p] <= j; ++p) {
      addends_.push_back({unknown[P.row[p]], unknown[j], -1, P.value[p]});
    }
  }
  for (int i = 0; i < form.kept_rows; ++i) {
    for (int p = rows.start[i]; p < rows.start[i + 1]; ++p) {
      if (unknown[rows.row[p]] < 0) continue;
      addends_.push_back({unknown[rows.row[p]], reduction.unknown_of_row[i], -1, rows.value[p]});
    }
  }
}

void ReducedMatrix::list_cones(const SlackForm& form, const Reduction& reduction) {
  Index row = 0, entry = 0;
  for (const Cone& cone : form.cones) {
    const double sign = row < form.kept_rows ? -1 : 1;
    if (cone.kind == ConeKind::nonnegative) {
      for (Index i = 0; i < cone.size; ++i)
        list_dense_cone(reduction.Tt, row + i, 1, entry + i, sign);
    } else if (cone.kind == ConeKind::semidefinite) {
      blocks_.emplace_back(reduction.Tt, row, triangle_order(cone.size), context_);
      context_.checkpoint();
      block_signs_.push_back(sign);
      block_rows_.push_back(row);
      semidefinite_rows_ += cone.size;
    } else if (cone.kind != ConeKind::zero && cone.size <= largest_dense_cone) {
      list_dense_cone(reduction.Tt, row, cone.size, entry, sign);
    } else if (cone.kind != ConeKind::zero) {
      list_low_rank_cone(reduction, row, cone.size, entry);
    }
    row += cone.size;
    entry += scaling_size(cone);
  }
  scaling_.setOnes(entry + 1);
}

void ReducedMatrix::list_dense_cone(const SparseMatrix& Tt, Index first, Index size, Index entry,
                                    double sign) {
  const Csc T(Tt);
  for (Index i = 0; i < size; ++i) {
    for (int p = T.start[first + i]; p < T.start[first + i + 1]; ++p) {
      for (Index j = 0; j < size; ++j) {
        for (int q = T.start[first + j]; q < T.start[first + j + 1]; ++q) {
          if (T.row[p] > T.row[q]) continue;
          addends_.push_back({T.row[p], T.row[q], static_cast<int>(entry + packed_index(i, j)),
                              sign * T.value[p] * T.value[q]});
        }
      }
    }
  }
}

// Eliminating a new row with the pivot ±1 adds ∓ its outer product.
void ReducedMatrix::list_low_rank_cone(const Reduction& reduction, Index first, Index size,
                                       Index entry) {
  const int u = static_cast<int>(signs_.size()), v = u + 1;
  signs_.insert(signs_.end(), {1, -1});
  addends_.push_back({u, u, -1, 1});
  addends_.push_back({v, v, -1, -1});
  for (Index i = 0; i < size; ++i) {
    const int unknown = reduction.unknown_of_row[first + i];
    addends_.push_back({unknown, unknown, static_cast<int>(entry + i), -1});
    addends_.push_back({unknown, u, static_cast<int>(entry + size + i), 1});
    addends_.push_back({unknown, v, static_cast<int>(entry + 2 * size + i), 1});
  }
}

SparseMatrix ReducedMatrix::pattern() const {
  const int size = static_cast<int>(signs_.size());
  double entries = static_cast<double>(addends_.size()) + size;
  std::vector<std::vector<std::span<const int>>> cliques(blocks_.empty() ? 0 : size);
  double largest = 0;
  for (const SchurBlock& block : blocks_) {
    const std::span<const int> unknowns = block.unknowns();
    for (std::size_t k = 0; k < unknowns.size(); ++k)
      cliques[unknowns[k]].push_back(unknowns.first(k));
    largest = std::max(largest, static_cast<double>(unknowns.size()));
  }
  entries += largest * largest / 2;
  if (entries > std::numeric_limits<int>::max()) {
    throw Interruption{
        Status::out_of_memory,
        fmt::format("The Newton system would have {:.2g} entries; try the method admm.", entries)};
  }
  context_.require_memory(bytes_per_block_entry * largest * largest / 2,
                          "the Schur complement of a semidefinite cone");

  // The addends' rows, bucketed by column.
  std::vector<int> ends(size + 1), rows(addends_.size());
  for (const Addend& addend : addends_) ++ends[addend.column + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  for (const Addend& addend : addends_) rows[ends[addend.column]++] = addend.row;

  SparseMatrix upper(size, size);
  upper.reserve(static_cast<Index>(entries));
  std::vector<int> column, last_seen(size, -1);
  for (int j = 0; j < size; ++j) {
    const auto include = [&](std::span<const int> more) {
      for (const int i : more) {
        if (i != j && std::exchange(last_seen[i], j) != j) column.push_back(i);
      }
    };
    if (j % columns_per_checkpoint == 0) context_.checkpoint();
    column.clear();
    if (!cliques.empty()) std::ranges::for_each(cliques[j], include);
    include({rows.data() + (j == 0 ? 0 : ends[j - 1]), rows.data() + ends[j]});
    if (!std::ranges::is_sorted(column)) std::ranges::sort(column);
    column.push_back(j);
    upper.startVec(j);
    for (const int i : column) upper.insertBack(i, j) = 0;
  }
  upper.finalize();
  return upper;
}

bool ReducedMatrix::is_definite() const {
  return size() > 0 && std::ranges::count(signs_, signs_.front()) == size();
}

bool ReducedMatrix::is_dense() const {
  const auto [factorizer, ordering, form] = context_.options().factorization;
  const auto fills = [&](const SchurBlock& block) {
    return static_cast<double>(block.unknowns().size()) >=
           least_dense_share * static_cast<double>(size());
  };
  return factorizer == Factorizer::automatic && ordering == Ordering::automatic &&
         form == KktForm::automatic && size() >= least_dense_size &&
         size() * size() <= std::numeric_limits<int>::max() && is_definite() &&
         std::ranges::any_of(blocks_, fills);
}

void ReducedMatrix::place_addends() {
  const auto position = [&](int row, int column) {
    if (dense_) return dense_->position(row, column);
    const Csc upper(system_->upper());
    return std::lower_bound(upper.row + upper.start[column], upper.row + upper.start[column + 1],
                            row) -
           upper.row;
  };
  const int one = static_cast<int>(scaling_.size()) - 1;
  terms_.reserve(addends_.size());
  for (const auto& [row, column, entry, coefficient] : addends_) {
    terms_.push_back(
        {static_cast<int>(position(row, column)), entry < 0 ? one : entry, coefficient});
  }
  addends_ = std::vector<Addend>();
}

void ReducedMatrix::assemble(ProductCone& cones) {
  cones.write_scaling(scaling_);
  dense_ ? dense_->clear() : void(std::ranges::fill(system_->values(), 0.0));
  double* values = dense_ ? dense_->values() : system_->values().data();
  for (const Term& term : terms_) values[term.position] += term.coefficient * scaling_[term.entry];
  for (std::size_t k = 0; k < blocks_.size() && !root_;) {
    if (!dense_ && blocks_[k].is_small()) {
      k = add_small_blocks(cones, k);
      continue;
    }
    const MatrixScaling M = cones.blocks()[k]->scaling();
    dense_ ? blocks_[k].add_to(*dense_, M, block_signs_[k])
           : blocks_[k].add_to(*system_, M, block_signs_[k]);
    ++k;
  }
}

// Takes a batch of them, and returns where it ends. They share entries, so they are added in turn.
std::size_t ReducedMatrix::add_small_blocks(const ProductCone& cones, std::size_t first) {
  context_.checkpoint();
  batch_starts_.assign(1, 0);
  std::size_t end = first;
  double nanoseconds = 0;
  for (; end < blocks_.size() && blocks_[end].is_small() && batch_starts_.back() < batch_entries;
       ++end) {
    batch_starts_.push_back(batch_starts_.back() + blocks_[end].entry_count());
    nanoseconds += blocks_[end].nanoseconds();
  }
  if (batch_.size() < batch_starts_.back()) batch_.resize(batch_starts_.back());
  const int threads = nanoseconds < parallel_batch_nanoseconds ? 1 : context_.threads();
  parallel_tiles(threads, static_cast<Index>(end - first), 1, [&](Index begin, Index stop) {
    const SerialBlas serial;
    for (std::size_t k = first + begin; k < first + stop; ++k) {
      blocks_[k].evaluate(cones.blocks()[k]->scaling(), block_signs_[k],
                          batch_.data() + batch_starts_[k - first]);
    }
  });
  for (std::size_t k = first; k < end; ++k)
    blocks_[k].add_to(*system_, batch_.data() + batch_starts_[k - first]);
  return end;
}

FactorSummary ReducedMatrix::costs() const {
  const auto unknowns = static_cast<double>(size());
  FactorSummary summary = dense_ ? FactorSummary{.choices = {},
                                                 .factor_cost = elimination_cost(unknowns),
                                                 .solve_cost = unknowns * unknowns}
                                 : system_->summary();
  for (const SchurBlock& block : blocks_) summary.factor_cost += block.nanoseconds();
  return summary;
}

void ReducedMatrix::factor(ProductCone& cones, const Shifts& shifts) {
  const auto [ratio, diverging, cautious] = shifts;
  const double balance = diverging ? std::clamp(ratio * ratio, 1 / greatest_diverging_balance,
                                                greatest_diverging_balance)
                                   : std::clamp(ratio, 1 / greatest_balance, greatest_balance);
  assemble(cones);
  const bool definite = signs_.empty() || signs_.front() == signs_[reduced_size_ - 1];
  for (Index j = 0; j < reduced_size_; ++j) {
    double& diagonal = dense_ ? dense_->entry(j, j) : system_->diagonal(j);
    double shift = definite && (diagonal != 0 || root_) ? definite_shift : indefinite_shift;
    if (cautious && !root_) {
      shift = cautious_factor * indefinite_shift;
      diagonal *= 1 + cautious_share;
    }
    if (!definite) shift *= boost_;
    if (!root_) diagonal *= 1 + share_;
    if (diverging) shift *= diverging_factor;
    diagonal += signs_[j] > 0 ? shift / balance : -shift * balance;
  }
  if (root_) {
    root_->factor(dense_ ? dense_->upper() : Matrix(system_->upper()), signs_.front(),
                  cones.blocks());
  } else if (dense_) {
    // Later factorizations start from the least share that helps.
    if (!dense_->factor() && share_ < greatest_dense_share) {
      share_ = next_diagonal_share(share_);
      return factor(cones, shifts);
    }
    broke_down_ = share_ > 0;
  } else {
    broke_down_ = system_->factor({.pivots = conic_pivots}).replaced > 0;
    if (!broke_down_) boost_ = std::max(1.0, boost_ * boost_decay);
  }
}

void ReducedMatrix::solve_in_place(Eigen::Ref<Matrix> B) {
  if (root_) return root_->solve_in_place(B);
  dense_ ? dense_->solve_in_place(B) : system_->solve_in_place(B);
}

bool ReducedMatrix::raise_diagonal() {
  if (root_ || dense_ || !broke_down_ || share_ >= greatest_raised_share) return false;
  share_ = next_diagonal_share(share_);
  return true;
}

bool ReducedMatrix::raise_shifts() {
  if (!broke_down_ || is_definite() || boost_ >= greatest_boost) return false;
  boost_ *= boost_growth;
  return true;
}

void ReducedMatrix::use_usual_factor() {
  boost_ = 1;
  root_.reset();
  share_ = 0;
}

bool ReducedMatrix::use_square_root() {
  if (root_ || blocks_.empty() || !is_definite() ||
      !SquareRootFactor::is_affordable(size(), semidefinite_rows_, context_)) {
    return false;
  }
  context_.log("Going on with a QR factorization, for its accuracy.");
  root_.emplace(T_, block_rows_, semidefinite_rows_);
  return true;
}

}  // namespace saddle::internal::conic
