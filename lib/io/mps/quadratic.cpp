#include "io/mps/quadratic.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "io/draft.hpp"

namespace saddle::internal::mps {
namespace {

// Mirror entries may differ by the rounding of a twelve-column field.
constexpr double mirror_tolerance = 1e-6;

std::pair<int, int> unordered_position(const FileEntry& entry) {
  return std::minmax(entry.row, entry.column);
}

}  // namespace

void add_quadratic_section(FileEntries listed, Listing listing, double scale,
                           const NameTable& columns, TextInput& input, FileEntries& matrix) {
  std::ranges::stable_sort(listed, {}, unordered_position);
  for (auto next = listed.begin(); next != listed.end();) {
    FileEntry entry = *next;
    const auto where = [&] {
      return fmt::format("({}, {})", quote(columns[entry.row]), quote(columns[entry.column]));
    };
    std::optional<double> mirror;
    input.blame_line(entry.line);
    for (++next; next != listed.end() && unordered_position(*next) == unordered_position(entry);
         ++next) {
      input.blame_line(next->line);
      if (next->row == entry.row || mirror) {
        input.warn("the quadratic entry {} is repeated; the values were added", where());
      }
      (next->row == entry.row ? entry.value : mirror.emplace(mirror.value_or(0))) += next->value;
    }

    if (mirror && std::abs(*mirror - entry.value) > mirror_tolerance * std::abs(entry.value)) {
      input.fail("the quadratic entry {} is {}, but its mirror image is {}; make them equal",
                 where(), entry.value, *mirror);
    }
    if (mirror && listing == Listing::one_triangle) {
      input.warn(
          "the quadratic entry {} has its mirror image too, in a section for one triangle; the "
          "two were read as the same entry of a symmetric matrix, and not added",
          where());
    }
    if (!mirror && listing == Listing::both_triangles && entry.row != entry.column &&
        entry.value != 0) {
      input.fail(
          "the quadratic entry {} has no mirror image; QMATRIX and QCMATRIX list both "
          "triangles, QUADOBJ and QSECTION one",
          where());
    }
    entry.value = scale * std::midpoint(entry.value, mirror.value_or(entry.value));
    add_symmetric(matrix, entry);
  }
}

}  // namespace saddle::internal::mps
