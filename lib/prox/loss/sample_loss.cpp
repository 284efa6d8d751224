#include "prox/loss/sample_loss.hpp"

#include <array>

#include "core/error.hpp"

namespace saddle {

std::string_view to_string(Loss loss) {
  constexpr std::array<std::string_view, 4> names{"squared", "huber", "logistic", "hinge"};
  const auto position = static_cast<std::size_t>(loss);
  return position < names.size() ? names[position] : "unknown";
}

Loss parse_loss(std::string_view name) {
  for (const Loss loss : {Loss::squared, Loss::huber, Loss::logistic, Loss::hinge}) {
    if (name == to_string(loss)) return loss;
  }
  internal::refuse("there is no loss '{}'; choose squared, huber, logistic or hinge", name);
}

namespace internal::loss {

void validate_labels(const SampleLoss& loss, ConstVectorView labels) {
  if (loss.kind == Loss::huber && !(loss.threshold > 0 && std::isfinite(loss.threshold))) {
    refuse("the Huber threshold is {}; it must be a positive number", loss.threshold);
  }
  for (Index i = 0; i < labels.size(); ++i) {
    if (!std::isfinite(labels[i])) refuse("labels[{}] is {}; it must be finite", i, labels[i]);
    if (classifies(loss.kind) && std::abs(labels[i]) != 1) {
      refuse("labels[{}] is {}; the {} loss takes 1 or -1", i, labels[i], to_string(loss.kind));
    }
  }
}

}  // namespace internal::loss
}  // namespace saddle
