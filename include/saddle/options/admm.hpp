#pragma once

namespace saddle {

struct AdmmOptions {};

}  // namespace saddle
