#include "c/arguments.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <new>

namespace saddle::c {
namespace {

using internal::refuse;

// Of a fixed size, so that a lack of memory can be reported too.
thread_local char failure_message[2048];

saddle_error keep(saddle_error code, const char* message) {
  std::snprintf(failure_message, sizeof failure_message, "%s", message);
  return code;
}

}  // namespace

saddle_error record_failure() noexcept {
  try {
    throw;
  } catch (const InputError& error) {
    return keep(SADDLE_ERROR_INPUT, error.what());
  } catch (const FileError& error) {
    return keep(SADDLE_ERROR_FILE, error.what());
  } catch (const std::bad_alloc&) {
    return keep(SADDLE_ERROR_MEMORY, "there is not enough memory");
  } catch (const std::exception& error) {
    return keep(SADDLE_ERROR_INTERNAL, error.what());
  } catch (...) {
    return keep(SADDLE_ERROR_INTERNAL, "a callback threw an exception");
  }
}

const char* last_failure() noexcept { return failure_message; }

int place_of(int value, int first, int last, const char* type) {
  if (value < first || value > last) refuse("{} is not a {}", value, type);
  return value - first;
}

Vector to_vector(int size, const double* values) {
  if (size < 0) refuse("size is {}; it must be 0 or more", size);
  if (size == 0) return {};
  return Eigen::Map<const Vector>(given(values, "values"), size);
}

SparseMatrix to_matrix(int rows, Index columns, const int* column_start, const int* row_index,
                       const double* values) {
  if (rows < 0) refuse("rows is {}; it must be 0 or more", rows);
  if (given(column_start, "column_start")[0] != 0) {
    refuse("column_start[0] is {}; indices count from 0", column_start[0]);
  }
  for (Index j = 0; j < columns; ++j) {
    if (column_start[j + 1] >= column_start[j]) continue;
    refuse("column_start[{}] is {}, less than the entry before it", j + 1, column_start[j + 1]);
  }
  const int entries = column_start[columns];
  SparseMatrix matrix(rows, columns);
  if (entries == 0) return matrix;
  for (int p = 0; p < entries; ++p) {
    if (given(row_index, "row_index")[p] >= 0 && row_index[p] < rows) continue;
    refuse("row_index[{}] is {}, but the matrix has {} rows, counted from 0", p, row_index[p],
           rows);
  }
  // Validation sorts the columns and adds up repeats.
  matrix.resizeNonZeros(entries);
  std::copy_n(column_start, columns + 1, matrix.outerIndexPtr());
  std::copy_n(row_index, entries, matrix.innerIndexPtr());
  std::copy_n(given(values, "values"), entries, matrix.valuePtr());
  return matrix;
}

Pattern to_pattern(int entries, const int* rows, const int* columns) {
  if (entries < 0) refuse("entries is {}; it must be 0 or more", entries);
  Pattern pattern(entries);
  for (int k = 0; k < entries; ++k) {
    pattern[k] = {given(rows, "rows")[k], given(columns, "columns")[k]};
  }
  return pattern;
}

std::function<void(ConstVectorView, VectorView)> to_function(saddle_function function, void* data) {
  if (function == nullptr) return {};
  return [=](ConstVectorView x, VectorView out) {
    if (function(x.data(), out.data(), data) != 0) out.setConstant(std::nan(""));
  };
}

}  // namespace saddle::c
