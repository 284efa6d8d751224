#pragma once

#include <cholmod.h>

#include "saddle/types.hpp"

namespace saddle::internal {

/// CHOLMOD's settings and workspace, silenced.
class CholmodCommon {
 public:
  CholmodCommon();
  CholmodCommon(const CholmodCommon&) = delete;
  CholmodCommon& operator=(const CholmodCommon&) = delete;
  ~CholmodCommon() { cholmod_finish(&common_); }

  [[nodiscard]] cholmod_common* get() { return &common_; }
  cholmod_common* operator->() { return &common_; }

  /// Throws if the last call ran out of memory or was refused.
  void check() const;

 private:
  cholmod_common common_{};
};

/// An upper triangle as CHOLMOD sees it: these values on its pattern, or the pattern alone.
[[nodiscard]] cholmod_sparse cholmod_view(const SparseMatrix& upper,
                                          const double* values = nullptr);

}  // namespace saddle::internal
