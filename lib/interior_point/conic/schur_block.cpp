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
  const double sides = congruence ? 1 : 2, rank = sides * static_cast<double>(term.hubs);
  const auto n = static_cast<double>(order_), places = static_cast<double>(term.places);
  const double own = sides * static_cast<double>(term.end - term.begin);
  const double factors =
      n * (std::min(loop_cost * own, blas_cost * n * rank) + loop_cost * 2 * rank);
  return std::min<Plan>(
      {{Way::entries, pair_cost * own * places},
       {Way::rows, blas_call_cost + factors + pair_cost * (2 * n * rank + places) +
                       2 * loop_cost * rank * places},
       {Way::product, blas_call_cost + factors + n * n * (loop_cost + blas_cost * rank) +
                          2 * pair_cost * places}},
      [](const Plan& a, const Plan& b) { return a.nanoseconds < b.nanoseconds; });
}

// Calls add(own, partner, ⟨F_partner, M(F_own)⟩) with positions in `unknowns_`. Each pair has one
// term that adds it, so who takes a term changes nothing.
template <class Add>
void SchurBlock::for_each_pair(MatrixScaling M, const Add& add) {
  const int team = nanoseconds_ < parallel_nanoseconds ? 1 : context_.threads();
  if (std::ssize(workspaces_) < team) workspaces_.resize(team);
  parallel_for(team, team, [&](Index member) {
    Workspace& work = workspaces_[member];
    work.values.resize(std::ssize(places_));
    const double* values = work.values.data();
    double unchecked = 0;
    for (Index t = member; t < std::ssize(terms_); t += team) {
      const Term& term = terms_[t];
      const auto [way, nanoseconds] = plan(term, M.is_congruence());
      if (way == Way::entries) evaluate_by_entries(term, M, work);
      if (way == Way::rows) evaluate_by_rows(term, M, work);
      if (way == Way::product) evaluate_by_product(term, M, work);

      for (const Term& partner : std::span(terms_).first(t + 1)) {
        std::array<double, 4> sums{};  // several, so that additions overlap
        Index e = partner.begin;
        for (; e + 4 <= partner.end; e += 4) {
          for (Index k = 0; k < 4; ++k) sums[k] += weights_[e + k] * values[place_of_entry_[e + k]];
        }
        for (; e < partner.end; ++e) sums[0] += weights_[e] * values[place_of_entry_[e]];
        add(term.position, partner.position, ((sums[0] + sums[1]) + (sums[2] + sums[3])) / 2);
      }
      unchecked += nanoseconds;
      if (unchecked < nanoseconds_per_checkpoint) continue;
      unchecked = 0;
      context_.checkpoint();
    }
  });
}

void SchurBlock::add_to(Matrix& system, MatrixScaling M, double sign) {
  for_each_pair(M, [&](int own, int partner, double value) {
    system(unknowns_[partner], unknowns_[own]) += sign * value;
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
  if (work.rows.rows() < 2 * rank) work.rows.resize(2 * rank, order_);
  for (Index k = 0; k < rank; ++k) {
    work.rows.row(2 * k) = work.left.col(k);
    work.rows.row(2 * k + 1) = work.right.col(k);
  }
  for (Index p = 0; p < term.places; ++p) {
    const auto a = work.rows.col(places_[p].first), b = work.rows.col(places_[p].second);
    Eigen::Vector2d sum = Eigen::Vector2d::Zero();
    for (Index k = 0; k < 2 * rank; k += 2)
      sum += a.segment<2>(k).cwiseProduct(b.segment<2>(k).reverse());
    work.values[p] = sum.sum();
  }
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

// 2F = HYᵀ + YHᵀ, where H selects the hubs. Returns the number of columns in each factor.
Index SchurBlock::find_factors(const Term& term, MatrixScaling M, Workspace& work) const {
  const Index hubs = term.hubs, rank = M.is_congruence() ? hubs : 2 * hubs;
  Matrix &left = work.left, &right = work.right;
  if (left.cols() < rank) {
    left.resize(order_, rank);
    right.resize(order_, rank);
  }
  if (M.is_congruence()) {
    multiply_hubs(term, M.left, right.leftCols(hubs), left.leftCols(hubs), work.product);
    return rank;
  }
  multiply_hubs(term, M.left, left.leftCols(hubs), left.middleCols(hubs, hubs), work.product);
  multiply_hubs(term, M.right, right.middleCols(hubs, hubs), right.leftCols(hubs), work.product);
  left.leftCols(rank) /= 2;
  return rank;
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
