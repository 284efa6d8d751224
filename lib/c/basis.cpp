// The functions of saddle.h that give and take a basis.
#include <algorithm>

#include "c/arguments.hpp"

using namespace saddle;
using namespace saddle::c;

namespace {

static_assert(SADDLE_AT_ZERO == static_cast<int>(BasisStatus::zero));

std::vector<BasisStatus> to_statuses(int size, const int* values, const char* name) {
  if (size < 0) internal::refuse("the number of {} is {}; it cannot be negative", name, size);
  std::vector<BasisStatus> statuses(size);
  for (int k = 0; k < size; ++k) {
    statuses[k] = static_cast<BasisStatus>(
        place_of(given(values, name)[k], SADDLE_BASIC, SADDLE_AT_ZERO, "saddle_basis_status"));
  }
  return statuses;
}

void copy_statuses(const std::vector<BasisStatus>& statuses, int size, int* out, const char* name) {
  if (size != std::ssize(statuses)) {
    internal::refuse("the basis has {} {}, not {}", statuses.size(), name, size);
  }
  for (int k = 0; k < size; ++k) given(out, name)[k] = static_cast<int>(statuses[k]);
}

}  // namespace

saddle_error saddle_set_basis(saddle_solver* solver, int column_count, const int* columns,
                              int row_count, const int* rows) {
  return guarded([&] {
    given(solver, "solver")->change_options().start_basis = {
        to_statuses(column_count, columns, "columns"), to_statuses(row_count, rows, "rows")};
  });
}

saddle_error saddle_get_basis(const saddle_solver* solver, int column_count, int* columns,
                              int row_count, int* rows) {
  return guarded([&] {
    const std::optional<Result>& result = given(solver, "solver")->result();
    if (!result || result->basis.empty()) {
      internal::refuse("there is no basis; solve an LP by the simplex method, or with crossover");
    }
    copy_statuses(result->basis.columns, column_count, columns, "columns");
    copy_statuses(result->basis.rows, row_count, rows, "rows");
  });
}
