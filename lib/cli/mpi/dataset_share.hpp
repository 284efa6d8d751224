#pragma once

#include "cli/common/fit_arguments.hpp"
#include "cli/mpi/world.hpp"

namespace saddle::cli {

/// This rank's share of the data, as `fit_share` takes it. Decides the split, if the flags have
/// not. All ranks call it together.
///
/// By rows, a rank reads only its own pieces of a plain file. Otherwise, and wherever the pieces
/// leave a doubt, each reads the whole file, so that all agree on its shape and its faults.
[[nodiscard]] Dataset read_share(FitArguments& arguments, const World& world);

}  // namespace saddle::cli
