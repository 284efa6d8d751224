// `saddle STUB -AMPL`: how AMPL, Pyomo and JuMP call a solver (Gay, Hooking Your Solver to AMPL).
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "cli/commands/commands.hpp"
#include "cli/common/console.hpp"
#include "cli/common/interrupt.hpp"
#include "core/error.hpp"
#include "io/nl/sol_file.hpp"
#include "io/output_file.hpp"
#include "io/recognition.hpp"
#include "saddle/version.hpp"

namespace saddle::cli {
namespace {

// Ipopt's and AMPL's names for what Saddle also has.
constexpr std::pair<std::string_view, std::string_view> ampl_synonyms[] = {
    {"max_iter", "max_iterations"},
    {"maxit", "max_iterations"},
    {"timelim", "time_limit"},
    {"max_cpu_time", "time_limit"},
    {"max_wall_time", "time_limit"}};

struct AmplSettings {
  void set(std::string_view name, std::string_view value) {
    if (name == "outlev" || name == "print_level") {
      options.log = value == "0" ? nullptr : print_line;
    } else if (name == "relax") {
      reading.relax = value != "0";
    } else if (name != "wantsol") {  // the .sol file is always written
      for (const auto& [theirs, ours] : ampl_synonyms) name = name == theirs ? ours : name;
      set_option(options, name, value);
    }
  }

  // "name=value" and "name value", with or without quotes.
  void read(std::string phrases) {
    std::ranges::replace_if(
        phrases, [](char c) { return c == '=' || c == '"' || c == '\''; }, ' ');
    for (std::string_view rest = phrases; !internal::trimmed(rest).empty();) {
      const std::string_view name = internal::take_word(rest), value = internal::take_word(rest);
      if (value.empty()) internal::refuse("the option {} has no value", internal::quote(name));
      set(name, value);
    }
  }

  Options options{.log = print_line, .stop = stop_on_interrupt()};
  ReadOptions reading;
};

}  // namespace

int answer_ampl(std::span<const std::string> arguments) {
  std::string stub = arguments.front(), phrases;
  if (stub.ends_with(".nl")) stub.resize(stub.size() - 3);
  if (const char* inherited = std::getenv("saddle_options")) phrases = inherited;
  for (const std::string& argument : arguments.subspan(2)) phrases += " " + argument;
  AmplSettings settings;
  settings.read(phrases);

  internal::require_writable(stub + ".sol");
  internal::TextInput input(stub + ".nl", internal::is_binary_nl);
  const internal::NlFile file = internal::read_nl_file(input, settings.reading);
  for (const std::string& warning : input.warnings()) print_warning(warning);
  const Result result = solve(file.model, settings.options);
  if (settings.options.log) print_result(result);
  write_sol(stub + ".sol", file, result,
            fmt::format("Saddle {}: {}. {}", version(), to_string(result.status), result.message));
  return exit_success;  // the caller reads the status from the file
}

}  // namespace saddle::cli
