#pragma once

#include "core/context.hpp"
#include "saddle/model.hpp"

namespace saddle::internal {

/// The model as an LP or a QP, if it is one, and convex beyond doubt.
[[nodiscard]] std::optional<QuadraticProgram> convex_form(const Model& model, Context& context);

/// The bounds and the linear rows of a model, with no objective. Only they can be shown to
/// conflict.
struct LinearPart {
  QuadraticProgram program;
  std::vector<int> rows;  ///< their indices in the model
};

[[nodiscard]] LinearPart linear_part(const Model& model);

}  // namespace saddle::internal
