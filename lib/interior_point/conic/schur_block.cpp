#include "interior_point/conic/schur_block.hpp"

#include <algorithm>
#include <numbers>
#include <span>
#include <utility>

#include "core/parallel.hpp"
#include "linalg/csc.hpp"
#include "linalg/dense.hpp"

namespace saddle::internal::conic {
namespace {

// Modelled nanoseconds: for a pair of entries, for a multiplication in a loop and in BLAS, and for
// calling BLAS.
constexpr double pair_cost = 1.2;
constexpr double loop_cost = 0.3;
constexpr double blas_cost = 0.05;
constexpr double blas_call_cost = 300;

// And for summing and storing an entry of the block.
constexpr double entry_cost = 5;

// Less work than this does not repay waking a thread.
constexpr double parallel_nanoseconds = 50'000;

// With less than this, it is better for each thread to take whole blocks.
constexpr double small_nanoseconds = 500'000;

// Work between looks at the deadline.
constexpr double nanoseconds_per_checkpoint = 1e6;

}  // namespace

SchurBlock::SchurBlock(const SparseMatrix& Tt, Index first_row, Index order, const Context& context)
    : context_(context), order_(order) {
  const Csc rows(Tt);
  std::vector<std::pair<int, Entry>> found;
  Index row = first_row;
  for (int j = 0; j < order; ++j) {
    for (int i = 0; i <= j; ++i, ++row) {
      for (int p = rows.start[row]; p < rows.start[row + 1]; ++p) {
        found.push_back({rows.row[p], {i, j, (i == j ? 1 : std::numbers::sqrt2) * rows.value[p]}});
      }
    }
  }
  std::ranges::stable_sort(found, {}, &std::pair<int, Entry>::first);
  for (Index e = 0; e < std::ssize(found); ++e) {
    if (unknowns_.empty() || unknowns_.back() != found[e].first) {
      terms_.push_back({.position = static_cast<int>(unknowns_.size()), .begin = e});
      unknowns_.push_back(found[e].first);
    }
    terms_.back().end = e + 1;
  }
  std::ranges::stable_sort(terms_, {}, [](const Term& term) { return term.end - term.begin; });

  std::vector<int> degree(order);
  for (Term& term : terms_) {
    const Index begin = std::exchange(term.begin, std::ssize(entries_));
    for (Index e = begin; e < term.end; ++e) entries_.push_back(found[e].second);
    term.end = std::ssize(entries_);
    choose_hubs(term, degree);
  }
  list_places();
  for (const Term& term : terms_) nanoseconds_ += plan(term, true).nanoseconds;
}

// Each entry goes to whichever of its row and column has more entries. `degree` is zero throughout.
void SchurBlock::choose_hubs(Term& term, std::vector<int>& degree) {
  const std::span<Entry> entries(&entries_[term.begin], term.end - term.begin);
  for (const Entry& entry : entries) {
    for (const int end : {entry.hub, entry.other}) term.support += degree[end]++ == 0 ? 1 : 0;
  }
  for (Entry& entry : entries) {
    if (degree[entry.other] > degree[entry.hub]) std::swap(entry.hub, entry.other);
  }
  if (entries.size() > 1) std::ranges::stable_sort(entries, {}, &Entry::hub);
  int last_hub = -1;
  for (const Entry& entry : entries) {
    degree[entry.hub] = degree[entry.other] = 0;
    if (std::exchange(last_hub, entry.hub) != entry.hub) ++term.hubs;
  }
}

void SchurBlock::list_places() {
  std::vector<int> place_of_row(Cone::semidefinite(order_).size, -1);
  for (Term& term : terms_) {
    for (Index e = term.begin; e < term.end; ++e) {
      const auto [hub, other, weight] = entries_[e];
      int& place = place_of_row[packed_index(hub, other)];
      if (place < 0) {
        place = static_cast<int>(places_.size());
        places_.emplace_back(std::min(hub, other), std::max(hub, other));
      }
      place_of_entry_.push_back(place);
      weights_.push_back(weight);
    }
    term.places = std::ssize(places_);
  }
}

SchurBlock::Plan SchurBlock::plan(const Term& term, bool congruence) const {
  const double sides = congruence ? 1 : 2, rank = static_cast<double>(term.rank(congruence));
  const auto n = static_cast<double>(order_), places = static_cast<double>(term.places);
  const double own = sides * static_cast<double>(term.end - term.begin);
  const double factors =
      n * (std::min(loop_cost * own, blas_cost * n * rank) + loop_cost * 2 * rank);
  return std::min<Plan>(
      {{Way::entries, pair_cost * own * places},
       {Way::rows,
        blas_call_cost + factors + pair_cost * (n * rank + places) + loop_cost * rank * places},
       {Way::product, blas_call_cost + factors + n * n * (loop_cost + blas_cost * rank) +
                          2 * pair_cost * places}},
      [](const Plan& a, const Plan& b) { return a.nanoseconds < b.nanoseconds; });
}

// Returns the modelled nanoseconds that it took.
double SchurBlock::evaluate_term(const Term& term, MatrixScaling M, Workspace& work) const {
  const auto [way, nanoseconds] = plan(term, M.is_congruence());
  if (way == Way::entries) evaluate_by_entries(term, M, work);
  if (way == Way::rows) evaluate_by_rows(term, M, work);
  if (way == Way::product) evaluate_by_product(term, M, work);
  return nanoseconds;
}

// Calls add(own, partner, ⟨F_partner, M(F_own)⟩) with positions in `unknowns_`. Each pair has one
// term that adds it, so who takes a term changes nothing. Four terms meet each partner together.
template <class Add>
void SchurBlock::for_each_pair(MatrixScaling M, const Add& add) {
  const int team = nanoseconds() < parallel_nanoseconds ? 1 : context_.threads();
  if (std::ssize(workspaces_) < team) workspaces_.resize(team);
  const Index count = std::ssize(terms_);
  parallel_for(team, team, [&](Index member) {
    Workspace& work = workspaces_[member];
    work.values.resize(std::ssize(places_));
    if (work.batch.size() == 0) work.batch.setZero(4, work.values.size());
    double unchecked = 0;
    for (Index first = 4 * member; first < count; first += Index{4} * team) {
      const Index end = std::min(first + 4, count);
      for (Index t = first; t < end; ++t) {
        unchecked += evaluate_term(terms_[t], M, work);
        work.batch.row(t - first).head(terms_[t].places) = work.values.head(terms_[t].places);
      }
      with_wide_vectors([&] {
        for (Index other = 0; other < end; ++other) {
          const Term& partner = terms_[other];
          Quad sums;
          meet(partner, work.batch.data(), sums);
          for (Index t = std::max(first, other); t < end; ++t)
            add(terms_[t].position, partner.position, sums[t - first] / 2);
        }
      });
      if (unchecked < nanoseconds_per_checkpoint) continue;
      unchecked = 0;
      context_.checkpoint();
    }
  });
}

// The partner's inner products with the four matrices whose values alternate in `batch`.
inline void SchurBlock::meet(const Term& partner, const double* batch, Quad& sums) const {
  const auto add = [&](Quad& sum, Index e) {
    Quad values;
    load(values, batch + Index{4} * place_of_entry_[e]);
    sum += weights_[e] * values;
  };
  Quad a{}, b{}, c{};  // several, so that additions overlap
  Index e = partner.begin;
  for (; e + 3 <= partner.end; e += 3) {
    add(a, e);
    add(b, e + 1);
    add(c, e + 2);
  }
  for (; e < partner.end; ++e) add(a, e);
  sums = a + b + c;
}

void SchurBlock::add_to(DenseSystem& system, MatrixScaling M, double sign) {
  for_each_pair(M, [&](int own, int partner, double value) {
    system.entry(unknowns_[partner], unknowns_[own]) += sign * value;
  });
}

// A column holds the block's rows and perhaps others, which leaves an entry little room.
void SchurBlock::add_to(SymmetricSystem& system, MatrixScaling M, double sign) {
  const Csc upper(system.upper());
  double* values = system.values().data();
  for_each_pair(M, [&](int own, int partner, double value) {
    const auto [low, high] = std::minmax(own, partner);
    const int* first = upper.row + upper.start[unknowns_[high]] + low;
    const int* last = upper.row + upper.start[unknowns_[high] + 1] - 1 - (high - low);
    values[std::lower_bound(first, last, unknowns_[low]) - upper.row] += sign * value;
  });
}

double SchurBlock::nanoseconds() const {
  return nanoseconds_ + entry_cost * static_cast<double>(entry_count());
}

bool SchurBlock::is_small() const { return nanoseconds() < small_nanoseconds; }

void SchurBlock::evaluate(MatrixScaling M, double sign, double* entries) {
  for_each_pair(M, [&](int own, int partner, double value) {
    entries[packed_index(own, partner)] = sign * value;
  });
}

void SchurBlock::add_to(SymmetricSystem& system, const double* entries) const {
  const Csc upper(system.upper());
  double* values = system.values().data();
  for (const int column : unknowns_) {
    const int *at = upper.row + upper.start[column], *end = upper.row + upper.start[column + 1];
    for (const int* row = unknowns_.data(); at != end; ++row) {
      if (*at != *row) at = std::lower_bound(at + 1, end, *row);
      values[at++ - upper.row] += *entries++;
    }
  }
}

void SchurBlock::evaluate_by_entries(const Term& term, MatrixScaling M, Workspace& work) const {
  double* values = work.values.data();
  std::fill_n(values, term.places, 0.0);
  const auto add_symmetric_product = [&](double weight, const double* a, const double* b) {
    for (Index p = 0; p < term.places; ++p) {
      const auto [i, j] = places_[p];
      values[p] += weight * (a[i] * b[j] + a[j] * b[i]);
    }
  };
  for (Index e = term.begin; e < term.end; ++e) {
    const auto [hub, other, weight] = entries_[e];
    const bool once = M.is_congruence() || hub == other;
    add_symmetric_product(once ? weight : weight / 2, &M.left(0, hub), &M.right(0, other));
    if (!once) add_symmetric_product(weight / 2, &M.left(0, other), &M.right(0, hub));
  }
}

void SchurBlock::evaluate_by_rows(const Term& term, MatrixScaling M, Workspace& work) const {
  const Index rank = find_factors(term, M, work);
  const Index quads = (rank + 1) / 2, length = 4 * quads;
  if (work.rows.size() < length * order_) work.rows.resize(length * order_);
  // A quad holds two columns of `left`, and then the same two of `right`.
  double* rows = work.rows.data();
  if (rank % 2 == 1) work.left.col(rank) = work.right.col(rank).setZero();
  for (Index q = 0; q < quads; ++q) {
    const double *left = &work.left(0, 2 * q), *right = &work.right(0, 2 * q);
    for (Index i = 0; i < order_; ++i)
      store(rows + length * i + 4 * q,
            Quad{left[i], left[order_ + i], right[i], right[order_ + i]});
  }
  with_wide_vectors([&] {
    for (Index p = 0; p < term.places; ++p) {
      const double *a = rows + length * places_[p].first, *b = rows + length * places_[p].second;
      Quad sum{}, x, y;
      for (Index k = 0; k < length; k += 4) {
        load(x, a + k);
        load(y, b + k);
        sum += x * Quad{y[2], y[3], y[0], y[1]};
      }
      work.values[p] = total(sum);
    }
  });
}

void SchurBlock::evaluate_by_product(const Term& term, MatrixScaling M, Workspace& work) const {
  const Index rank = find_factors(term, M, work);
  work.product.resize(order_, order_);
  dense::multiply(work.left.leftCols(rank), work.right.leftCols(rank), work.product,
                  {.transpose_b = true});
  for (Index p = 0; p < term.places; ++p) {
    const auto [i, j] = places_[p];
    work.values[p] = work.product(i, j) + work.product(j, i);
  }
}

// 2F = HYᵀ + YHᵀ, where H selects the hubs. Returns the number of columns in each factor,
// which has room for one more.
Index SchurBlock::find_factors(const Term& term, MatrixScaling M, Workspace& work) const {
  const Index hubs = term.hubs, rank = term.rank(M.is_congruence());
  Matrix &left = work.left, &right = work.right;
  if (left.cols() <= rank) {
    left.resize(order_, rank + 1);
    right.resize(order_, rank + 1);
  }
  if (M.is_congruence()) {
    multiply_hubs(term, M.left, right.leftCols(hubs), left.leftCols(hubs), work.product);
    return rank;
  }
  if (rank < 2 * hubs) {
    multiply_support(term, M, work);
    return rank;
  }
  multiply_hubs(term, M.left, left.leftCols(hubs), left.middleCols(hubs, hubs), work.product);
  multiply_hubs(term, M.right, right.middleCols(hubs, hubs), right.leftCols(hubs), work.product);
  left.leftCols(rank) /= 2;
  return rank;
}

// F = HYᵀ, where H selects its support.
void SchurBlock::multiply_support(const Term& term, MatrixScaling M, Workspace& work) const {
  const std::span<const Entry> entries(&entries_[term.begin], term.end - term.begin);
  std::vector<int>& slot = work.slot;
  slot.resize(order_, -1);
  Matrix &block = work.block, &columns = work.columns;
  block.setZero(term.support, term.support);
  if (columns.cols() < term.support) columns.resize(order_, term.support);
  int count = 0;
  for (const auto [hub, other, weight] : entries) {
    for (const int i : {hub, other}) {
      if (slot[i] >= 0) continue;
      work.left.col(count) = M.left.col(i);
      columns.col(count) = M.right.col(i);
      slot[i] = count++;
    }
    block(slot[hub], slot[other]) += weight / 2;
    block(slot[other], slot[hub]) += weight / 2;
  }
  for (const Entry& entry : entries) slot[entry.hub] = slot[entry.other] = -1;
  auto right = work.right.leftCols(count);
  if (loop_cost * 2 * static_cast<double>(entries.size()) >
      blas_cost * static_cast<double>(block.size()))
    return dense::multiply(columns.leftCols(count), block, right);
  right.setZero();
  for (Index k = 0; k < count; ++k) {
    for (Index i = 0; i < count; ++i) {
      if (block(i, k) != 0) right.col(k) += block(i, k) * columns.col(i);
    }
  }
}

void SchurBlock::multiply_hubs(const Term& term, const Matrix& U, dense::MatrixView UH,
                               dense::MatrixView UY, Matrix& scratch) const {
  const bool is_dense = loop_cost * static_cast<double>(term.end - term.begin) >
                        blas_cost * static_cast<double>(UY.size());
  if (is_dense) {
    scratch.resize(order_, order_);
    scratch.leftCols(term.hubs).setZero();
  } else {
    UY.setZero();
  }
  for (Index e = term.begin, k = -1; e < term.end; ++e) {
    const auto [hub, other, weight] = entries_[e];
    if (e == term.begin || hub != entries_[e - 1].hub) UH.col(++k) = U.col(hub);
    if (is_dense) {
      scratch(other, k) = weight;
    } else {
      UY.col(k) += weight * U.col(other);
    }
  }
  if (is_dense) dense::multiply(U, scratch.leftCols(term.hubs), UY);
}

}  // namespace saddle::internal::conic
