#include "python/binding/parts.hpp"
#include "python/binding/runner.hpp"

namespace saddle::python {
namespace {

FitResult fit_model(const py::object& data, const py::kwargs& options) {
  const Dataset dataset = to_dataset(data);
  Keywords keywords(options, "fit");
  FitSettings settings;
  keywords.choose("loss", settings.loss, {"squared", "huber", "logistic", "hinge"});
  keywords.take("l1", settings.l1);
  keywords.take("l2", settings.l2);
  keywords.take("intercept", settings.intercept);
  keywords.take("huber_threshold", settings.huber_threshold);
  keywords.take("blocks", settings.blocks);
  keywords.choose("split", settings.split, {"automatic", "rows", "columns"});
  Runner runner;
  runner.configure(std::move(keywords));
  return runner.run([&] { return fit(dataset, settings, runner.options()); });
}

py::object read_samples(const std::filesystem::path& path, const py::kwargs& settings) {
  Keywords keywords(settings, "read_dataset");
  DatasetOptions options;
  keywords.take("first_index", options.first_index);
  keywords.take("label", options.label);
  keywords.take("features", options.features);
  keywords.finish();
  return from_dataset([&] {
    const py::gil_scoped_release release;
    return read_dataset(path, options);
  }());
}

template <auto Apply>
Vector on_samples(const LinearModel& model, const py::object& X) {
  SparseMatrix samples;
  read(X, "X", samples);
  return Apply(model, samples);
}

}  // namespace

void bind_models(py::module_& module) {
  py::class_<LinearModel>(module, "LinearModel")
      .def_property_readonly("loss", [](const LinearModel& model) { return to_string(model.loss); })
      .def_readonly("weights", &LinearModel::weights)
      .def_readonly("intercept", &LinearModel::intercept)
      .def_readonly("classes", &LinearModel::classes)
      .def_readonly("feature_names", &LinearModel::feature_names)
      .def_readonly("class_names", &LinearModel::class_names)
      .def("scores", &on_samples<scores>, py::arg("X"), "X @ weights + intercept.")
      .def("predict", &on_samples<predict>, py::arg("X"),
           "The scores of a regression, or the labels that a classifier picks.");
  py::class_<FitResult, Result>(module, "FitResult").def_readonly("model", &FitResult::model);

  module.def("fit", &fit_model, py::arg("data"),
             "Minimizes mean(loss) + l1 * |w|_1 + l2 / 2 * |w|^2.");
  module.def("read_dataset", &read_samples, py::arg("path"), "Reads a LIBSVM or CSV file.");
  module.def("read_model", &read_model, py::arg("path"), "Reads a model file.");
  module.def("write_model", &write_model, py::arg("path"), py::arg("result"),
             "Writes a model file in JSON.");
}

}  // namespace saddle::python
