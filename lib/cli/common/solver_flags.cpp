#include "cli/common/solver_flags.hpp"

#include <fmt/format.h>

#include "cli/common/console.hpp"
#include "cli/common/interrupt.hpp"
#include "io/text.hpp"

namespace saddle::cli {
namespace {

using internal::quote;

using internal::NamedOption;
using Kind = NamedOption::Kind;

/// "admm.dual_step" is --admm-dual-step. The factorization's options go without their group.
std::string flag_word(std::string_view name) {
  if (name == "factorization.form") return "kkt-form";
  if (name.starts_with("factorization.")) name.remove_prefix(name.find('.') + 1);
  std::string word(name);
  for (char& c : word) c = c == '.' || c == '_' ? '-' : c;
  return word;
}

}  // namespace

CLI::Option* add_value(CLI::App& command, const std::string& flag, const std::string& description,
                       const std::string& form,
                       const std::function<bool(const std::string&)>& read) {
  const auto take = [=](const std::string& text) {
    if (!read(text)) {
      throw CLI::ValidationError(fmt::format("{} takes {}, not {}", flag, form, quote(text)));
    }
  };
  return command.add_option_function<std::string>(flag, take, description);
}

CLI::Option* add_choice(CLI::App& command, const std::string& flag, const std::string& description,
                        std::vector<std::string> names, std::function<void(std::size_t)> choose) {
  const std::string list = fmt::format("{}", fmt::join(names, ", "));
  const auto read = [names = std::move(names),
                     choose = std::move(choose)](const std::string& text) {
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (!internal::equal_ignoring_case(names[k], text)) continue;
      choose(k);
      return true;
    }
    return false;
  };
  return add_value(command, flag, description + ": " + list, "one of " + list, read)
      ->type_name("NAME");
}

void SolverFlags::add_to(CLI::App& command) {
  command.add_flag("-q,--quiet", quiet_, "Print no iteration log");
  std::string group = "Options";
  for (const NamedOption& option : internal::option_table()) {
    if (option.name == "warm_start") continue;  // a command solves once
    if (option.name == "presolve") group = "Tuning";
    add_option(command, option)->group(group);
  }
}

// The flags are applied in the table's order, so --abs-tol overrides --tol wherever it stands.
CLI::Option* SolverFlags::add_option(CLI::App& command, const NamedOption& option) {
  const std::string word = flag_word(option.name);
  const std::string help(option.help);
  if (option.kind == Kind::flag) {
    const auto set = [this, &option](std::int64_t count) { option.set(options_, count > 0); };
    return command.add_flag_function(fmt::format("--{0},!--no-{0}", word), set, help)->take_last();
  }
  if (option.kind == Kind::choice) {
    return add_choice(command, "--" + word, help, {option.choices.begin(), option.choices.end()},
                      [this, &option](std::size_t k) { option.set(options_, option.choices[k]); });
  }
  const auto read = [this, &option](const std::string& text) {
    return !text.starts_with('-') && option.set(options_, std::string_view(text));
  };
  const bool is_size = option.kind == Kind::bytes;
  return add_value(command, "--" + word, help, option.form() + (is_size ? "" : " from 0 up"), read)
      ->type_name(is_size                      ? "SIZE"
                  : option.kind == Kind::count ? "N"
                                               : "X");
}

Options SolverFlags::options() const {
  Options options = options_;
  if (!quiet_) options.log = print_log;
  options.stop = stop_on_interrupt();
  return options;
}

}  // namespace saddle::cli
