// ADMM in the form of Douglas and Rachford. The state s = z + u holds, for each bundle's interface,
// the agreed value z plus the scaled multiplier u:
//
//     x ← each bundle's minimizer near z − u,   s ← s + α(x − z),   z ← the agreement nearest to s.
//
// See Boyd, Parikh, Chu, Peleato and Eckstein, 2011, chapter 7.
#include "solver/blocks/admm.hpp"

#include <cmath>

#include "admm/anderson.hpp"
#include "admm/parameters.hpp"
#include "admm/separable/penalty.hpp"
#include "core/stall.hpp"
#include "solver/blocks/bundles.hpp"

namespace saddle::internal::by_blocks {
namespace {

constexpr int admm_iteration_limit = 2000;

// Iterations in which no residual halves that end a run.
constexpr int admm_patience = 150;

// The first step is all but free of the penalty: this share of the problem's natural one.
constexpr double scouting_penalty = 1e-4;

// The first penalty prices the bundles' disagreement at this share of the objective.
constexpr double disagreement_price = 1e-3;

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

  void reload(bool /*matrices*/) override { bundles_.reset(); }

  void run(const Point* start, Monitor& monitor, int /*variant*/) override {
    monitor.allow_iterations(admm_iteration_limit);
    if (start != nullptr && monitor.offer(*start)) return;
    if (!bundles_) bundles_.emplace(form_, context_);
    if (!scout() || offer(penalty_ * (x_ - z_), monitor)) return;

    const AdmmOptions& options = context_.options().admm;
    Anderson anderson(s_.size(), options.acceleration_memory);
    PenaltyRule rule(penalty_);
    StallWatch watch(admm_patience);
    next_recovery_ = 0;
    for (std::int64_t k = 1; !watch.stalled() && monitor.proceed(report(monitor)); ++k) {
      if (!solve_bundles()) return;
      const Vector image = s_ + relaxation_of(options) * (x_ - z_), plain = s_ + x_ - z_;
      const Vector prices = penalties().cwiseProduct(plain - bundles_->nearest_agreement(plain));
      if (offer(prices, monitor)) return;
      const Residuals missed = monitor.last().aims;
      watch.record(
          {std::max(missed.primal, 1.0), std::max(missed.dual, 1.0), std::max(missed.gap, 1.0)});
      if (recover(k, prices, monitor)) return;

      accelerate(anderson, image);
      z_ = bundles_->nearest_agreement(s_);
      if (options.adaptive_penalty && rule.due(k) && review(rule, k, monitor)) anderson.reset();
    }
  }

 private:
  [[nodiscard]] double norm(const Vector& values) const {
    return std::sqrt(partition_.sum(values.squaredNorm()));
  }

  // Lets each bundle go its own way, and takes the penalty from how far apart they end.
  bool scout() {
    s_ = z_ = x_ = Vector::Zero(std::ssize(bundles_->slots()));
    tilts_.setOnes(bundles_->links().slots());
    const double natural = partition_.max(program_.natural_penalty());
    penalty_ = scouting_penalty * natural;
    if (!solve_bundles()) return false;
    z_ = bundles_->nearest_agreement(x_);
    const double spread = norm(x_ - z_),
                 priced = disagreement_price * bundles_->objective_size() / (spread * spread);
    const double chosen =
        priced > 0 ? std::clamp(priced, penalty_, natural / scouting_penalty) : natural;
    penalty_ = context_.options().admm.initial_penalty.value_or(chosen);
    s_ = marked_z_ = z_;
    marked_prices_.setZero(z_.size());
    return true;
  }

  // False if some bundle has no minimizer. The search for a certificate then follows.
  bool solve_bundles() { return bundles_->prox(2 * z_ - s_, penalties(), x_); }

  bool offer(const Vector& prices, Monitor& monitor) {
    bundles_->assemble(x_, prices);
    return monitor.offer(bundles_->point());
  }

  [[nodiscard]] Vector penalties() const { return penalty_ * tilts_(bundles_->slots()); }

  // The step is nonexpansive in the norm that the penalties give.
  void accelerate(Anderson& anderson, const Vector& image) {
    const Vector roots = tilts_(bundles_->slots()).cwiseSqrt(),
                 scaled_image = image.cwiseProduct(roots);
    s_.array() *= roots.array();
    partition_.team().sum(anderson.measure(s_, scaled_image, 1));
    anderson.extrapolate(s_, scaled_image, 1);
    s_.array() /= roots.array();
  }

  // The objective settles long before the residuals do. Then each side that lags is recovered, and
  // the duality gap decides.
  bool recover(std::int64_t iteration, const Vector& prices, Monitor& monitor) {
    const Residuals missed = monitor.last().aims;
    const bool due = missed.gap <= 1 || (missed.dual <= 1 && !bundles_->links().sums_blocks.any());
    if (iteration < next_recovery_ || !due) return false;
    next_recovery_ = iteration + 1 + std::lround(recovery_backoff * static_cast<double>(iteration));
    return ((missed.primal <= 1 && missed.dual > 1) || bundles_->recover_variables(x_)) &&
           (missed.dual <= 1 || bundles_->recover_multipliers(prices)) &&
           monitor.offer(bundles_->point());
  }

  // Sets the penalties by how far things have moved since the last review, and keeps the
  // multipliers. Returns whether any has changed.
  bool review(PenaltyRule& rule, std::int64_t iteration, const Monitor& monitor) {
    const Vector old = penalties(), prices = old.cwiseProduct(s_ - z_);
    const Vector z_travel = z_ - std::exchange(marked_z_, z_);
    const Vector price_travel = prices - std::exchange(marked_prices_, prices);
    retilt(z_travel, price_travel);
    const Vector roots = tilts_(bundles_->slots()).cwiseSqrt();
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
      const Eigen::ArrayXd sizes = bundles_->means(travel.cwiseAbs());
      return sizes / sizes.mean() + least_travel;
    };
    const Eigen::ArrayXd wanted = relative(price_travel) / relative(z_travel);
    if (wanted.allFinite()) tilts_.array() *= (wanted / tilts_.array()).pow(tilt_pace);
  }

  [[nodiscard]] Iteration report(const Monitor& monitor) const {
    return {.objective = monitor.last().objective,
            .residuals = monitor.last().residuals,
            .penalty = penalty_,
            .point = &bundles_->point()};
  }

  const ScaledProgram& program_;
  const ConicForm& form_;
  const Partition& partition_;
  Context& context_;
  std::optional<Bundles> bundles_;

  double penalty_ = 1;
  Vector tilts_;  // each slot's multiple of it
  Vector s_, z_, x_;
  Vector marked_z_, marked_prices_;  // at the penalty's last review
  std::int64_t next_recovery_ = 0;
};

}  // namespace

std::unique_ptr<ConvexMethod> make_admm(const ScaledProgram& program, Context& context) {
  return std::make_unique<BlockAdmm>(program, context);
}

}  // namespace saddle::internal::by_blocks
