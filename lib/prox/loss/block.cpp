#include "prox/loss/block.hpp"

#include "core/error.hpp"
#include "core/validation.hpp"

namespace saddle::internal::loss {
namespace {

// From a warm start a few steps do; this only ends a solve that rounding will not let finish.
constexpr int most_block_steps = 1000;
// Dual ascent resumes where it stopped, so an inexact step may leave the rest to the next one.
constexpr int most_inexact_dual_steps = 20;

}  // namespace

std::unique_ptr<Context> block_context(const BlockSettings& settings) {
  return std::make_unique<Context>(Options{.time_limit = std::max(settings.time_limit, 0.0),
                                           .threads = settings.threads,
                                           .stop = settings.stop});
}

std::optional<Index> Block::size() const { return data_->X.cols() + (data_->intercept ? 1 : 0); }

void Block::score(ConstVectorView x) const {
  scores_.resize(data_->X.rows());
  multiply(data_->X, x.head(data_->X.cols()), scores_);
  if (data_->intercept) scores_.array() += x[data_->X.cols()];
}

double Block::value(ConstVectorView x) const {
  score(x);
  double sum = 0;
  for (Index i = 0; i < scores_.size(); ++i) sum += data_->loss.value(scores_[i], data_->labels[i]);
  return data_->weight * sum;
}

double Block::recession(VectorView d) {
  // A squared loss grows faster than any line, except on a null space that is not worth finding.
  if (data_->loss.kind == Loss::squared) return BlockFunction::recession(d);
  score(d);
  double sum = 0;
  for (Index i = 0; i < scores_.size(); ++i) {
    const double steepest = std::copysign(infinity, scores_[i]);
    sum += scores_[i] * data_->loss.nearest_slope(steepest, data_->labels[i]);
  }
  return data_->weight * sum;
}

void Block::prepare(const BlockSettings& settings) {
  context_ = block_context(settings);
  if (!minimizer_) {
    minimizer_ = std::make_unique<Minimizer>(
        Problem(data_->X, data_->labels, data_->loss, data_->intercept));
    minimizer_->problem.weight = data_->weight;
  }
  minimizer_->problem.context = context_.get();
  scores_.resize(data_->X.rows());
}

void Block::prox(ConstVectorView v, double step, VectorView x) { approximate_prox(v, step, x, {}); }

ProxError Block::approximate_prox(ConstVectorView v, double step, VectorView x, ProxError wanted) {
  if (!v.allFinite()) {  // it would spoil every later warm start
    x.setConstant(std::numeric_limits<double>::quiet_NaN());
    return {};
  }
  Minimizer& minimizer = *minimizer_;
  minimizer.problem.center.head(v.size()) = v;
  minimizer.problem.ridge = 1 / step;
  minimizer.problem.intercept_ridge = data_->intercept ? 1 / step : 0;
  minimizer.refresh();

  ProxError error{infinity, infinity};
  try {
    for (int count = 1; count <= most_block_steps; ++count) {
      const bool dual = minimizer.method() == Method::coordinate_descent;
      const double target = dual ? wanted.gap : 0.5 * step * wanted.residual * wanted.residual;
      const int most = dual && wanted.gap > 0 ? most_inexact_dual_steps : most_block_steps;
      const bool last = !minimizer.step(target) || count >= most;
      // Dual ascent needs a pass over the data to know its error, so it asks only when hopeful.
      if (dual && !last && minimizer.estimate().gap > 10 * wanted.gap) continue;
      error = minimizer.error();
      if (last || (error.residual <= wanted.residual && error.gap <= wanted.gap)) break;
    }
  } catch (const Interruption&) {
    error = minimizer.error();
  }
  x = minimizer.iterate.x.head(x.size());
  return error;
}

}  // namespace saddle::internal::loss

saddle::Function saddle::functions::loss(Loss kind, const SparseMatrix& A, const Vector& labels,
                                         const LossOptions& options) {
  if (A.rows() == 0 || labels.size() != A.rows()) {
    internal::refuse(
        "a loss needs samples, and a label for each: A has {} rows, and there are {} "
        "labels",
        A.rows(), labels.size());
  }
  if (!(options.weight >= 0 && std::isfinite(options.weight))) {
    internal::refuse("the weight of a loss is {}; it must be finite, and 0 or more",
                     options.weight);
  }
  const internal::loss::SampleLoss sample_loss{kind, options.huber_threshold};
  validate_labels(sample_loss, labels);
  return internal::loss::Block(std::make_shared<internal::loss::BlockData>(
      internal::loss::BlockData{internal::checked_matrix(A, A.rows(), A.cols(), "A"), labels,
                                sample_loss, options.weight, options.intercept}));
}
