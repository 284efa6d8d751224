// Every option by name. The command line, C, Python and the AMPL protocol all read this one table.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "saddle/options.hpp"

namespace saddle::internal {

/// Text is parsed as the option's kind requires. `std::monostate` unsets an optional value.
using OptionValue =
    std::variant<std::monostate, bool, std::int64_t, std::uint64_t, double, std::string_view>;

struct NamedOption {
  enum class Kind { flag, count, number, bytes, choice };

  std::string_view name;  ///< as in C++: "admm.relaxation"
  std::string_view help;
  Kind kind;
  std::span<const std::string_view> choices;  ///< in the order of the enumeration

  /// Returns false, and changes nothing, if the value is not of the option's form. Whether it is in
  /// range is checked with the other options, when they are used.
  bool set(Options& options, const OptionValue& value) const {
    return store(*this, options, value);
  }

  /// What the option takes, for a message: "a whole number".
  [[nodiscard]] std::string form() const;

  bool (*store)(const NamedOption&, Options&, const OptionValue&);
};

[[nodiscard]] std::span<const NamedOption> option_table();

/// Hyphens may stand for underscores. An unknown name is refused, with a list of the known ones.
[[nodiscard]] const NamedOption& option_named(std::string_view name);

}  // namespace saddle::internal
