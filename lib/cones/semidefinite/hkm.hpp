#pragma once

#include "cones/semidefinite/group.hpp"

namespace saddle::internal {

/// A semidefinite cone under the scaling of Helmberg, Rendl, Vanderbei and Wolkowicz, of Kojima,
/// Shindoh and Hara, and of Monteiro: M(X) is the symmetric part of follow·X·lead⁻¹.
///
/// It needs no eigenvectors. Where the lead has a sparse factor, it needs no dense product either,
/// and the only cubic work is one Cholesky factorization of the follower.
[[nodiscard]] std::unique_ptr<SemidefiniteGroup> make_hkm_group(Index order,
                                                                std::optional<Pattern> pattern,
                                                                const Context& context);

}  // namespace saddle::internal
