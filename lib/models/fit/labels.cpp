#include "models/fit/labels.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/validation.hpp"
#include "io/text.hpp"
#include "prox/loss/sample_loss.hpp"

namespace saddle::internal::fit {
namespace {

std::string label_text(const Dataset& data, double label) {
  return data.class_names.empty() ? fmt::format("{}", label)
                                  : quote(data.class_names[static_cast<std::size_t>(label)]);
}

std::vector<double> two_classes(const Dataset& data, Loss loss) {
  std::vector<double> classes;
  for (Index i = 0; i < data.labels.size(); ++i) {
    if (std::ranges::find(classes, data.labels[i]) != classes.end()) continue;
    if (classes.size() == 2) {
      refuse(
          "the {} loss takes two classes, but after {} and {}, sample {} has the label {}; keep "
          "two, or fit a regression with the squared or Huber loss",
          to_string(loss), label_text(data, classes[0]), label_text(data, classes[1]), i + 1,
          label_text(data, data.labels[i]));
    }
    classes.push_back(data.labels[i]);
  }
  if (classes.size() < 2) {
    refuse("the {} loss takes two classes, but every label is {}", to_string(loss),
           label_text(data, classes[0]));
  }
  std::ranges::sort(classes);
  return classes;
}

}  // namespace

LinearModel blank_model(const Dataset& data, Index samples, Loss loss) {
  if (samples == 0) refuse("there are no samples to fit");
  if (data.labels.size() != samples) {
    refuse("there are {} labels for {} samples; each needs one", data.labels.size(), samples);
  }
  if (!data.feature_names.empty() && std::ssize(data.feature_names) != data.X.cols()) {
    refuse("there are {} names for {} features; name all or none", data.feature_names.size(),
           data.X.cols());
  }
  loss::validate_labels({}, data.labels);
  for (Index i = 0; i < samples && !data.class_names.empty(); ++i) {
    const double label = data.labels[i];
    if (label < 0 || label >= std::ssize(data.class_names) || label != std::floor(label)) {
      refuse("labels[{}] is {}, which is no position in class_names", i, label);
    }
  }
  if (!loss::classifies(loss) && !data.class_names.empty()) {
    refuse(
        "the {} loss takes numbers as labels, not words such as {}; to classify, use the "
        "logistic or hinge loss",
        to_string(loss), quote(data.class_names.front()));
  }
  return {.loss = loss,
          .weights = Vector::Zero(data.X.cols()),
          .classes = loss::classifies(loss) ? two_classes(data, loss) : std::vector<double>{},
          .feature_names = data.feature_names,
          .label_name = data.label_name,
          .class_names = data.class_names,
          .first_index = data.first_index};
}

Vector loss_labels(const Dataset& data, const LinearModel& model) {
  if (model.classes.empty()) return data.labels;
  return data.labels.unaryExpr(
      [&](double label) { return label == model.classes[1] ? 1.0 : -1.0; });
}

const SparseMatrix& checked_samples(const SparseMatrix& X, SparseMatrix& storage) {
  if (X.isCompressed() && X.coeffs().allFinite()) return X;
  storage = checked_matrix(X, X.rows(), X.cols(), "X");
  return storage;
}

}  // namespace saddle::internal::fit
