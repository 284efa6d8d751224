#pragma once

#include <memory>

#include "optimality/cone_method.hpp"

namespace saddle::internal {

/// ADMM for cone programs: the operator splitting of LPs and QPs, with projections on the cones.
[[nodiscard]] std::unique_ptr<ConeMethod> make_cone_admm(const ConicForm& form, Context& context);

}  // namespace saddle::internal
