// ADMM in the form of Douglas and Rachford. The state s = z + u holds, for each bundle's interface,
// the agreed value z plus the scaled multiplier u:
//
//     x ← each bundle's minimizer near z − u,   s ← s + α(x − z),   z ← the agreement nearest to s.
//
// In an agreement the copies of a variable are equal, and the terms of a row have a sum within its
// bounds (Boyd, Parikh, Chu, Peleato and Eckstein, 2011, chapter 7).
#include "solver/blocks/admm.hpp"

#include <cmath>

#include "admm/anderson.hpp"
#include "admm/parameters.hpp"
#include "admm/separable/penalty.hpp"
#include "core/parallel.hpp"
#include "core/stall.hpp"
#include "solver/blocks/bundle.hpp"
#include "structure/labels.hpp"
#include "structure/share.hpp"

namespace saddle::internal::by_blocks {
namespace {

constexpr int admm_iteration_limit = 2000;

// Iterations in which no residual halves that end a run.
constexpr int admm_patience = 150;

// Few large bundles each resemble the whole problem, and so nearly agree from the start.
constexpr int usual_bundles = 2;

// The first step is all but free of the penalty: this share of the problem's natural one.
constexpr double scouting_penalty = 1e-4;

// The first penalty prices the bundles' disagreement at this share of the objective.
constexpr double disagreement_price = 1e-3;

// Of the tolerances, for the bundles' solves.
constexpr double inner_share = 1e-2;

// A recovery that fails is tried again after this share more iterations.
constexpr double recovery_backoff = 0.5;

class BlockAdmm final : public ConvexMethod {
 public:
  BlockAdmm(const ScaledProgram& program, Context& context)
      : program_(program),
        form_(program.form()),
        partition_(partition_of(form_)),
        context_(context) {}

  void reload(bool /*matrices*/) override { links_.reset(); }

  void run(const Point* start, Monitor& monitor, int /*variant*/) override {
    monitor.allow_iterations(admm_iteration_limit);
    if (start != nullptr && monitor.offer(*start)) return;
    if (!links_) build();
    if (!scout() || offer(monitor)) return;

    const AdmmOptions& options = context_.options().admm;
    Anderson anderson(s_.size(), options.acceleration_memory);
    PenaltyRule rule(penalty_);
    StallWatch watch(admm_patience);
    next_recovery_ = 0;
    for (std::int64_t k = 1; !watch.stalled() && monitor.proceed(report(monitor)); ++k) {
      if (!solve_bundles()) return;
      const Vector image = s_ + relaxation_of(options) * (x_ - z_);
      agree(z_ = s_ + x_ - z_);
      if (offer(monitor)) return;
      const Residuals missed = monitor.last().aims;
      watch.record(
          {std::max(missed.primal, 1.0), std::max(missed.dual, 1.0), std::max(missed.gap, 1.0)});
      if (recovery_due(k, monitor) && recover(monitor)) return;

      partition_.team().sum(anderson.measure(s_, image, 1));
      anderson.extrapolate(s_, image, 1);
      agree(z_ = s_);
      if (options.adaptive_penalty && rule.due(k) &&
          set_penalty(rule.review(k, penalty_, mark(), monitor.last().residuals))) {
        anderson.reset();
      }
    }
  }

 private:
  void build() {
    links_.emplace(form_);
    const int asked = context_.options().decomposition.blocks;
    const Structure dealt = structure::bundled(
        structure::mended(form_, partition_.variable_blocks(), partition_.row_blocks()),
        asked > 0 ? asked : usual_bundles);
    const int count = std::max(dealt.blocks, 1);
    const double in_team = partition_.sum(count);
    bundles_.clear();
    slots_.clear();
    starts_ = {0};
    for (int b = 0; b < count; ++b) {
      std::vector<int> variables, rows;
      structure::append_labeled(dealt.variable_blocks, b, variables);
      structure::append_labeled(dealt.row_blocks, b, rows);
      const Bundle& bundle = bundles_.emplace_back(form_, *links_, variables, rows,
                                                   b == 0 && partition_.team().leads(), in_team);
      slots_.insert(slots_.end(), bundle.slots().begin(), bundle.slots().end());
      starts_.push_back(std::ssize(slots_));
    }
    holders_ = totals(Vector::Ones(std::ssize(slots_))).cwiseMax(1);
    point_ = form_.origin();
  }

  // For each slot, the sum over all bundles of the team.
  [[nodiscard]] Vector totals(const Vector& values) const {
    Vector sums = Vector::Zero(links_->slots());
    for (Index k = 0; k < values.size(); ++k) sums[slots_[k]] += values[k];
    partition_.add_up(sums);
    return sums;
  }

  [[nodiscard]] double norm(const Vector& values) const {
    return std::sqrt(partition_.sum(values.squaredNorm()));
  }

  // Moves the values to the nearest agreement. Leaves in `common_` each variable's mean, and for
  // each row how far each term had to fall.
  void agree(Vector& values) {
    common_ = totals(values);
    auto sums = common_.tail(std::ssize(links_->rows));
    sums -= sums.cwiseMax(form_.l(links_->rows)).cwiseMin(form_.u(links_->rows)).eval();
    common_.array() /= holders_.array();
    for (Index k = 0; k < values.size(); ++k) {
      const bool is_variable = slots_[k] < std::ssize(links_->variables);
      values[k] = is_variable ? common_[slots_[k]] : values[k] - common_[slots_[k]];
    }
  }

  // Lets each bundle go its own way, and takes the penalty from how far apart they end.
  bool scout() {
    s_ = z_ = x_ = Vector::Zero(std::ssize(slots_));
    const double natural = partition_.max(program_.natural_penalty());
    penalty_ = scouting_penalty * natural;
    if (!solve_bundles()) return false;
    agree(z_ = x_);
    double objective = 0;
    for (const Bundle& bundle : bundles_) objective += std::abs(bundle.answer().objective);
    const double spread = norm(x_ - z_),
                 priced = disagreement_price * partition_.sum(objective) / (spread * spread);
    const double chosen =
        priced > 0 ? std::clamp(priced, penalty_, natural / scouting_penalty) : natural;
    penalty_ = context_.options().admm.initial_penalty.value_or(chosen);
    s_ = marked_z_ = z_;
    marked_u_ = s_ - z_;
    return true;
  }

  [[nodiscard]] Options inner_options() const {
    Options options = context_.nested_options();
    options.method = Method::interior_point;
    options.abs_tol = inner_share * context_.tolerance().absolute;
    options.rel_tol = inner_share * context_.tolerance().relative;
    options.factorization = context_.options().factorization;
    return options;
  }

  // False if some bundle has no minimizer. The search for a certificate then follows.
  bool solve_bundles() {
    const Options options = inner_options();
    parallel_for(context_.threads(), std::ssize(bundles_), [&](Index b) {
      const Index first = starts_[b], size = starts_[b + 1] - first;
      const Result& answer =
          bundles_[b].prox((2 * z_ - s_).segment(first, size), penalty_, options);
      x_.segment(first, size) = answer.x.head(size);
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

  // Offers the bundles' answers, with the linking variables and prices of the last agreement.
  bool offer(Monitor& monitor) {
    point_.y.setZero();
    point_.z.setZero();
    for (const Bundle& bundle : bundles_) {
      bundle.put_variables(bundle.answer(), point_.x);
      bundle.put_multipliers(point_);
    }
    partition_.add_up(partition_.of_variables(point_.z));
    partition_.add_up(partition_.of_rows(point_.y));
    const Index variables = std::ssize(links_->variables);
    point_.x(links_->variables) = totals(x_).cwiseQuotient(holders_).head(variables);
    for (Index r = 0; r < std::ssize(links_->rows); ++r) {
      if (links_->sums_blocks[r] > 0) point_.y[links_->rows[r]] = penalty_ * common_[variables + r];
    }
    return monitor.offer(point_);
  }

  // The objective settles long before the copies agree. Once the multipliers are good, the blocks
  // are solved with the linking variables fixed, and the duality gap decides.
  bool recovery_due(std::int64_t iteration, const Monitor& monitor) {
    if (links_->sums_blocks.any() || iteration < next_recovery_ || monitor.last().aims.dual > 1)
      return false;
    next_recovery_ = iteration + 1 + std::lround(recovery_backoff * static_cast<double>(iteration));
    return true;
  }

  bool recover(Monitor& monitor) {
    const Options options = inner_options();
    const Vector agreed = point_.x(links_->variables);
    std::vector<Result> answers(bundles_.size());
    parallel_for(context_.threads(), std::ssize(bundles_),
                 [&](Index b) { answers[b] = bundles_[b].recourse(agreed, options); });
    bool feasible = true;
    for (std::size_t b = 0; b < answers.size(); ++b) {
      add_work(answers[b].statistics, context_.statistics);
      feasible = feasible && answers[b].status == Status::optimal;
      bundles_[b].put_variables(answers[b], point_.x);
    }
    return !partition_.any(!feasible) && monitor.offer(point_);
  }

  Movement mark() {
    const Vector u = s_ - z_;
    const Movement movement{norm(z_ - marked_z_), norm(u - marked_u_), norm(z_), norm(u)};
    marked_z_ = z_;
    marked_u_ = u;
    return movement;
  }

  // Keeps the multipliers. Returns whether the penalty has changed.
  bool set_penalty(double penalty) {
    if (penalty == penalty_) return false;
    marked_u_ *= std::exchange(penalty_, penalty) / penalty;
    s_ = z_ + marked_u_;
    return true;
  }

  [[nodiscard]] Iteration report(const Monitor& monitor) const {
    return {.objective = monitor.last().objective,
            .residuals = monitor.last().residuals,
            .penalty = penalty_,
            .point = &point_};
  }

  const ScaledProgram& program_;
  const ConicForm& form_;
  const Partition& partition_;
  Context& context_;
  std::optional<Links> links_;
  std::vector<Bundle> bundles_;
  std::vector<int> slots_;     // of the bundles' interfaces, end to end
  std::vector<Index> starts_;  // of each bundle among them
  Vector holders_;             // how many bundles have each slot

  double penalty_ = 1;
  Vector s_, z_, x_;
  Vector common_;
  Vector marked_z_, marked_u_;  // at the penalty's last review
  std::int64_t next_recovery_ = 0;
  Point point_;
};

}  // namespace

std::unique_ptr<ConvexMethod> make_admm(const ScaledProgram& program, Context& context) {
  return std::make_unique<BlockAdmm>(program, context);
}

}  // namespace saddle::internal::by_blocks
