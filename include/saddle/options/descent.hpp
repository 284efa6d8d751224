#pragma once

namespace saddle {

struct DescentOptions {};

}  // namespace saddle
