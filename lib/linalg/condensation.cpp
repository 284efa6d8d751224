#include "linalg/condensation.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <new>
#include <utility>

#include "core/parallel.hpp"
#include "linalg/csc.hpp"
#include "linalg/long_columns.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal {

Condensation::Candidates Condensation::candidates(const SparseMatrix& upper, const Signs& signs,
                                                  int most_neighbors) {
  const Csc a(upper);
  std::vector<int> neighbors(a.columns);
  std::vector<bool> touches_own_sign(a.columns);
  for (int j = 0; j < a.columns; ++j) {
    neighbors[j] += a.count(j) - 1;
    for (int p = a.start[j]; p < a.start[j + 1] - 1; ++p) {
      const int i = a.row[p];
      ++neighbors[i];
      if (signs[i] == signs[j]) touches_own_sign[i] = touches_own_sign[j] = true;
    }
  }
  Candidates found;
  for (int j = 0; j < a.columns; ++j) {
    if (touches_own_sign[j] || neighbors[j] > most_neighbors) continue;
    (signs[j] > 0 ? found.positive : found.negative).push_back(j);
  }
  return found;
}

Condensation::Condensation(const SparseMatrix& upper, const Signs& signs,
                           std::vector<int> eliminated)
    : eliminated_(std::move(eliminated)) {
  const Csc a(upper);
  kept_.reserve(a.columns - eliminated_.size());
  pivot_source_.reserve(eliminated_.size());
  // Kept pivots are numbered 0, 1, …, and eliminated ones ~0, ~1, ….
  std::vector<int> number(a.columns);
  for (int e = 0; e < std::ssize(eliminated_); ++e) {
    number[eliminated_[e]] = ~e;
    eliminated_signs_.push_back(signs[eliminated_[e]]);
    pivot_source_.push_back(a.start[eliminated_[e] + 1] - 1);
  }
  for (int j = 0; j < a.columns; ++j) {
    if (number[j] < 0) continue;
    number[j] = static_cast<int>(kept_.size());
    kept_.push_back(j);
    kept_signs_.push_back(signs[j]);
  }

  Lists<std::array<int, 2>> columns;  // of B: row and source
  columns.build(eliminated_.size(), [&](const auto& add) {
    for (int j = 0; j < a.columns; ++j) {
      for (int p = a.start[j]; p < a.start[j + 1] - 1; ++p) {
        const auto [low, high] = std::minmax(number[a.row[p]], number[j]);
        if (low < 0) add(~low, {high, p});
      }
    }
  });
  coupling_.resize(std::ssize(kept_), std::ssize(eliminated_));
  coupling_.resizeNonZeros(std::ssize(columns.items));
  std::copy_n(columns.start.begin(), eliminated_.size() + 1, coupling_.outerIndexPtr());
  coupling_source_.reserve(columns.items.size());
  for (const auto [row, source] : columns.items) {
    coupling_.innerIndexPtr()[coupling_source_.size()] = row;
    coupling_source_.push_back(source);
  }

  const Csc b(coupling_);
  coupling_rows_.build(kept_.size(), [&](const auto& add) {
    for (int e = 0; e < b.columns; ++e) {
      for (int p = b.start[e]; p < b.start[e + 1]; ++p) add(b.row[p], Coupling{e, p});
    }
  });
  lay_out_complement(upper, number);
}

void Condensation::lay_out_complement(const SparseMatrix& upper,
                                      const std::vector<int>& kept_number) {
  const Csc a(upper);
  const Csc b(coupling_);
  const int size = static_cast<int>(kept_.size());
  std::int64_t products = 0;
  for (int e = 0; e < b.columns; ++e) products += std::int64_t{b.count(e)} * (b.count(e) + 1) / 2;
  if (products + upper.nonZeros() > std::numeric_limits<int>::max()) throw std::bad_alloc();
  targets_.items.reserve(products);
  targets_.start = copies_.start = {0};
  targets_.start.reserve(size + 1);
  copies_.start.reserve(size + 1);
  complement_.resize(size, size);

  std::vector<int> rows, position(size, -1);
  for (int j = 0; j < size; ++j) {
    // The column's copies and products first name their rows, and then their places in S.
    const int begin = static_cast<int>(rows.size());
    const auto include = [&](int row) {
      if (position[row] < begin) rows.push_back(row);
      position[row] = begin;
      return row;
    };
    for (int p = a.start[kept_[j]]; p < a.start[kept_[j] + 1]; ++p) {
      if (kept_number[a.row[p]] >= 0) copies_.items.push_back({p, include(kept_number[a.row[p]])});
    }
    for (const auto [pivot, entry] : coupling_rows_[j]) {
      for (int p = b.start[pivot]; p <= entry; ++p) targets_.items.push_back(include(b.row[p]));
    }
    std::sort(rows.begin() + begin, rows.end());
    for (int p = begin; p < std::ssize(rows); ++p) position[rows[p]] = p;
    for (Copy& copy : std::span(copies_.items).subspan(copies_.start[j])) {
      copy.target = position[copy.target];
    }
    for (int& target : std::span(targets_.items).subspan(targets_.start[j])) {
      target = position[target];
    }
    copies_.start.push_back(std::ssize(copies_.items));
    targets_.start.push_back(std::ssize(targets_.items));
    complement_.outerIndexPtr()[j + 1] = static_cast<int>(rows.size());
  }
  complement_.resizeNonZeros(std::ssize(rows));
  std::ranges::copy(rows, complement_.innerIndexPtr());
  complement_.coeffs().setZero();
}

double Condensation::factor_cost() const {
  return static_cast<double>(targets_.items.size() + 4 * coupling_source_.size() +
                             2 * eliminated_.size());
}

double Condensation::solve_cost() const {
  return static_cast<double>(2 * coupling_source_.size() + 4 * eliminated_.size());
}

class CondensedFactorization final : public Factorization {
 public:
  CondensedFactorization(Condensation&& condensation, std::unique_ptr<Factorization> inner,
                         const Context& context)
      : context_(context),
        c_(std::move(condensation)),
        inner_(std::move(inner)),
        inverse_pivots_(c_.eliminated_.size()),
        multipliers_(multiplier_pattern()),
        long_multipliers_(multipliers_),
        grain_(column_grain(c_.coupling_)),
        row_grain_(1 + grain_ * c_.coupling_.rows() / std::max<Index>(1, c_.coupling_.cols())) {
    summary = inner_->summary;
    summary.choices.form = KktForm::condensed;
    summary.nonzeros += c_.coupling_.nonZeros() + inverse_pivots_.size();
    summary.flops += 2 * static_cast<double>(c_.targets_.items.size());
    summary.factor_cost += c_.factor_cost();
    summary.solve_cost += c_.solve_cost();
    cut_long_rows();
  }

  PivotCounts factor(std::span<const double> values, const PivotRule& rule) override {
    const auto take = [&](Index begin, Index end) {
      return take_eliminated(begin, end, values, rule);
    };
    PivotCounts counts =
        parallel_reduce(context_.threads(), inverse_pivots_.size(), grain_, take,
                        [](PivotCounts a, const PivotCounts& b) { return a += b; });
    parallel_tiles(context_.threads(), c_.complement_.cols(), row_grain_,
                   [&](Index begin, Index end) {
                     for (Index j = begin; j < end; ++j) form_column(j, values);
                   });
    add_long_rows();
    const auto entries = static_cast<std::size_t>(c_.complement_.nonZeros());
    return counts += inner_->factor({c_.complement_.valuePtr(), entries}, rule);
  }

  void solve(Eigen::Ref<Matrix> B) override {
    if (reduced_.cols() < B.cols()) reduced_.resize(c_.complement_.cols(), B.cols());
    for (Index k = 0; k < B.cols(); ++k) reduce(B.col(k).data(), reduced_.col(k).data());
    inner_->solve(reduced_.leftCols(B.cols()));
    for (Index k = 0; k < B.cols(); ++k) expand(reduced_.col(k).data(), B.col(k).data());
  }

  void pivots(VectorView diagonal) const override {
    Vector kept(c_.kept_.size());
    inner_->pivots(kept);
    for (Index j = 0; j < kept.size(); ++j) diagonal[c_.kept_[j]] = kept[j];
    for (Index e = 0; e < inverse_pivots_.size(); ++e) {
      diagonal[c_.eliminated_[e]] = 1 / inverse_pivots_[e];
    }
  }

 private:
  static constexpr Index chunk_entries = 16'384;  // of B; they stay in the second-level cache
  static constexpr Index fewest_chunks = 8;
  static constexpr Index shortest_run = 16;

  // Consecutive entries of a row of B.
  struct Run {
    std::int64_t begin;
    std::int64_t end;
    std::int64_t target;  // where their products' targets begin
    double place = 0;     // of a long row among the others, in [0, 1), by work
  };

  [[nodiscard]] SparseMatrix multiplier_pattern() const {
    const auto& rows = c_.coupling_rows_;
    SparseMatrix pattern(c_.coupling_.rows() + c_.coupling_.cols(), c_.coupling_.rows());
    pattern.resizeNonZeros(c_.coupling_.nonZeros());
    std::copy_n(rows.start.begin(), pattern.cols() + 1, pattern.outerIndexPtr());
    std::ranges::transform(rows.items, pattern.innerIndexPtr(),
                           [&](const auto& coupling) { return c_.eliminated_[coupling.pivot]; });
    return pattern;
  }

  PivotCounts take_eliminated(Index begin, Index end, std::span<const double> values,
                              const PivotRule& rule) {
    PivotCounts counts;
    for (Index e = begin; e < end; ++e) {
      const double pivot = values[c_.pivot_source_[e]];
      inverse_pivots_[e] = 1 / counts.admit(pivot, c_.eliminated_signs_[e], rule);
    }
    const int* start = c_.coupling_.outerIndexPtr();
    for (int p = start[begin]; p < start[end]; ++p) {
      c_.coupling_.valuePtr()[p] = values[c_.coupling_source_[p]];
    }
    return counts;
  }

  [[nodiscard]] Index chunks() const { return c_.coupling_.nonZeros() / chunk_entries; }

  [[nodiscard]] bool is_long(Index j) const {
    return chunks() >= fewest_chunks && std::ssize(c_.coupling_rows_[j]) >= shortest_run * chunks();
  }

  [[nodiscard]] Run whole_row(Index j) const {
    return {c_.coupling_rows_.start[j], c_.coupling_rows_.start[j + 1], c_.targets_.start[j]};
  }

  // A long row of B would drag all of B through the cache for the sake of one column of S. So such
  // rows are cut into runs, and take their turns in one chunk of B after another.
  void cut_long_rows() {
    std::vector<Run> rests;
    double work = 0;
    for (Index j = 0; j < c_.complement_.cols(); ++j) {
      if (!is_long(j)) continue;
      const auto products = static_cast<double>(c_.targets_[j].size());
      rests.emplace_back(whole_row(j)).place = work + products / 2;
      work += products;
    }
    const int* start = c_.coupling_.outerIndexPtr();
    for (Index chunk = 0; chunk <= chunks(); ++chunk) {
      for (Run& rest : rests) {
        Run run{rest.begin, rest.begin, rest.target, rest.place / work};
        for (; run.end < rest.end; ++run.end) {
          const auto [pivot, entry] = c_.coupling_rows_.items[run.end];
          if (entry / chunk_entries > chunk) break;
          rest.target += entry - start[pivot] + 1;
        }
        rest.begin = run.end;
        runs_.push_back(run);
      }
    }
  }

  // Each entry of S gets its products in the same order, however the rows are shared out.
  void add_long_rows() {
    if (runs_.empty()) return;
    const int threads = context_.threads();
    parallel_for(threads, threads, [&](Index part) {
      for (const Run& run : runs_) {
        if (static_cast<Index>(run.place * threads) == part) add_products(run);
      }
    });
  }

  void form_column(Index j, std::span<const double> values) {
    const int* start = c_.complement_.outerIndexPtr();
    double* complement = c_.complement_.valuePtr();
    for (int p = start[j]; p < start[j + 1]; ++p) complement[p] = 0;
    for (const auto [source, target] : c_.copies_[j]) complement[target] = values[source];
    if (!is_long(j)) add_products(whole_row(j));
  }

  void add_products(const Run& run) {
    const Csc b(c_.coupling_);
    double* complement = c_.complement_.valuePtr();
    double* multiplier = multipliers_.valuePtr();
    const int* target = c_.targets_.items.data() + run.target;
    for (auto k = run.begin; k < run.end; ++k) {
      const auto [pivot, entry] = c_.coupling_rows_.items[k];
      const double weight = multiplier[k] = b.value[entry] * inverse_pivots_[pivot];
      for (int p = b.start[pivot]; p <= entry; ++p) complement[*target++] -= weight * b.value[p];
    }
  }

  void reduce(const double* whole, double* reduced) {
    const Csc m(multipliers_);
    parallel_tiles(context_.threads(), m.columns, row_grain_, [&](Index begin, Index end) {
      for (Index j = begin; j < end; ++j) {
        double sum = whole[c_.kept_[j]];
        if (!long_multipliers_.includes(m.count(j))) {
          for (int p = m.start[j]; p < m.start[j + 1]; ++p) sum -= m.value[p] * whole[m.row[p]];
        }
        reduced[j] = sum;
      }
    });
    long_multipliers_.add_up(
        context_.threads(),
        [&](int /*column*/, int begin, int end) { return m.dot_entries(begin, end, whole); },
        [&](int j, double sum) { reduced[j] -= sum; });
  }

  void expand(const double* reduced, double* whole) const {
    const Csc b(c_.coupling_);
    parallel_tiles(context_.threads(), b.columns, grain_, [&](Index begin, Index end) {
      for (Index e = begin; e < end; ++e) {
        double& x = whole[c_.eliminated_[e]];
        x = (x - b.dot(e, reduced)) * inverse_pivots_[e];
      }
    });
    pass::each(context_.threads(), std::ssize(c_.kept_),
               [&](Index j) { whole[c_.kept_[j]] = reduced[j]; });
  }

  const Context& context_;
  Condensation c_;
  std::unique_ptr<Factorization> inner_;
  Vector inverse_pivots_;
  SparseMatrix multipliers_;  // E⁻¹Bᵀ, with the whole matrix's numbers for its rows
  LongColumns<double> long_multipliers_;
  Matrix reduced_;
  std::vector<Run> runs_;
  Index grain_;      // columns of B that are worth a thread,
  Index row_grain_;  // and rows
};

std::unique_ptr<Factorization> Condensation::around(Condensation&& condensation,
                                                    std::unique_ptr<Factorization> inner,
                                                    const Context& context) {
  return std::make_unique<CondensedFactorization>(std::move(condensation), std::move(inner),
                                                  context);
}

}  // namespace saddle::internal
