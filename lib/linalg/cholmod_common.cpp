#include "linalg/cholmod_common.hpp"

#include <new>

#include "core/error.hpp"

namespace saddle::internal {

CholmodCommon::CholmodCommon() {
  cholmod_start(&common_);
  common_.print = 0;
}

void CholmodCommon::check() const {
  if (common_.status == CHOLMOD_OUT_OF_MEMORY || common_.status == CHOLMOD_TOO_LARGE) {
    throw std::bad_alloc();
  }
  if (common_.status < CHOLMOD_OK) {
    throw Error(fmt::format("CHOLMOD failed with status {}", common_.status));
  }
}

cholmod_sparse cholmod_view(const SparseMatrix& upper, const double* values) {
  cholmod_sparse view{};
  view.nrow = view.ncol = upper.cols();
  view.nzmax = upper.nonZeros();
  view.p = const_cast<int*>(upper.outerIndexPtr());
  view.i = const_cast<int*>(upper.innerIndexPtr());
  view.x = const_cast<double*>(values);
  view.stype = 1;
  view.itype = CHOLMOD_INT;
  view.xtype = values != nullptr ? CHOLMOD_REAL : CHOLMOD_PATTERN;
  view.dtype = CHOLMOD_DOUBLE;
  view.packed = 1;
  return view;
}

}  // namespace saddle::internal
