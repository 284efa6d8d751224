#include "kkt/nonconvex_kkt.hpp"
#include "newton/equality_system.hpp"

namespace saddle::internal {
namespace {

class WholeSystem final : public EqualitySystem {
 public:
  WholeSystem(Evaluator& evaluator, Context& context)
      : evaluator_(evaluator),
        kkt_(evaluator.hessian_pattern(), evaluator.problem().A, context),
        zeros_(Vector::Zero(std::max(evaluator.variables(), evaluator.rows()))) {}

  void prepare() override { kkt_.forget_history(); }

  bool solve(const Vector& x, const Vector& right_side, Vector& step) override {
    const auto rows = zeros_.head(evaluator_.rows());
    const SparseMatrix& H = evaluator_.hessian(x, 1, rows);
    if (!kkt_.factor({&H, evaluator_.problem().A, zeros_.head(x.size()), rows, x})) return false;
    kkt_.solve(right_side, step);
    return true;
  }

 private:
  Evaluator& evaluator_;
  NonconvexKkt kkt_;
  Vector zeros_;
};

}  // namespace

std::unique_ptr<EqualitySystem> make_whole_system(Evaluator& evaluator, Context& context) {
  return std::make_unique<WholeSystem>(evaluator, context);
}

}  // namespace saddle::internal
