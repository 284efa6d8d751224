#include "solver/blocks/bundles.hpp"

#include <cmath>

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "structure/labels.hpp"
#include "structure/share.hpp"

namespace saddle::internal::by_blocks {
namespace {

// Few large bundles each resemble the whole problem, and so nearly agree from the start.
constexpr int usual_bundles = 2;

// Of the tolerances, for the bundles' solves.
constexpr double inner_share = 1e-2;

}  // namespace

Bundles::Bundles(const ConicForm& form, Context& context)
    : form_(form),
      partition_(partition_of(form)),
      context_(context),
      links_(form),
      point_(form.origin()) {
  const int asked = context.options().decomposition.blocks;
  const Structure dealt = structure::bundled(
      structure::mended(form, partition_.variable_blocks(), partition_.row_blocks()),
      asked > 0 ? asked : usual_bundles);
  const int count = std::max(dealt.blocks, 1);
  const double in_team = partition_.sum(count);
  for (int b = 0; b < count; ++b) {
    std::vector<int> variables, rows;
    structure::append_labeled(dealt.variable_blocks, b, variables);
    structure::append_labeled(dealt.row_blocks, b, rows);
    const Bundle& bundle = bundles_.emplace_back(form, links_, variables, rows,
                                                 b == 0 && partition_.team().leads(), in_team);
    slots_.insert(slots_.end(), bundle.slots().begin(), bundle.slots().end());
    starts_.push_back(std::ssize(slots_));
  }
  holders_ = totals(Vector::Ones(std::ssize(slots_))).cwiseMax(1);
}

Vector Bundles::totals(const Vector& values) const {
  Vector sums = Vector::Zero(links_.slots());
  for (Index k = 0; k < values.size(); ++k) sums[slots_[k]] += values[k];
  partition_.add_up(sums);
  return sums;
}

Vector Bundles::means(const Vector& values) const { return totals(values).cwiseQuotient(holders_); }

Vector Bundles::nearest_agreement(const Vector& values) const {
  Vector common = totals(values);  // then each variable's mean, and how far a row's terms must fall
  auto sums = common.tail(std::ssize(links_.rows));
  sums -= sums.cwiseMax(form_.l(links_.rows)).cwiseMin(form_.u(links_.rows)).eval();
  common.array() /= holders_.array();
  Vector agreed = common(slots_);
  for (Index k = 0; k < values.size(); ++k) {
    if (slots_[k] >= std::ssize(links_.variables)) agreed[k] = values[k] - agreed[k];
  }
  return agreed;
}

// From the rows' lower or upper bounds, those of the interfaces. A copy gets the mean. The terms of
// a row share its room equally, and its excess in proportion to their sizes.
Vector Bundles::rations(const Vector& x, const Vector& row_bounds) const {
  const Vector sums = totals(x), sizes = totals(x.cwiseAbs());
  const Index variables = std::ssize(links_.variables);
  Vector bounds(x.size());
  for (Index k = 0; k < x.size(); ++k) {
    const int slot = slots_[k];
    if (slot < variables) {
      bounds[k] = sums[slot] / holders_[slot];
      continue;
    }
    const int row = links_.rows[slot - variables];
    const double allowed = std::min(std::max(sums[slot], form_.l[row]), form_.u[row]);
    const double share = sizes[slot] > 0 ? std::abs(x[k]) / sizes[slot] : 1 / holders_[slot];
    bounds[k] =
        x[k] + share * (allowed - sums[slot]) + (row_bounds[row] - allowed) / holders_[slot];
  }
  return bounds;
}

Options Bundles::inner_options() const {
  Options options = context_.nested_options();
  options.method = Method::interior_point;
  options.abs_tol = inner_share * context_.tolerance().absolute;
  options.rel_tol = inner_share * context_.tolerance().relative;
  options.factorization = context_.options().factorization;
  return options;
}

bool Bundles::prox(const Vector& targets, const Vector& penalties, Vector& x) {
  const Options options = inner_options();
  parallel_for(context_.threads(), std::ssize(bundles_), [&](Index b) {
    const auto own = interface(b);
    x(own) = bundles_[b].prox(targets(own), penalties(own), options).x.head(own.size());
  });
  bool solved = true;
  for (const Bundle& bundle : bundles_) {
    const Result& answer = bundle.answer();
    add_work(answer.statistics, context_.statistics);
    context_.choices.factorization = answer.choices.factorization;
    if (answer.status == Status::out_of_memory) throw Interruption{answer.status, answer.message};
    solved = solved && std::isfinite(answer.objective);
  }
  return !partition_.any(!solved);
}

double Bundles::objective_size() const {
  double size = 0;
  for (const Bundle& bundle : bundles_) size += std::abs(bundle.answer().objective);
  return partition_.sum(size);
}

template <class AnswerOf>
void Bundles::take_multipliers(const AnswerOf& answer_of, const Vector& prices) {
  point_.y.setZero();
  point_.z.setZero();
  for (std::size_t b = 0; b < bundles_.size(); ++b)
    bundles_[b].put_multipliers(answer_of(b), point_);
  partition_.add_up(partition_.of_variables(point_.z));
  partition_.add_up(partition_.of_rows(point_.y));
  const Vector of_rows = means(prices).tail(std::ssize(links_.rows));
  for (Index r = 0; r < of_rows.size(); ++r) {
    if (links_.sums_blocks[r] > 0) point_.y[links_.rows[r]] = of_rows[r];
  }
}

void Bundles::assemble(const Vector& x, const Vector& prices) {
  for (const Bundle& bundle : bundles_) bundle.put_variables(bundle.answer(), point_.x);
  point_.x(links_.variables) = means(x).head(std::ssize(links_.variables));
  take_multipliers([&](std::size_t b) -> const Result& { return bundles_[b].answer(); }, prices);
}

// The answers of solve(each bundle's number, options), or none unless all are optimal.
template <class Solve>
std::vector<Result> Bundles::solve_afresh(const Solve& solve) {
  const Options options = inner_options();
  std::vector<Result> answers(bundles_.size());
  parallel_for(context_.threads(), std::ssize(bundles_),
               [&](Index b) { answers[b] = solve(b, options); });
  bool solved = true;
  for (const Result& answer : answers) {
    add_work(answer.statistics, context_.statistics);
    solved = solved && answer.status == Status::optimal;
  }
  if (partition_.any(!solved)) answers.clear();
  return answers;
}

bool Bundles::recover_variables(const Vector& x) {
  const Vector lower = rations(x, form_.l), upper = rations(x, form_.u);
  const std::vector<Result> answers = solve_afresh([&](Index b, const Options& options) {
    return bundles_[b].recourse(lower(interface(b)), upper(interface(b)), options);
  });
  for (std::size_t b = 0; b < answers.size(); ++b) bundles_[b].put_variables(answers[b], point_.x);
  return !answers.empty();
}

bool Bundles::recover_multipliers(const Vector& prices) {
  const std::vector<Result> answers = solve_afresh([&](Index b, const Options& options) {
    return bundles_[b].priced(prices(interface(b)), options);
  });
  if (answers.empty()) return false;
  take_multipliers([&](std::size_t b) -> const Result& { return answers[b]; }, prices);
  return true;
}

}  // namespace saddle::internal::by_blocks
