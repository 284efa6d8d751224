#include "interior_point/conic/reduction.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal::conic {

Reduction::Reduction(const SlackForm& form)
    : unknown_of_variable(form.variables()), unknown_of_row(form.kept_rows) {
  for (const OwnedVariable& owned : form.owned) {
    unknown_of_variable[owned.variable] = unknown_of_row[owned.row] = -1;
  }
  int count = 0;
  for (int j = 0; j < form.variables(); ++j) {
    if (unknown_of_variable[j] < 0) continue;
    unknown_of_variable[j] = count++;
    variable_of_unknown.push_back(j);
  }
  for (int& unknown : unknown_of_row) {
    if (unknown == 0) unknown = count++;
  }

  const Csc rows(form.Ct), columns(form.C);
  Tt.resize(count, form.rows());
  Tt.reserve(form.kept_rows + rows.start[form.rows()] - rows.start[form.kept_rows]);
  for (int i = 0; i < form.rows(); ++i) {
    Tt.startVec(i);
    if (i >= form.kept_rows) {
      for (int p = rows.start[i]; p < rows.start[i + 1]; ++p) {
        Tt.insertBack(unknown_of_variable[rows.row[p]], i) = rows.value[p];
      }
    } else if (unknown_of_row[i] >= 0) {
      Tt.insertBack(unknown_of_row[i], i) = -1;
    } else {
      const int j = rows.row[rows.start[i]];
      for (int p = columns.start[j]; p < columns.start[j + 1]; ++p) {
        if (columns.row[p] == i) continue;
        Tt.insertBack(unknown_of_row[columns.row[p]], i) =
            columns.value[p] / rows.value[rows.start[i]];
      }
    }
  }
  Tt.finalize();
  T = Tt.transpose();
}

}  // namespace saddle::internal::conic
