// BLAS's own threads would ignore the thread budget, fight OpenMP's for the cores, and round
// differently for each count. So each call runs on its caller's thread, and Saddle divides the
// work.
#pragma once

#include <mutex>

namespace saddle::internal {

/// Stops the thread pool of OpenBLAS's pthreads build while it lives. That is slow to do, so hold
/// one around a run of many calls.
class SerialBlas {
 public:
  SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
  ~SerialBlas();
};

/// Hold one around each call of BLAS, LAPACK or CHOLMOD, on the thread that makes it, and around
/// nothing else. OpenBLAS's OpenMP build follows the thread's own OpenMP count, and its serial
/// build shares buffers between threads with no lock.
class BlasCall {
 public:
  BlasCall();
  BlasCall(const BlasCall&) = delete;
  BlasCall& operator=(const BlasCall&) = delete;
  ~BlasCall();

 private:
  SerialBlas pool_;
  std::unique_lock<std::mutex> turn_;
  int openmp_threads_ = 0;
};

}  // namespace saddle::internal
