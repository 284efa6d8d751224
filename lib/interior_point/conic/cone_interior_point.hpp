#pragma once

#include <memory>

#include "optimality/cone_method.hpp"

namespace saddle::internal {

/// The homogeneous interior-point method.
[[nodiscard]] std::unique_ptr<ConeMethod> make_cone_interior_point(const ConicForm& form,
                                                                   Context& context);

}  // namespace saddle::internal
