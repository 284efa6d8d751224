// ADMM as the sessions see it: the driver, behind an equilibration.
#include <optional>

#include "admm/conic/cone_admm.hpp"
#include "admm/conic/driver.hpp"
#include "admm/conic/quadratic_admm.hpp"
#include "presolve/cone_scaling.hpp"

namespace saddle::internal {
namespace conic {
namespace {

class EquilibratedAdmm final : public QuadraticMethod {
 public:
  /// `form` is null for an LP or QP; otherwise `standard` is its QP.
  EquilibratedAdmm(const QuadraticProgram& standard, const ConicForm* form, Context& context)
      : standard_(standard),
        form_(form),
        scaled_(std::in_place, standard, scaling()),
        driver_(program(), context),
        start_{.x = Vector(standard.q.size()),
               .y = Vector(standard.l.size()),
               .z = Vector(standard.q.size())} {}

  void run(const Point* start, Monitor& monitor) override {
    const Monitor::Scope scope(monitor, *scaled_);
    if (start != nullptr) scaled_->transform(*start, start_);
    driver_.run(start == nullptr ? nullptr : &start_, monitor);
  }

  void reload(bool matrices) override {
    if (matrices) {
      scaled_.emplace(standard_, scaling());  // in the same place, where the driver looks
    } else {
      scaled_->reload(false);
    }
    driver_.reload(matrices);
  }

 private:
  [[nodiscard]] Scaling scaling() const {
    return form_ == nullptr ? equilibrate(standard_.P, standard_.A) : equilibrate(*form_);
  }

  [[nodiscard]] Program program() const {
    if (form_ == nullptr) return {scaled_->problem()};
    return {scaled_->problem(), form_->cones, standard_.l.size() - form_->linear_rows};
  }

  const QuadraticProgram& standard_;
  const ConicForm* form_;
  std::optional<ScaledProgram> scaled_;
  Driver driver_;
  Point start_;
};

}  // namespace
}  // namespace conic

std::unique_ptr<QuadraticMethod> make_quadratic_admm(const QuadraticProgram& standard,
                                                     Context& context) {
  return std::make_unique<conic::EquilibratedAdmm>(standard, nullptr, context);
}

std::unique_ptr<ConeMethod> make_cone_admm(const ConicForm& form, Context& context) {
  return std::make_unique<conic::EquilibratedAdmm>(form.qp, &form, context);
}

}  // namespace saddle::internal
