#pragma once

#include "io/nl/reader.hpp"

namespace saddle::internal {

/// Writes the .sol file that answers an .nl file: the message, AMPL's result code, the duals with
/// AMPL's sign, x, and the multipliers of the bounds as suffixes.
void write_sol(const std::filesystem::path& path, const NlFile& file, const Result& result,
               std::string_view message);

}  // namespace saddle::internal
