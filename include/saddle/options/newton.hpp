#pragma once

namespace saddle {

struct NewtonOptions {};

}  // namespace saddle
