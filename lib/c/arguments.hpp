// From C's pointers and codes to Saddle's values, and from exceptions to codes.
#pragma once

#include <functional>

#include "c/model.hpp"
#include "core/error.hpp"
#include "saddle/saddle.h"

struct saddle_solver : saddle::c::Model {
  using Model::Model;
};

namespace saddle::c {

/// The code for the exception that is being handled, whose message it keeps for this thread.
saddle_error record_failure() noexcept;
[[nodiscard]] const char* last_failure() noexcept;

/// Every entry point runs through this, so that no exception reaches C.
template <class Work>
saddle_error guarded(const Work& work) noexcept {
  try {
    work();
    return SADDLE_OK;
  } catch (...) {
    return record_failure();
  }
}

template <class T>
T* given(T* pointer, const char* name) {
  if (pointer == nullptr) internal::refuse("{} is NULL", name);
  return pointer;
}

/// The place of a C enumerator among those from `first` to `last`.
[[nodiscard]] int place_of(int value, int first, int last, const char* type);

[[nodiscard]] Vector to_vector(int size, const double* values);
[[nodiscard]] SparseMatrix to_matrix(int rows, Index columns, const int* column_start,
                                     const int* row_index, const double* values);
[[nodiscard]] Pattern to_pattern(int entries, const int* rows, const int* columns);

/// Empty for NULL. A failure fills the output with NaN, which makes the method shorten its step.
[[nodiscard]] std::function<void(ConstVectorView, VectorView)> to_function(saddle_function function,
                                                                           void* data);

}  // namespace saddle::c
