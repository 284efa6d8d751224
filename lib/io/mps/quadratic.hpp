#pragma once

#include "io/entries.hpp"
#include "io/name_table.hpp"
#include "io/text_input.hpp"

namespace saddle::internal::mps {

enum class Listing { one_triangle, both_triangles };

/// Adds to `matrix` both triangles of the symmetric matrix that a section lists, times `scale`.
/// Where the entries contradict the section's kind, it warns, or fails if their meaning is in
/// doubt.
void add_quadratic_section(FileEntries listed, Listing listing, double scale,
                           const NameTable& columns, TextInput& input, FileEntries& matrix);

}  // namespace saddle::internal::mps
