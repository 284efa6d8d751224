#include "linalg/supernodal/supernodal_ldlt.hpp"

#include <algorithm>
#include <cstdlib>
#include <new>
#include <optional>

#include "core/huge_pages.hpp"
#include "linalg/supernodal/border.hpp"
#include "linalg/supernodal/substitution.hpp"

namespace saddle::internal {
namespace {

// A factorization of fewer nanoseconds, done a dozen times, would not repay starting the threads.
constexpr double parallel_factor_cost = 500'000;

// The clock is read before each panel of at least this many entries.
constexpr int entries_worth_a_checkpoint = 4096;

using FactorStorage = std::unique_ptr<double, decltype([](double* values) { std::free(values); })>;

FactorStorage allocate_factor(std::int64_t count) {
  const std::size_t bytes = count * sizeof(double);
  const std::size_t alignment = bytes >= huge_page ? huge_page : cache_line;
  const std::size_t padded = (bytes / alignment + 1) * alignment;
  FactorStorage values(static_cast<double*>(std::aligned_alloc(alignment, padded)));
  if (!values) throw std::bad_alloc();
  prefer_huge_pages(values.get(), padded);
  return values;
}

class SupernodalLdlt final : public Factorization {
 public:
  SupernodalLdlt(PanelLayout&& layout, const Signs& signs, double operations,
                 const Context& context, Team& team)
      : context_(context),
        kernels_(best_kernels(operations)),
        layout_(std::move(layout)),
        schedule_(layout_),
        values_(allocate_factor(layout_.value_count)),
        pivots_(layout_.order.size()),
        substitution_(layout_, schedule_, values_.get(), pivots_.data()),
        done_(layout_.panels.size()) {
    for (const int row : layout_.order) signs_.push_back(signs[row]);
    if (layout_.interior == pivots_.size()) return;
    border_.emplace(Signs(signs_.begin() + layout_.interior, signs_.end()), team, context);
  }

  PivotCounts factor(const MatrixValues& matrix, const PivotRule& rule) override {
    context_.checkpoint();
    const int threads = schedule_.factor_cost < parallel_factor_cost ? 1 : context_.threads();
    while (std::ssize(workspaces_) < threads) workspaces_.emplace_back(layout_);
    for (Workspace& workspace : workspaces_) workspace.counts = {};

    std::atomic<bool> interrupted = false;
    done_.next_round();
    run_in_order(threads, static_cast<int>(schedule_.tasks.size()), [&](int t, int thread) {
      for (int s = schedule_.tasks[t].begin; s < schedule_.tasks[t].end; ++s) {
        const Panel& panel = layout_.panels[s];
        if (panel.width * panel.height >= entries_worth_a_checkpoint && context_.interruption()) {
          interrupted = true;
        }
        if (!interrupted) factor_panel(s, matrix, rule, workspaces_[thread]);
        done_.mark(s);
      }
    });
    if (interrupted) context_.checkpoint();

    PivotCounts counts = border_ ? factor_border(rule) : PivotCounts{};
    for (const Workspace& workspace : workspaces_) counts += workspace.counts;
    return counts;
  }

  void solve(Eigen::Ref<Matrix> B) override {
    substitution_.solve(B, context_.threads(), border_ ? &*border_ : nullptr);
  }

  void pivots(VectorView diagonal) const override {
    for (Index k = 0; k < pivots_.size(); ++k) diagonal[layout_.order[k]] = pivots_[k];
  }

 private:
  struct alignas(cache_line) Workspace {
    explicit Workspace(const PanelLayout& layout)
        : position_of_row(layout.order.size()),
          positions(layout.greatest_height),
          scratch(kernel_scratch) {}

    std::vector<int> position_of_row;  // in the panel being factored
    std::vector<int> positions;        // there, of an update's rows
    Vector scratch;
    PivotCounts counts;
  };

  void factor_panel(int s, const MatrixValues& matrix, const PivotRule& rule, Workspace& own) {
    const Panel& panel = layout_.panels[s];
    const DenseBlock target = block_of(panel, values_.get());
    std::fill_n(target.values, panel.width * panel.height + kernel_overrun, 0.0);
    for (const auto [source, offset] : layout_.entries[s])
      target.values[offset] = matrix.entries[source];
    for (int j = 0; j < panel.width; ++j) {
      target.column(j)[j] = matrix.diagonal[layout_.order[panel.first + j]];
    }

    const int* rows = layout_.rows_of(panel);
    for (int i = 0; i < panel.height; ++i) own.position_of_row[rows[i]] = i;
    for (const PanelUpdate& update : layout_.updates[s]) {
      const Panel& source = layout_.panels[update.source];
      if (layout_.in_border(source)) break;
      DenseBlock below = block_of(source, values_.get() + update.begin);
      below.height -= update.begin;
      const int* source_rows = layout_.rows_of(source) + update.begin;
      for (int i = 0; i < below.height; ++i) own.positions[i] = own.position_of_row[source_rows[i]];
      done_.await(update.source);
      kernels_.update(below, &pivots_[source.first], update.count, own.positions.data(), target,
                      own.scratch.data());
    }
    if (layout_.in_border(panel)) return;
    kernels_.factor(target, &signs_[panel.first], rule, &pivots_[panel.first], own.counts,
                    own.scratch.data());
  }

  PivotCounts factor_border(const PivotRule& rule) {
    const int first = layout_.interior;
    border_->clear();
    for (auto panel = layout_.panels.rbegin();
         panel != layout_.panels.rend() && layout_.in_border(*panel); ++panel) {
      const DenseBlock block = block_of(*panel, values_.get());
      const int* rows = layout_.rows_of(*panel);
      for (int i = 0; i < panel->height; ++i) {
        for (int j = 0; j < std::min(i + 1, panel->width); ++j) {
          border_->entry(rows[j] - first, rows[i] - first) = block.column(j)[i];
        }
      }
    }
    const PivotCounts counts = border_->factor(rule);
    border_->pivots(pivots_.tail(pivots_.size() - first));
    return counts;
  }

  const Context& context_;
  const PanelKernels& kernels_;
  PanelLayout layout_;
  Schedule schedule_;
  Signs signs_;
  FactorStorage values_;
  Vector pivots_;
  Substitution substitution_;
  Completion done_;
  std::vector<Workspace> workspaces_;
  std::optional<Border> border_;
};

}  // namespace

std::unique_ptr<Factorization> make_supernodal_ldlt(const SparseMatrix& upper, const Signs& signs,
                                                    const EliminationTree& tree,
                                                    const Context& context, Team& team) {
  PanelLayout layout(upper, tree, context);
  context.require_memory(sizeof(double) * static_cast<double>(layout.value_count) +
                             2 * sizeof(int) * static_cast<double>(layout.rows.size()),
                         "The factor");
  return std::make_unique<SupernodalLdlt>(std::move(layout), signs, tree.flops, context, team);
}

}  // namespace saddle::internal
