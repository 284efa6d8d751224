#include <fmt/core.h>

#include <cmath>
#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/common/console.hpp"
#include "cli/common/fit_arguments.hpp"
#include "io/file_error.hpp"
#include "io/output_file.hpp"

namespace saddle::cli {
namespace {

/// A label as its file spells it.
std::string spelled(double label, const std::vector<std::string>& class_names) {
  return class_names.empty() ? fmt::format("{}", label + 0.0)
                             : internal::printable(class_names[static_cast<std::size_t>(label)]);
}

void print_agreement(const LinearModel& model, const Dataset& data, const Vector& predictions) {
  const Index samples = data.labels.size();
  if (model.classes.empty()) {
    if (!data.class_names.empty()) return;
    const double error = std::sqrt((predictions - data.labels).squaredNorm() / samples);
    print_field("Error", fmt::format("{:.6g} root mean square", error));
    return;
  }
  const std::array classes{spelled(model.classes[0], model.class_names),
                           spelled(model.classes[1], model.class_names)};
  Index right = 0;
  Index foreign = 0;
  for (Index i = 0; i < samples; ++i) {
    const std::string label = spelled(data.labels[i], data.class_names);
    if (label == spelled(predictions[i], model.class_names)) ++right;
    if (label != classes[0] && label != classes[1]) ++foreign;
  }
  if (foreign > 0) {
    print_warning(fmt::format("the model's classes are {} and {}; the data has {} with neither",
                              classes[0], classes[1], counted(foreign, "sample")));
  }
  print_field("Accuracy",
              fmt::format("{:.2f}% ({} of {})", 100.0 * right / samples, right, samples));
}

struct PredictCommand {
  std::string data_path;
  std::string model_path;
  std::string output_path = "-";
  bool as_scores = false;

  /// Features are matched to the model's by name if both have names, and otherwise by number.
  [[nodiscard]] Dataset read(const LinearModel& model) const {
    const Progress progress("reading");
    Dataset data = read_dataset(data_path, {.first_index = model.first_index,
                                            .label = model.label_name,
                                            .features = model.feature_names});
    for (const std::string& warning : data.warnings) print_warning(warning);
    if (!data.feature_names.empty() && data.X.cols() != model.weights.size()) {
      internal::fail_file(data_path, "it has {} beside its labels, and the model has {}",
                          counted(data.X.cols(), "column"),
                          counted(model.weights.size(), "weight"));
    }
    if (data.X.cols() > model.weights.size()) {
      print_warning(fmt::format("the model has {}; the data's other {} count for nothing",
                                counted(model.weights.size(), "feature"),
                                data.X.cols() - model.weights.size()));
    }
    return data;
  }

  [[nodiscard]] int run() const {
    prepare_output(output_path, data_path, "data");
    prepare_output(output_path, model_path, "model");
    const LinearModel model = read_model(model_path);
    const Dataset data = read(model);
    const Vector predictions = predict(model, data.X);

    internal::OutputFile output(output_path);
    const std::vector<std::string> names =
        as_scores ? std::vector<std::string>{} : model.class_names;
    for (const double value : as_scores ? scores(model, data.X) : predictions) {
      output.print("{}\n", spelled(value, names));
    }
    output.commit();
    print_dataset(data, data.X.rows(), data.X.nonZeros());
    if (data.labels.size() > 0) print_agreement(model, data, predictions);
    return exit_success;
  }
};

}  // namespace

void add_predict_command(Program& program) {
  const auto state = std::make_shared<PredictCommand>();
  CLI::App& command = program.add_command("predict", "Apply a saved model to samples",
                                          [state] { return state->run(); });
  command.add_option("DATA", state->data_path, "As for fit; the labels may be left out")
      ->required()
      ->type_name("");
  command.add_option("--model", state->model_path, "The file that fit wrote")
      ->required()
      ->type_name("IN.json");
  command
      .add_option("-o,--output", state->output_path,
                  "Write a line for each sample here (default: standard output)")
      ->type_name("OUT");
  command.add_flag("--scores", state->as_scores, "Write a classifier's scores, not its labels");
}

}  // namespace saddle::cli
