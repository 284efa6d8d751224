#pragma once

#include "optimality/models/margin_verifier.hpp"
#include "saddle/svm.hpp"

namespace saddle::internal::svm {

/// Solves one form, and leaves in the result's x and y what a MarginVerifier takes: the direction
/// of the weights, and of the samples' multipliers or of a proof that no hyperplane exists.
[[nodiscard]] Result solve_form(const Classes& classes, SvmForm form, const Options& options);

}  // namespace saddle::internal::svm
