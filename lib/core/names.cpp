// The names of the public enumerations, and of the library's version.
#include <array>
#include <string>

#include "core/error.hpp"
#include "saddle/method.hpp"
#include "saddle/result.hpp"
#include "saddle/version.hpp"

namespace saddle {
namespace {

constexpr auto method_names = std::to_array<std::string_view>(
    {"automatic", "interior-point", "admm", "newton", "augmented-lagrangian", "uzawa", "lbfgs",
     "bfgs", "dfp", "conjugate-gradient", "gradient-descent", "proximal-gradient",
     "stochastic-gradient", "coordinate-descent"});

constexpr auto status_names = std::to_array<std::string_view>(
    {"optimal", "infeasible", "unbounded", "inaccurate", "iteration_limit", "time_limit",
     "cancelled", "nonconvex", "locally_infeasible", "out_of_memory"});

constexpr auto ordering_names =
    std::to_array<std::string_view>({"automatic", "amd", "nested-dissection", "natural"});

constexpr auto factorizer_names = std::to_array<std::string_view>(
    {"automatic", "supernodal", "scalar", "cholmod-simplicial", "cholmod-supernodal"});

constexpr auto form_names = std::to_array<std::string_view>({"automatic", "full", "condensed"});

template <class Enum, std::size_t count>
std::string_view name_in(const std::array<std::string_view, count>& names, Enum value) {
  const auto position = static_cast<std::size_t>(value);
  return position < count ? names[position] : "unknown";
}

}  // namespace

std::string_view version() { return SADDLE_VERSION; }

std::string_view to_string(Method method) { return name_in(method_names, method); }
std::string_view to_string(Status status) { return name_in(status_names, status); }
std::string_view to_string(Ordering ordering) { return name_in(ordering_names, ordering); }
std::string_view to_string(Factorizer factorizer) { return name_in(factorizer_names, factorizer); }
std::string_view to_string(KktForm form) { return name_in(form_names, form); }

Method parse_method(std::string_view name) {
  std::string known;
  for (std::size_t i = 0; i < method_names.size(); ++i) {
    if (method_names[i] == name) return static_cast<Method>(i);
    known += fmt::format("{}{}", i == 0 ? "" : ", ", method_names[i]);
  }
  internal::refuse("there is no method '{}'; the methods are {}", name, known);
}

}  // namespace saddle
