#pragma once

namespace saddle {

struct UzawaOptions {};

}  // namespace saddle
