// The parts of a CBF file that declare cones.
#pragma once

#include <vector>

#include "io/cbf/model.hpp"
#include "io/word_stream.hpp"

namespace saddle::internal::cbf {

/// The weights of each kind of power cone that a file declares.
using PowerTable = std::vector<std::vector<double>>;

struct PowerTables {
  PowerTable primal;
  PowerTable dual;
};

/// The body of POWCONES or POW*CONES.
[[nodiscard]] PowerTable read_power_table(WordStream& words, const TextInput& input);

/// The body of VAR or CON, which counts `what`. Returns how many there are.
Index read_domains(WordStream& words, const TextInput& input, const PowerTables& tables,
                   std::string_view what, std::vector<Domain>& domains);

}  // namespace saddle::internal::cbf
