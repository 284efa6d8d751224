#include "autodiff/tape.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "linalg/lists.hpp"

namespace saddle::internal::autodiff {
namespace {

constexpr int cached_numbers = 4096;

using Kernel = void (*)(double*, const double*, const double*, int);

template <Op op>
void along_lanes(double* target, const double* a, const double* b, int count) {
#pragma omp simd
  for (int i = 0; i < count; ++i) target[i] = apply(op, a[i], b[i]);
}

constexpr auto lane_kernels = []<int... op>(std::integer_sequence<int, op...>) {
  return std::array<Kernel, sizeof...(op)>{along_lanes<Op{op}>...};
}(std::make_integer_sequence<int, static_cast<int>(Op::output)>());

// The last node that reads each, or −1 if no output needs it.
std::vector<int> last_uses(const Graph& graph, std::span<const Derivative> outputs) {
  std::vector<int> last(graph.size(), -1);
  for (const Derivative& output : outputs) last[output.node] = output.node;
  for (int node = graph.size() - 1; node >= 0; --node) {
    if (last[node] < 0 || is_leaf(graph[node].op)) continue;
    for (const int operand : {graph[node].a, graph[node].b}) {
      last[operand] = std::max(last[operand], node);
    }
  }
  return last;
}

}  // namespace

Tape::Tape(const Graph& graph, std::span<const Derivative> outputs) {
  Lists<int> outputs_of;
  outputs_of.build(graph.size(), [&](const auto& add) {
    for (int k = 0; k < std::ssize(outputs); ++k) add(outputs[k].node, k);
  });
  const std::vector<int> last = last_uses(graph, outputs);
  std::vector<int> register_of(graph.size()), idle;
  for (int node = 0; node < graph.size(); ++node) {
    if (last[node] < 0) continue;
    auto [op, a, b] = graph[node];
    if (const auto value = graph.constant_of(node)) {
      a = static_cast<int>(constants_.size());
      constants_.push_back(*value);
    } else if (!is_leaf(op)) {
      if (last[a] == node) idle.push_back(register_of[a]);
      if (last[b] == node && b != a) idle.push_back(register_of[b]);
      a = register_of[a];
      b = register_of[b];
    }
    if (idle.empty()) idle.push_back(registers_++);
    const int target = register_of[node] = idle.back();
    if (last[node] > node) idle.pop_back();
    code_.push_back({op, target, a, b});
    for (const int k : outputs_of[node]) code_.push_back({Op::output, k, target, target});
  }
  lanes_ = std::clamp(cached_numbers / std::max(registers_, 1), 4, most_lanes);
}

void Tape::run(const Instances& instances, int first, int count, const double* x,
               const double* weights, double* scratch, double* out) const {
  const auto in_register = [&](int index) { return scratch + std::ptrdiff_t{index} * count; };
  const auto of_item = [&](int item) { return std::ptrdiff_t{item} * instances.count + first; };
  for (const auto [op, target, a, b] : code_) {
    switch (op) {
      case Op::constant:
        std::fill_n(in_register(target), count, constants_[a]);
        break;
      case Op::parameter:
        std::copy_n(&instances.parameters[of_item(a)], count, in_register(target));
        break;
      case Op::variable:
        for (int i = 0; i < count; ++i)
          in_register(target)[i] = x[instances.variables[of_item(a) + i]];
        break;
      case Op::output:
        for (int i = 0; i < count; ++i) {
          const double product = weights[i] * in_register(a)[i];
          out[of_item(target) + i] = weights[i] == 0 ? 0 : product;
        }
        break;
      default:
        lane_kernels[static_cast<int>(op)](in_register(target), in_register(a), in_register(b),
                                           count);
    }
  }
}

}  // namespace saddle::internal::autodiff
