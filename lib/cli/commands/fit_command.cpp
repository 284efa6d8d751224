#include <fmt/core.h>

#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/common/console.hpp"
#include "cli/common/fit_arguments.hpp"
#include "saddle/svm.hpp"

namespace saddle::cli {
namespace {

struct FitCommand {
  FitArguments arguments;
  bool hard_margin = false;
  SvmForm form = SvmForm::minimum_norm;

  [[nodiscard]] Dataset read() const {
    const Progress progress("reading", arguments.flags.quiet());
    Dataset data = read_dataset(arguments.path, arguments.reading);
    for (const std::string& warning : data.warnings) print_warning(warning);
    return data;
  }

  /// `solve` returns a FitResult or an SvmResult.
  template <class Solve>
  [[nodiscard]] auto fit_and_report(const Dataset& data, const Solve& solve) const {
    auto result = [&] {
      const Progress progress("fitting", arguments.flags.quiet());
      return solve(arguments.flags.options());
    }();
    print_dataset(data, data.X.rows(), data.X.nonZeros());
    print_result(result);
    if (result.status != Status::infeasible) print_model(result.model);
    if (arguments.model_path) write_model(*arguments.model_path, result);
    return result;
  }

  [[nodiscard]] int run() const {
    arguments.check_output();
    const Dataset data = read();
    if (!hard_margin) {
      const auto soft = [&](const Options& options) {
        return fit(data, arguments.settings, options);
      };
      return exit_code(fit_and_report(data, soft).status);
    }
    const SvmResult result = fit_and_report(
        data, [&](const Options& options) { return hard_margin_svm(data, form, options); });
    if (result.margin > 0) {
      print_field("Margin",
                  fmt::format("{:.8g}, with {}", result.margin,
                              counted(std::ssize(result.support_vectors), "support vector")));
    }
    return exit_code(result.status);
  }
};

}  // namespace

void add_fit_command(Program& program) {
  const auto state = std::make_shared<FitCommand>();
  CLI::App& command = program.add_command("fit", "Fit a linear model to labeled samples",
                                          [state] { return state->run(); });
  state->arguments.add_to(command);
  CLI::Option* hard_margin = command.add_flag("--hard-margin", state->hard_margin,
                                              "Separate two classes by the widest margin");
  for (const char* flag :
       {"--l1", "--l2", "--no-intercept", "--huber-threshold", "--blocks", "--split"}) {
    hard_margin->excludes(flag);
  }
  add_choice(command, "--svm-form", "The program for a hard margin",
             {"minimum-norm", "maximum-margin", "dual"},
             [&form = state->form](std::size_t k) { form = static_cast<SvmForm>(k); })
      ->needs(hard_margin);
  command.parse_complete_callback([&command, &fit = *state] {
    if (fit.hard_margin && command.count("--loss") > 0 &&
        fit.arguments.settings.loss != Loss::hinge) {
      throw CLI::ValidationError("--hard-margin goes with --loss hinge, or with no --loss");
    }
  });
}

}  // namespace saddle::cli
