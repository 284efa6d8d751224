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

// A slot at rest counts as having this share of the mean travel. At each review its penalty goes
// the second share of the way to its ratio, in logarithms.
constexpr double least_travel = 0.03;
constexpr double tilt_pace = 0.5;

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
      const Vector image = s_ + relaxation_of(options) * (x_ - z_), plain = s_ + x_ - z_;
      agree(z_ = plain);
      if (offer(monitor)) return;
      const Residuals missed = monitor.last().aims;
      watch.record(
          {std::max(missed.primal, 1.0), std::max(missed.dual, 1.0), std::max(missed.gap, 1.0)});
      if (recover(k, penalties().cwiseProduct(plain - z_), monitor)) return;

      accelerate(anderson, image);
      agree(z_ = s_);
      if (options.adaptive_penalty && rule.due(k) && review(rule, k, monitor)) anderson.reset();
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
    tilts_.setOnes(links_->slots());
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
    marked_prices_.setZero(z_.size());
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
      const Result& answer = bundles_[b].prox((2 * z_ - s_).segment(first, size),
                                              penalties().segment(first, size), options);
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

  [[nodiscard]] Vector penalties() const { return penalty_ * tilts_(slots_); }

  // The step is nonexpansive in the norm that the penalties give.
  void accelerate(Anderson& anderson, const Vector& image) {
    const Vector roots = tilts_(slots_).cwiseSqrt(), scaled_image = image.cwiseProduct(roots);
    s_.array() *= roots.array();
    partition_.team().sum(anderson.measure(s_, scaled_image, 1));
    anderson.extrapolate(s_, scaled_image, 1);
    s_.array() /= roots.array();
  }

  // Takes the multipliers of answer_of(each bundle), and the prices of the last agreement.
  template <class AnswerOf>
  void take_multipliers(const AnswerOf& answer_of) {
    point_.y.setZero();
    point_.z.setZero();
    for (std::size_t b = 0; b < bundles_.size(); ++b)
      bundles_[b].put_multipliers(answer_of(b), point_);
    partition_.add_up(partition_.of_variables(point_.z));
    partition_.add_up(partition_.of_rows(point_.y));
    for (Index r = 0, slot = std::ssize(links_->variables); slot < links_->slots(); ++r, ++slot) {
      if (links_->sums_blocks[r] > 0)
        point_.y[links_->rows[r]] = penalty_ * tilts_[slot] * common_[slot];
    }
  }

  // Offers the bundles' answers, with the means of their linking variables.
  bool offer(Monitor& monitor) {
    for (const Bundle& bundle : bundles_) bundle.put_variables(bundle.answer(), point_.x);
    point_.x(links_->variables) =
        totals(x_).cwiseQuotient(holders_).head(std::ssize(links_->variables));
    take_multipliers([&](std::size_t b) -> const Result& { return bundles_[b].answer(); });
    return monitor.offer(point_);
  }

  // The objective settles long before the residuals do. Then a side that lags comes from solving
  // the bundles with no penalty, and the duality gap decides.
  bool recover(std::int64_t iteration, const Vector& prices, Monitor& monitor) {
    const Residuals missed = monitor.last().aims;
    const bool due = missed.gap <= 1 || (missed.dual <= 1 && !links_->sums_blocks.any());
    if (iteration < next_recovery_ || !due) return false;
    next_recovery_ = iteration + 1 + std::lround(recovery_backoff * static_cast<double>(iteration));
    return ((missed.primal <= 1 && missed.dual > 1) || recover_variables()) &&
           (missed.dual <= 1 || recover_multipliers(prices)) && monitor.offer(point_);
  }

  // The answers of solve(bundle, its part of the interfaces), or none unless all are optimal.
  template <class Solve>
  std::vector<Result> solve_apart(const Solve& solve) {
    std::vector<Result> answers(bundles_.size());
    parallel_for(context_.threads(), std::ssize(bundles_), [&](Index b) {
      answers[b] = solve(bundles_[b], Eigen::seqN(starts_[b], starts_[b + 1] - starts_[b]));
    });
    bool solved = true;
    for (const Result& answer : answers) {
      add_work(answer.statistics, context_.statistics);
      solved = solved && answer.status == Status::optimal;
    }
    if (partition_.any(!solved)) answers.clear();
    return answers;
  }

  bool recover_multipliers(const Vector& prices) {
    const Options options = inner_options();
    const std::vector<Result> answers = solve_apart(
        [&](const Bundle& bundle, const auto& own) { return bundle.priced(prices(own), options); });
    if (answers.empty()) return false;
    take_multipliers([&](std::size_t b) -> const Result& { return answers[b]; });
    return true;
  }

  bool recover_variables() {
    const Options options = inner_options();
    const Vector lower = rations(form_.l), upper = rations(form_.u);
    const std::vector<Result> answers = solve_apart([&](const Bundle& bundle, const auto& own) {
      return bundle.recourse(lower(own), upper(own), options);
    });
    for (std::size_t b = 0; b < answers.size(); ++b)
      bundles_[b].put_variables(answers[b], point_.x);
    return !answers.empty();
  }

  // From the rows' lower or upper bounds, those of the interfaces within which the bundles cannot
  // disagree. A copy gets the mean. The terms of a row share its room equally, and its excess in
  // proportion to their sizes.
  [[nodiscard]] Vector rations(const Vector& row_bounds) const {
    const Vector sums = totals(x_), sizes = totals(x_.cwiseAbs());
    const Index variables = std::ssize(links_->variables);
    Vector bounds(x_.size());
    for (Index k = 0; k < x_.size(); ++k) {
      const int slot = slots_[k];
      if (slot < variables) {
        bounds[k] = sums[slot] / holders_[slot];
        continue;
      }
      const int row = links_->rows[slot - variables];
      const double allowed = std::clamp(sums[slot], form_.l[row], form_.u[row]);
      const double share = sizes[slot] > 0 ? std::abs(x_[k]) / sizes[slot] : 1 / holders_[slot];
      bounds[k] =
          x_[k] + share * (allowed - sums[slot]) + (row_bounds[row] - allowed) / holders_[slot];
    }
    return bounds;
  }

  // Sets the penalties by how far things have moved since the last review, and keeps the
  // multipliers. Returns whether any has changed.
  bool review(PenaltyRule& rule, std::int64_t iteration, const Monitor& monitor) {
    const Vector old = penalties(), prices = old.cwiseProduct(s_ - z_);
    const Vector z_travel = z_ - std::exchange(marked_z_, z_);
    const Vector price_travel = prices - std::exchange(marked_prices_, prices);
    retilt(z_travel, price_travel);
    const Vector roots = tilts_(slots_).cwiseSqrt();
    const auto primal = [&](const Vector& v) { return norm(v.cwiseProduct(roots)); };
    const auto dual = [&](const Vector& v) { return norm(v.cwiseQuotient(roots)) / penalty_; };
    penalty_ = rule.review(iteration, penalty_,
                           {primal(z_travel), dual(price_travel), primal(z_), dual(prices)},
                           monitor.last().residuals);
    s_ = z_ + prices.cwiseQuotient(penalties());
    return partition_.any(penalties() != old);
  }

  // A slot's own penalty follows how far its price moves for each unit that its value does. So a
  // row with room to spare, whose price stays 0, does not hold its terms back.
  void retilt(const Vector& z_travel, const Vector& price_travel) {
    if (tilts_.size() == 0) return;
    const auto relative = [&](const Vector& travel) -> Eigen::ArrayXd {
      const Eigen::ArrayXd sizes = totals(travel.cwiseAbs()).cwiseQuotient(holders_);
      return sizes / sizes.mean() + least_travel;
    };
    const Eigen::ArrayXd wanted = relative(price_travel) / relative(z_travel);
    if (wanted.allFinite()) tilts_.array() *= (wanted / tilts_.array()).pow(tilt_pace);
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
  Vector tilts_;  // each slot's multiple of it
  Vector s_, z_, x_;
  Vector common_;
  Vector marked_z_, marked_prices_;  // at the penalty's last review
  std::int64_t next_recovery_ = 0;
  Point point_;
};

}  // namespace

std::unique_ptr<ConvexMethod> make_admm(const ScaledProgram& program, Context& context) {
  return std::make_unique<BlockAdmm>(program, context);
}

}  // namespace saddle::internal::by_blocks
