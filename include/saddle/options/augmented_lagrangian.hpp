#pragma once

namespace saddle {

struct AugmentedLagrangianOptions {};

}  // namespace saddle
