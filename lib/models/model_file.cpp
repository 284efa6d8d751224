// Model files, which docs/fit.md describes.
#include <algorithm>

#include "io/json_input.hpp"
#include "io/json_output.hpp"
#include "saddle/svm.hpp"

namespace saddle {
namespace internal {
namespace {

constexpr int model_format = 1;

void write_numbers(OutputFile& file, std::string_view key, ConstVectorView values) {
  file.print(",\n \"{}\": ", key);
  write_json_array(file, values);
}

void write_words(OutputFile& file, std::string_view key, const std::vector<std::string>& words) {
  if (words.empty()) return;
  file.print(",\n \"{}\": [{}", key, json_string(words.front()));
  for (std::size_t k = 1; k < words.size(); ++k) file.print(", {}", json_string(words[k]));
  file.write("]");
}

/// All but the closing brace.
void write_fit(OutputFile& file, const FitResult& result) {
  const LinearModel& model = result.model;
  file.print(R"({{"format": {}, "status": "{}", "objective": {}, "iterations": {}, "seconds": {},)",
             model_format, to_string(result.status), json_number(result.objective),
             result.iterations, json_number(result.seconds));
  file.print("\n \"method\": \"{}\", \"loss\": \"{}\", \"first_index\": {}",
             to_string(result.choices.method), to_string(model.loss), model.first_index);
  if (!model.classes.empty()) {
    write_numbers(file, "classes",
                  Eigen::Map<const Vector>(model.classes.data(), std::ssize(model.classes)));
  }
  write_words(file, "class_names", model.class_names);
  write_words(file, "feature_names", model.feature_names);
  if (!model.label_name.empty())
    file.print(",\n \"label_name\": {}", json_string(model.label_name));
  file.print(",\n \"intercept\": {}", json_number(model.intercept));
  write_numbers(file, "weights", model.weights);
}

class ModelReader {
 public:
  explicit ModelReader(const std::filesystem::path& path)
      : input_(path), object_(read_json_object(input_, "model")) {}

  [[nodiscard]] LinearModel read() const {
    if (word("status") == to_string(Status::infeasible)) {
      input_.fail("it holds no model, since the fit that wrote it was infeasible");
    }
    if (!object_.contains("weights")) input_.fail("it has no \"weights\", so it is no model file");
    const Vector classes = numbers("classes");
    LinearModel model{.loss = loss(),
                      .weights = numbers("weights"),
                      .intercept = number("intercept", 0),
                      .classes = {classes.begin(), classes.end()},
                      .feature_names = words("feature_names"),
                      .label_name = word("label_name"),
                      .class_names = words("class_names"),
                      .first_index = number("first_index", 1) == 0 ? 0 : 1};
    if (classes.size() == 0 && (model.loss == Loss::logistic || model.loss == Loss::hinge)) {
      model.classes = {-1, 1};
    }
    check(model);
    return model;
  }

 private:
  void check(const LinearModel& model) const {
    if (number("first_index", 1) != model.first_index)
      input_.fail("\"first_index\" must be 0 or 1");
    if (!model.classes.empty() && model.classes.size() != 2) {
      input_.fail("there are {} \"classes\"; a classifier has two", model.classes.size());
    }
    if (!model.feature_names.empty() && std::ssize(model.feature_names) != model.weights.size()) {
      input_.fail("there are {} \"feature_names\" for {} weights", model.feature_names.size(),
                  model.weights.size());
    }
    const auto is_named = [&](double label) {
      return label >= 0 && label < std::ssize(model.class_names) && label == std::floor(label);
    };
    if (!model.class_names.empty() &&
        (model.classes.empty() || !std::ranges::all_of(model.classes, is_named))) {
      input_.fail("\"classes\" must hold two positions in \"class_names\"");
    }
  }

  [[nodiscard]] Loss loss() const {
    try {
      return object_.contains("loss") ? parse_loss(printable(word("loss"))) : Loss::squared;
    } catch (const InputError& error) {
      input_.fail("{}", error.what());
    }
  }

  [[nodiscard]] double number(const char* key, double absent) const {
    if (!object_.contains(key)) return absent;
    if (!object_[key].is_number()) input_.fail("\"{}\" must be a number", key);
    return object_[key].get<double>();
  }

  [[nodiscard]] Vector numbers(const char* key) const {
    if (!object_.contains(key)) return {};
    return json_vector(object_[key], static_cast<Index>(object_[key].size()), key, input_);
  }

  [[nodiscard]] std::string word(const char* key) const {
    if (!object_.contains(key)) return {};
    if (!object_[key].is_string()) input_.fail("\"{}\" must be a string", key);
    return object_[key].get<std::string>();
  }

  [[nodiscard]] std::vector<std::string> words(const char* key) const {
    std::vector<std::string> list;
    if (!object_.contains(key)) return list;
    for (const nlohmann::json& entry : object_[key]) {
      if (!entry.is_string()) input_.fail("\"{}\" must be a list of strings", key);
      list.push_back(entry.get<std::string>());
    }
    return list;
  }

  TextInput input_;
  nlohmann::json object_;
};

}  // namespace
}  // namespace internal

void write_model(const std::filesystem::path& path, const FitResult& result) {
  internal::OutputFile file(path);
  internal::write_fit(file, result);
  file.write("}\n");
  file.commit();
}

void write_model(const std::filesystem::path& path, const SvmResult& result) {
  internal::OutputFile file(path);
  internal::write_fit(file, result);
  if (result.status == Status::infeasible) {
    internal::write_numbers(file, "common_point", result.common_point);
    internal::write_numbers(file, "hull_weights", result.y);
  } else {
    const Eigen::Map<const Eigen::Vector<Index, Eigen::Dynamic>> support(
        result.support_vectors.data(), std::ssize(result.support_vectors));
    file.print(",\n \"margin\": {}", internal::json_number(result.margin));
    internal::write_numbers(file, "support_vectors", support.cast<double>());
  }
  file.write("}\n");
  file.commit();
}

LinearModel read_model(const std::filesystem::path& path) {
  return internal::ModelReader(path).read();
}

}  // namespace saddle
