#pragma once

#include <string_view>

namespace saddle {

/// The fill-reducing ordering.
enum class Ordering {
  automatic,          ///< minimum fill, and nested dissection too where that predicts enough work
  amd,                ///< approximate minimum degree
  nested_dissection,  ///< by multilevel separators
  natural,            ///< as given
  minimum_fill,       ///< approximate minimum fill
};

/// The numeric factorization.
enum class Factorizer {
  automatic,           ///< `supernodal` or `scalar`, by the operations for each entry of the factor
  supernodal,          ///< Saddle's parallel supernodal LDLᵀ
  scalar,              ///< Saddle's LDLᵀ for very sparse factors
  cholmod_simplicial,  ///< CHOLMOD's LDLᵀ
  cholmod_supernodal,  ///< CHOLMOD's Cholesky; the system must be definite, or condense to that
};

/// The system that is factored.
enum class KktForm {
  automatic,  ///< whichever takes fewer operations
  full,       ///< the whole saddle-point matrix
  condensed,  ///< its Schur complement after a diagonal block; dense rows and columns stay
};

struct FactorizationOptions {
  Factorizer factorizer = Factorizer::automatic;
  Ordering ordering = Ordering::automatic;
  KktForm form = KktForm::automatic;
};

/// Lower case with hyphens: "nested-dissection".
[[nodiscard]] std::string_view to_string(Ordering ordering);
[[nodiscard]] std::string_view to_string(Factorizer factorizer);
[[nodiscard]] std::string_view to_string(KktForm form);

}  // namespace saddle
