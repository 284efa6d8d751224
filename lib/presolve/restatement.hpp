#pragma once

#include <memory>
#include <vector>

#include "core/conic_form.hpp"
#include "core/transformation.hpp"

namespace saddle::internal {

/// A step towards the methods that no update can undo. What it restates outlives it.
class Restatement : public Transformation {
 public:
  [[nodiscard]] const ConicForm& form() const { return form_; }

  /// Takes the original again, of which more than the vectors has changed if `matrices`. Returns
  /// the same of this form.
  virtual bool reload(bool matrices) = 0;

  /// A solution of the original, in this form's terms.
  [[nodiscard]] virtual Point transform(const Point& point) const = 0;

 protected:
  ConicForm form_;
  Point restored_;
};

/// Several of them in a row, from a form that outlives them.
class Restatements : public Transformation {
 public:
  explicit Restatements(const ConicForm& first) : first_(first) {}

  void assign(std::vector<std::unique_ptr<Restatement>> steps) { steps_ = std::move(steps); }
  [[nodiscard]] const ConicForm& form() const {
    return steps_.empty() ? first_ : steps_.back()->form();
  }

  bool reload(bool matrices) {
    for (const auto& step : steps_) matrices = step->reload(matrices);
    return matrices;
  }

  [[nodiscard]] Point transform(Point point) const {
    for (const auto& step : steps_) point = step->transform(point);
    return point;
  }

  [[nodiscard]] const Point& restore(const Point& point, Claim claim) override {
    const Point* restored = &point;
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step)
      restored = &(*step)->restore(*restored, claim);
    return *restored;
  }

 private:
  const ConicForm& first_;
  std::vector<std::unique_ptr<Restatement>> steps_;
};

}  // namespace saddle::internal
