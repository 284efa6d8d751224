// The vectors and matrices that every other header speaks in.
#pragma once

// Eigen allocates differently for different instruction sets, so a vector made here and freed by a
// program built with -march=native would crash. One alignment on both sides prevents that. The
// CMake target and the pkg-config file set it for the whole program.
#if __has_include("saddle/alignment.hpp")
#include "saddle/alignment.hpp"  // written by a build that chose its own
#else
#define SADDLE_EIGEN_ALIGNMENT 64
#endif
#ifndef EIGEN_MAX_ALIGN_BYTES
#define EIGEN_MAX_ALIGN_BYTES SADDLE_EIGEN_ALIGNMENT
#endif

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <limits>

#if EIGEN_MAX_ALIGN_BYTES != SADDLE_EIGEN_ALIGNMENT
#error "EIGEN_MAX_ALIGN_BYTES is not Saddle's (64 by default): link saddle::saddle, or define it."
#elif EIGEN_DEFAULT_ALIGN_BYTES != SADDLE_EIGEN_ALIGNMENT
#error "This -march needs more alignment than SADDLE_EIGEN_ALIGNMENT, which Saddle was built with."
#endif

// Eigen 3.4 and Eigen 5 cannot free each other's vectors either.
#if defined(SADDLE_EIGEN_MAJOR_VERSION) && EIGEN_MAJOR_VERSION != SADDLE_EIGEN_MAJOR_VERSION
#error "Saddle was built with another major version of Eigen: give both the same Eigen3_DIR."
#endif

namespace saddle {

using Index = Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using SparseMatrix = Eigen::SparseMatrix<double>;

/// Views of contiguous numbers. A Vector, or a segment of one, converts without a copy.
using VectorView = Eigen::Ref<Vector>;
using ConstVectorView = Eigen::Ref<const Vector>;

/// No bound. Any magnitude of `infinite_bound` or more means the same.
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double infinite_bound = 1e20;

enum class Sense { minimize, maximize };

/// Which entries of a symmetric matrix are stored. Data that contradicts this is refused.
enum class Storage { full, upper, lower };

}  // namespace saddle
