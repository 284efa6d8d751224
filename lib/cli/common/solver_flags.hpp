#pragma once

#include <CLI/App.hpp>
#include <optional>
#include <string>
#include <vector>

#include "cli/common/program.hpp"
#include "io/text.hpp"
#include "saddle/options.hpp"
#include "solver/option_table.hpp"

namespace saddle::cli {

/// The flags that every command which solves takes. It must stay where it is once they are added.
class SolverFlags {
 public:
  void add_to(CLI::App& command);

  /// The options, with the log on standard error and Ctrl-C as the stop token. Call it when the
  /// input has been read: until then Ctrl-C should end the program at once.
  [[nodiscard]] Options options() const;

  [[nodiscard]] Method method() const { return options_.method; }
  [[nodiscard]] bool quiet() const { return quiet_; }

 private:
  CLI::Option* add_option(CLI::App& command, const internal::NamedOption& option);

  Options options_;
  bool quiet_ = false;
};

/// A flag whose text `read` takes in, returning false if it is not `form`.
CLI::Option* add_value(CLI::App& command, const std::string& flag, const std::string& description,
                       const std::string& form,
                       const std::function<bool(const std::string&)>& read);

template <class Target>
CLI::Option* add_amount(CLI::App& command, const std::string& flag, const std::string& description,
                        Target& target) {
  return add_value(command, flag, description, "a number from 0 up", [&](const std::string& text) {
    target = internal::parse_number(text).value_or(-1);
    return target >= 0;
  });
}

template <class Integer, class Target>
CLI::Option* add_count(CLI::App& command, const std::string& flag, const std::string& description,
                       Target& target) {
  const auto read = [&](const std::string& text) {
    const std::int64_t count = internal::parse_integer(text).value_or(-1);
    target = static_cast<Integer>(count);
    return count >= 0 && count == target;
  };
  return add_value(command, flag, description, "a whole number from 0 up", read)->type_name("N");
}

/// A flag that takes one of `names`, in any case; `choose` gets its position.
CLI::Option* add_choice(CLI::App& command, const std::string& flag, const std::string& description,
                        std::vector<std::string> names, std::function<void(std::size_t)> choose);

/// A flag that takes the `to_string` name of one of `values`.
template <class Enum>
CLI::Option* add_choice(CLI::App& command, const std::string& flag, const std::string& description,
                        Enum& target, std::vector<Enum> values) {
  std::vector<std::string> names;
  names.reserve(values.size());
  for (const Enum value : values) names.emplace_back(to_string(value));
  return add_choice(command, flag, description, std::move(names),
                    [&target, values](std::size_t k) { target = values[k]; });
}

}  // namespace saddle::cli
