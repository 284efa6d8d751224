#pragma once

namespace saddle::internal {

/// Keeps BLAS, LAPACK and CHOLMOD on the calling thread while it lives, then puts things back.
///
/// Their own threads would ignore the thread budget, fight OpenMP's for the cores, and round
/// differently for each count. Hold one around every call; parallelize over fixed tiles instead.
class SerialBlas {
 public:
  SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
  ~SerialBlas();
};

}  // namespace saddle::internal
