#include "cli/common/program.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <csignal>
#include <new>

#include "cli/common/console.hpp"
#include "cli/common/process.hpp"
#include "saddle/error.hpp"
#include "saddle/version.hpp"

namespace saddle::cli {

Program::Program(const std::string& name, const std::string& description)
    : parser_(std::make_unique<CLI::App>(description, name)) {
  parser_->set_version_flag("-v,--version", fmt::format("{} {}", name, version()));
  parser_->require_subcommand(0, 1);
  parser_->option_defaults()->take_last();
  parser_->get_formatter()->column_width(32);
  parser_->footer(
      "Exit codes: 0 optimal, 1 stopped without a verdict, 2 bad usage or input,\n"
      "3 infeasible, 4 unbounded.");
}

Program::~Program() = default;

CLI::App& Program::add_command(const std::string& name, const std::string& description,
                               std::function<int()> run) {
  CLI::App* parser = parser_->add_subcommand(name, description);
  commands_.push_back({parser, std::move(run)});
  return *parser;
}

int Program::run(int argc, const char* const* argv) {
  return guarded([&] { return dispatch(argc, argv); });
}

int Program::guarded(const std::function<int()>& work) {
  tune_process();
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error, like a full disk
  const auto failure = [&](std::string_view message, ExitCode code) {
    print_log(fmt::format("{}: {}", parser_->get_name(), message));
    return code;
  };
  try {
    const int code = work();
    finish_report();
    return code;
  } catch (const CLI::ParseError& error) {
    const std::vector<CLI::App*> chosen = parser_->get_subcommands();
    failure(error.what(), exit_bad_input);
    print_log(fmt::format("Try '{}{} --help'.", parser_->get_name(),
                          chosen.empty() ? "" : " " + chosen.front()->get_name()));
    return exit_bad_input;
  } catch (const Error& error) {
    return failure(error.what(), exit_bad_input);
  } catch (const std::bad_alloc&) {
    return failure("there is not enough memory", exit_no_verdict);
  } catch (const std::exception& error) {
    return failure(error.what(), exit_no_verdict);
  }
}

int Program::dispatch(int argc, const char* const* argv) {
  try {
    parser_->parse(argc, argv);
  } catch (const CLI::Success& help_or_version) {
    return parser_->exit(help_or_version);
  }
  for (const Command& command : commands_) {
    if (command.parser->parsed()) return command.run();
  }
  std::fputs(parser_->help().c_str(), stderr);
  return exit_bad_input;
}

}  // namespace saddle::cli
