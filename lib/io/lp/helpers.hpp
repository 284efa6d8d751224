// Few programs read a range or an objective's constant in an LP file. So Saddle writes each through
// a helper variable, says so in a comment, and takes them out again when it reads that comment.
#pragma once

#include <string_view>

#include "io/draft.hpp"

namespace saddle::internal::lp {

/// The comment ends with the prefix of the helpers' names.
inline constexpr std::string_view helper_comment =
    "\\ Variables that only state a range or the constant start with ";

/// Folds the helpers, which come last, back into rows and the constant. It leaves a file alone that
/// has no such comment, or that has been edited to give them another use.
void remove_helpers(std::string_view text, Draft& draft);

}  // namespace saddle::internal::lp
