// The names of the public enumerators, in their order.
#pragma once

#include <array>
#include <string_view>

namespace saddle::internal {

inline constexpr auto method_names = std::to_array<std::string_view>(
    {"automatic", "interior-point", "admm", "newton", "augmented-lagrangian", "uzawa", "lbfgs",
     "bfgs", "dfp", "conjugate-gradient", "gradient-descent", "proximal-gradient",
     "stochastic-gradient", "coordinate-descent", "pdhg", "simplex"});

inline constexpr auto status_names = std::to_array<std::string_view>(
    {"optimal", "infeasible", "unbounded", "inaccurate", "iteration_limit", "time_limit",
     "cancelled", "nonconvex", "locally_infeasible", "out_of_memory"});

inline constexpr auto ordering_names = std::to_array<std::string_view>(
    {"automatic", "amd", "nested-dissection", "natural", "minimum-fill"});

inline constexpr auto factorizer_names = std::to_array<std::string_view>(
    {"automatic", "supernodal", "scalar", "cholmod-simplicial", "cholmod-supernodal"});

inline constexpr auto basis_status_names =
    std::to_array<std::string_view>({"basic", "lower", "upper", "zero"});

inline constexpr auto form_names =
    std::to_array<std::string_view>({"automatic", "full", "condensed"});

inline constexpr auto barrier_update_names =
    std::to_array<std::string_view>({"adaptive", "monotone"});

inline constexpr auto newton_step_names = std::to_array<std::string_view>(
    {"automatic", "ldlt", "schur-complement", "augmented-schur", "conjugate-gradient"});

inline constexpr auto inner_solver_names =
    std::to_array<std::string_view>({"automatic", "newton", "lbfgs"});

inline constexpr auto line_search_names =
    std::to_array<std::string_view>({"automatic", "backtracking", "strong-wolfe", "exact"});

}  // namespace saddle::internal
