// `pack_symmetric` and `unpack_symmetric`, into memory that is already there.
#pragma once

#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// The largest order whose triangle has at most `size` entries.
[[nodiscard]] Index triangle_order(Index size);

/// Reads the upper triangle only.
void pack_into(const Matrix& matrix, VectorView packed);
void unpack_into(ConstVectorView packed, Eigen::Ref<Matrix> matrix, int threads = 1);

}  // namespace saddle::internal
