// How a problem's variables and multipliers map to those of the file that it came from.
#pragma once

#include <vector>

#include "saddle/point.hpp"

namespace saddle::internal {

/// One term of a linear map between the file's scalar multipliers and those of a Point.
struct Link {
  Index entry = 0;  ///< among the file's: those of its rows, then of its variables
  Vector Point::*part = nullptr;
  Index index = 0;
  double weight = 1;
};

/// A symmetric matrix that lies packed, or as its diagonal, in a part of a Point.
struct MatrixBlock {
  Index start = 0;
  Index order = 0;
  bool diagonal = false;

  [[nodiscard]] Index size() const { return diagonal ? order : order * (order + 1) / 2; }
};

/// A quadratic row that stands for a second-order cone. Its multiplier is the cone's over the
/// slack, in the heads.
struct SquaredCone {
  Index entry = 0;
  Index first_row = 0;
  Index heads = 1;
  double sign = 1;
};

/// Absent where the file's terms are the problem's own.
struct FileTerms {
  Index variables = 0;  ///< the file's scalar variables, which come first in x
  Index rows = 0;       ///< the file's scalar constraints
  std::vector<Link> to_file;
  std::vector<Link> from_file;
  std::vector<SquaredCone> squared_cones;

  std::vector<MatrixBlock> matrix_variables;         ///< in x
  std::vector<MatrixBlock> matrix_variable_duals;    ///< in w
  std::vector<MatrixBlock> matrix_constraint_duals;  ///< in w

  /// Entries of x and of w that exist only because a cone was rewritten as several.
  std::vector<Index> auxiliary_x;
  std::vector<Index> auxiliary_w;

  /// For a file's multiplier that is a multiple of one of the problem's.
  void link(Index entry, Vector Point::*part, Index index, double weight) {
    to_file.push_back({entry, part, index, weight});
    from_file.push_back({entry, part, index, 1 / weight});
  }
};

}  // namespace saddle::internal
