#include "interior_point/conic/schur_block.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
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

// Less work than this does not repay waking a thread.
constexpr double parallel_nanoseconds = 50'000;

// Terms between looks at the deadline.
constexpr Index terms_per_checkpoint = 64;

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
      terms_.push_back({.place = static_cast<int>(unknowns_.size()), .begin = e});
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

    const auto n = static_cast<double>(order), own = static_cast<double>(term.end - term.begin);
    const auto partners = static_cast<double>(term.end), rank = static_cast<double>(term.hubs);
    const double by_entries = pair_cost * own * partners;
    const double by_blas = blas_call_cost + loop_cost * n * (own + 2 * rank + n) +
                           blas_cost * n * n * rank + pair_cost * partners;
    term.by_blas = by_blas < by_entries;
    nanoseconds_ += std::min(by_blas, by_entries);
    if (term.by_blas) most_hubs_ = std::max(most_hubs_, term.hubs);
  }
  for (const auto [hub, other, weight] : entries_) {
    weights_.push_back(weight);
    offsets_.push_back(static_cast<unsigned>(hub * order + other));
  }
  reserve_workspaces(nanoseconds_ < parallel_nanoseconds ? 1 : context.threads());
}

// Each entry goes to whichever of its row and column has more entries. `degree` is zero throughout.
void SchurBlock::choose_hubs(Term& term, std::vector<int>& degree) {
  const std::span<Entry> entries(&entries_[term.begin], term.end - term.begin);
  for (const Entry& entry : entries) {
    ++degree[entry.hub];
    ++degree[entry.other];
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

void SchurBlock::reserve_workspaces(Index count) {
  const Index order = most_hubs_ > 0 ? order_ : 0;
  while (std::ssize(workspaces_) < count) {
    workspaces_.push_back({Vector(entries_.size()), Matrix(order, most_hubs_),
                           Matrix(order, most_hubs_), Matrix(order, order)});
  }
}

// Pairs term t with itself and each sparser one. `value(e)` is 2UFU at entry e.
template <class Value>
void SchurBlock::scatter(Index t, double sign, SymmetricSystem& system, const Value& value) const {
  const Csc upper(system.upper());
  double* values = system.values().data();
  for (const Term& partner : std::span(terms_).first(t + 1)) {
    std::array<double, 4> sums{};  // several, so that additions overlap
    Index e = partner.begin;
    for (; e + 4 <= partner.end; e += 4) {
      for (Index k = 0; k < 4; ++k) sums[k] += weights_[e + k] * value(e + k);
    }
    for (; e < partner.end; ++e) sums[0] += weights_[e] * value(e);

    // The column holds the block's rows and perhaps others, which leaves the entry little room.
    const auto [low, high] = std::minmax(partner.place, terms_[t].place);
    const int* first = upper.row + upper.start[unknowns_[high]] + low;
    const int* last = upper.row + upper.start[unknowns_[high] + 1] - 1 - (high - low);
    values[std::lower_bound(first, last, unknowns_[low]) - upper.row] +=
        sign / 2 * ((sums[0] + sums[1]) + (sums[2] + sums[3]));
  }
}

// 2UFU is `half` plus its transpose. That sum is formed once if its entries are each read often.
void SchurBlock::scatter_product(Index t, double sign, SymmetricSystem& system,
                                 Matrix& half) const {
  if (terms_[t].end < half.size()) {
    return scatter(t, sign, system, [&](Index e) {
      const int i = entries_[e].hub, j = entries_[e].other;
      return half(i, j) + half(j, i);
    });
  }
  for (Index j = 0; j < order_; ++j) {
    for (Index i = 0; i <= j; ++i) half(j, i) = half(i, j) += half(j, i);
  }
  scatter(t, sign, system,
          [whole = half.data(), at = offsets_.data()](Index e) { return whole[at[e]]; });
}

// Each entry of the system has one term that writes it, so who takes a term changes nothing.
void SchurBlock::add_to(SymmetricSystem& system, const Matrix& U, double sign) {
  const int team = nanoseconds_ < parallel_nanoseconds ? 1 : context_.threads();
  reserve_workspaces(team);
  parallel_for(team, team, [&](Index member) {
    Workspace& work = workspaces_[member];
    for (Index t = member, done = 1; t < std::ssize(terms_); t += team, ++done) {
      if (terms_[t].by_blas) {
        evaluate_by_blas(terms_[t], U, work);
        scatter_product(t, sign, system, work.product);
      } else {
        evaluate_by_entries(terms_[t], U, work);
        scatter(t, sign, system, [&](Index e) { return work.values[e]; });
      }
      if (done % terms_per_checkpoint == 0) context_.checkpoint();
    }
  });
}

void SchurBlock::evaluate_by_entries(const Term& term, const Matrix& U, Workspace& work) const {
  double* values = work.values.data();
  std::fill_n(values, term.end, 0.0);
  for (Index own = term.begin; own < term.end; ++own) {
    const double *a = &U(0, entries_[own].hub), *b = &U(0, entries_[own].other);
    const double weight = entries_[own].weight;
    for (Index e = 0; e < term.end; ++e) {
      const int i = entries_[e].hub, j = entries_[e].other;
      values[e] += weight * (a[i] * b[j] + a[j] * b[i]);
    }
  }
}

// 2F = HYᵀ + YHᵀ, where H selects the hubs. So 2UFU is `product` plus its transpose.
void SchurBlock::evaluate_by_blas(const Term& term, const Matrix& U, Workspace& work) const {
  auto UH = work.hub_columns.leftCols(term.hubs), UY = work.other_columns.leftCols(term.hubs);
  auto Y = work.product.leftCols(term.hubs);
  const bool is_dense = loop_cost * static_cast<double>(term.end - term.begin) >
                        blas_cost * static_cast<double>(Y.size());
  (is_dense ? Y : UY).setZero();
  for (Index e = term.begin, k = -1; e < term.end; ++e) {
    const auto [hub, other, weight] = entries_[e];
    if (e == term.begin || hub != entries_[e - 1].hub) UH.col(++k) = U.col(hub);
    if (is_dense) {
      Y(other, k) = weight;
    } else {
      UY.col(k) += weight * U.col(other);
    }
  }
  if (is_dense) dense::multiply(U, Y, UY);
  dense::multiply(UY, UH, work.product, {.transpose_b = true});
}

}  // namespace saddle::internal::conic
