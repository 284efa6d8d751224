#include "cli/common/solver_flags.hpp"

#include <fmt/format.h>

#include <cmath>

#include "cli/common/console.hpp"
#include "cli/common/interrupt.hpp"
#include "io/text.hpp"

namespace saddle::cli {
namespace {

using internal::quote;

/// "2G", "512 MB" or "1e9". The units are powers of 1024.
std::optional<double> parse_bytes(const std::string& text) {
  std::string size = internal::to_upper(text);
  if (size.ends_with("IB")) size.resize(size.size() - 2);
  if (size.ends_with('B')) size.pop_back();
  const std::size_t unit =
      size.empty() ? std::string::npos : std::string_view("KMGT").find(size.back());
  if (unit != std::string::npos) size.pop_back();
  const std::optional<double> number = internal::parse_number(internal::trimmed(size));
  if (!number || *number <= 0) return std::nullopt;
  return std::ldexp(*number, 10 * static_cast<int>(unit + 1));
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
  command
      .add_option_function<std::string>(
          "--method", [this](const std::string& name) { options_.method = parse_method(name); },
          "automatic, interior-point, admm, newton, augmented-lagrangian, uzawa, lbfgs, ...")
      ->type_name("NAME");
  add_amount(command, "--tol", "Both tolerances (default 1e-7; 1e-4 for first-order methods)",
             tolerance_)
      ->type_name("T");
  add_amount(command, "--abs-tol", "The absolute tolerance", options_.abs_tol)->type_name("T");
  add_amount(command, "--rel-tol", "The relative tolerance", options_.rel_tol)->type_name("T");
  add_amount(command, "--time-limit", "Stop after this long, with the best point",
             options_.time_limit)
      ->type_name("SECONDS");
  add_count<std::int64_t>(command, "--max-iterations", "Stop after this many, with the best point",
                          options_.max_iterations);
  add_count<int>(command, "--threads", "The most threads to use (default: one for each core)",
                 options_.threads);
  command.add_flag("-q,--quiet", quiet_, "Print no iteration log");
  add_tuning(command);
}

void SolverFlags::add_tuning(CLI::App& command) {
  const std::string group = "Tuning";
  FactorizationOptions& factorization = options_.factorization;
  command
      .add_flag_callback(
          "--no-presolve", [this] { options_.presolve = false; },
          "Solve the problem as it is given")
      ->group(group);
  command
      .add_flag("--polish,!--no-polish", options_.polish,
                "Seek the exact active set of an LP or QP")
      ->group(group);
  add_value(command, "--memory-limit", "The most that a factor may take, such as 2G",
            "a size such as 512M or 2G",
            [this](const std::string& text) {
              options_.memory_limit = parse_bytes(text).value_or(0);
              return options_.memory_limit > 0;
            })
      ->type_name("SIZE")
      ->group(group);
  add_choice(command, "--factorizer", "The factorization", factorization.factorizer,
             {Factorizer::automatic, Factorizer::supernodal, Factorizer::scalar,
              Factorizer::cholmod_simplicial, Factorizer::cholmod_supernodal})
      ->group(group);
  add_choice(command, "--ordering", "The ordering", factorization.ordering,
             {Ordering::automatic, Ordering::amd, Ordering::nested_dissection, Ordering::natural})
      ->group(group);
  add_choice(command, "--kkt-form", "The system to factor", factorization.form,
             {KktForm::automatic, KktForm::full, KktForm::condensed})
      ->group(group);
}

Options SolverFlags::options() const {
  Options options = options_;
  if (!options.abs_tol) options.abs_tol = tolerance_;
  if (!options.rel_tol) options.rel_tol = tolerance_;
  if (!quiet_) options.log = print_log;
  options.stop = stop_on_interrupt();
  return options;
}

}  // namespace saddle::cli
