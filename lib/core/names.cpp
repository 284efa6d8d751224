#include "core/names.hpp"

#include <string>

#include "core/error.hpp"
#include "saddle/method.hpp"
#include "saddle/result.hpp"
#include "saddle/version.hpp"

namespace saddle {
namespace {

template <class Enum, std::size_t count>
std::string_view name_in(const std::array<std::string_view, count>& names, Enum value) {
  const auto position = static_cast<std::size_t>(value);
  return position < count ? names[position] : "unknown";
}

}  // namespace

std::string_view version() { return SADDLE_VERSION; }

std::string_view to_string(Method method) { return name_in(internal::method_names, method); }
std::string_view to_string(Status status) { return name_in(internal::status_names, status); }
std::string_view to_string(Ordering ordering) {
  return name_in(internal::ordering_names, ordering);
}
std::string_view to_string(Factorizer factorizer) {
  return name_in(internal::factorizer_names, factorizer);
}
std::string_view to_string(BasisStatus status) {
  return name_in(internal::basis_status_names, status);
}
std::string_view to_string(KktForm form) { return name_in(internal::form_names, form); }

Method parse_method(std::string_view name) {
  std::string known;
  for (std::size_t i = 0; i < internal::method_names.size(); ++i) {
    if (internal::method_names[i] == name) return static_cast<Method>(i);
    known += fmt::format("{}{}", i == 0 ? "" : ", ", internal::method_names[i]);
  }
  internal::refuse("there is no method '{}'; the methods are {}", name, known);
}

}  // namespace saddle
