#include "cli/common/fit_arguments.hpp"

#include <fmt/core.h>

#include "cli/common/console.hpp"
#include "io/text.hpp"

namespace saddle::cli {

void FitArguments::add_to(CLI::App& command) {
  command
      .add_option("DATA", path, "LIBSVM, or CSV with a header, gzipped or not; - is standard input")
      ->required()
      ->type_name("");
  add_choice(command, "--loss", "The loss, by default the first", settings.loss,
             {Loss::squared, Loss::huber, Loss::logistic, Loss::hinge});
  add_amount(command, "--l1", "Add A times the 1-norm of the weights", settings.l1)->type_name("A");
  add_amount(command, "--l2", "Add B/2 times their squared 2-norm", settings.l2)->type_name("B");
  command.add_flag_callback(
      "--no-intercept", [this] { settings.intercept = false; }, "Fix the intercept at 0");
  add_amount(command, "--huber-threshold", "Where Huber's loss turns linear (default 1)",
             settings.huber_threshold)
      ->type_name("D");
  add_count<int>(command, "--blocks", "Use ADMM, with this many blocks", settings.blocks);
  add_choice(command, "--split", "Use ADMM, dividing the data by", {"rows", "columns"},
             [this](std::size_t k) { settings.split = k == 0 ? Split::rows : Split::columns; });
  command.add_option("--model", model_path, "Write the model here, whatever the status")
      ->type_name("OUT.json");
  command.add_option("--label", reading.label, "The CSV column that holds the labels")
      ->type_name("NAME");
  command.add_option("--features", reading.features, "The CSV columns to use (default: the rest)")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->take_all()
      ->type_name("A,B,...");
  add_choice(command, "--first-index", "Of a LIBSVM file, if its content is not to decide",
             {"0", "1"}, [this](std::size_t k) { reading.first_index = static_cast<int>(k); });
  flags.add_to(command);
}

void FitArguments::check_output() const {
  if (model_path) prepare_output(*model_path, path, "data");
}

void print_dataset(const Dataset& data, Index samples, Index entries) {
  std::string text = fmt::format("{}, {}, {}", counted(samples, "sample"),
                                 counted(data.X.cols(), "feature"), counted(entries, "nonzero"));
  if (data.first_index == 0) text += "; features count from 0";
  if (!data.label_name.empty()) text += "; the label is " + internal::quote(data.label_name);
  print_field("Data", text);
}

void print_model(const LinearModel& model) {
  print_field("Model", fmt::format("{} loss, {} of {} weights nonzero, intercept {:.6g}",
                                   to_string(model.loss), (model.weights.array() != 0).count(),
                                   model.weights.size(), model.intercept + 0.0));
}

}  // namespace saddle::cli
