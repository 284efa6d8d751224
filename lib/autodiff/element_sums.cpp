#include "autodiff/element_sums.hpp"

#include <algorithm>

#include "linalg/passes.hpp"

namespace saddle::internal::autodiff {
namespace {

// Common subexpressions are sought among so many nodes of a shape and its derivatives.
constexpr int shared_shape_nodes = 1 << 14;

// Instructions, counted for each instance, that are worth a thread.
constexpr std::size_t batch_work = 20'000;

// From instance after instance to item after item.
template <class T>
void transpose(std::vector<T>& entries, std::size_t instances) {
  const std::vector<T> old = entries;
  const std::size_t items = old.size() / instances;
  for (std::size_t i = 0; i < instances; ++i) {
    for (std::size_t k = 0; k < items; ++k) entries[k * instances + i] = old[i * items + k];
  }
}

template <class T>
void append(std::vector<T>& to, const std::vector<T>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

}  // namespace

ElementSums::ElementSums(const Graph& graph, std::span<const Formula* const> formulas,
                         ShapeFinder& shapes) {
  std::unordered_map<std::string, int> group_of;
  std::string key;
  linear_.start = {0};
  for (int row = 0; row < std::ssize(formulas); ++row) {
    const Terms terms = terms_of(graph, *formulas[row]);
    constants_.push_back(terms.constant);
    append(linear_.items, terms.linear);
    linear_.start.push_back(std::ssize(linear_.items));
    for (const auto [node, coefficient] : terms.elements) {
      const Shape& shape = shapes.shape_of(node);
      const auto [entry, is_new] = group_of.try_emplace(key = shape.key(), groups_.size());
      if (is_new) compile(groups_.emplace_back(), shape);
      Group& group = groups_[entry->second];
      ++group.instances.count;
      append(group.instances.variables, shape.variables);
      append(group.instances.parameters, shape.parameters);
      group.rows.push_back(row);
      group.coefficients.push_back(coefficient);
    }
  }
  for (Group& group : groups_) {
    transpose(group.instances.variables, group.instances.count);
    transpose(group.instances.parameters, group.instances.count);
  }
  for (const int order : {0, 1, 2}) lay_out(order);
  elements_of_row_.build(formulas.size(), [&](const auto& add) {
    int place = 0;
    for (const Group& group : groups_) {
      for (const int row : group.rows) add(row, place++);
    }
  });
}

void ElementSums::compile(Group& group, const Shape& shape) {
  Graph graph(shared_shape_nodes);
  std::vector<int> made;
  made.reserve(shape.nodes.size());
  for (const auto [op, a, b] : shape.nodes) {
    made.push_back(is_leaf(op)     ? graph.leaf(op, a)
                   : is_binary(op) ? graph.make(op, made[a], made[b])
                                   : graph.make(op, made[a]));
  }
  auto [gradient, hessian] = differentiate(graph, made.back());
  has_hessian_ = has_hessian_ && hessian;
  group.outputs[0] = {{made.back()}};
  group.outputs[1] = std::move(gradient);
  if (hessian) group.outputs[2] = std::move(*hessian);
  for (const int order : {0, 1, 2}) {
    group.tapes[order] = Tape(graph, group.outputs[order]);
    scratch_size_ = std::max(scratch_size_, group.tapes[order].scratch_size());
  }
}

void ElementSums::lay_out(int order) {
  for (int g = 0; g < std::ssize(groups_); ++g) {
    Group& group = groups_[g];
    const Tape& tape = group.tapes[order];
    const int count = group.instances.count;
    group.offsets[order] = sizes_[order];
    if (tape.length() == 0) continue;
    sizes_[order] += std::ssize(group.outputs[order]) * count;
    work_[order] += tape.length() * count;
    const int size = tape.lanes() * static_cast<int>(1 + batch_work / tape.length() / tape.lanes());
    for (int first = 0; first < count; first += size) {
      batches_[order].push_back({g, first, std::min(first + size, count)});
    }
  }
}

Pattern ElementSums::jacobian_pattern() const {
  Pattern pattern;
  pattern.reserve(jacobian_size());
  for (const Group& group : groups_) {
    const auto& [count, variables, parameters] = group.instances;
    for (const Derivative& output : group.outputs[1]) {
      const int* columns = &variables[Index{output.first} * count];
      for (int i = 0; i < count; ++i) pattern.push_back({group.rows[i], columns[i]});
    }
  }
  for (Index row = 0; row < std::ssize(constants_); ++row) {
    for (const LinearTerm& term : linear_[row]) pattern.push_back({row, term.variable});
  }
  return pattern;
}

Pattern ElementSums::hessian_pattern() const {
  Pattern pattern;
  pattern.reserve(hessian_size());
  for (const Group& group : groups_) {
    const auto& [count, variables, parameters] = group.instances;
    for (const Derivative& output : group.outputs[2]) {
      for (Index i = 0; i < count; ++i) {
        const auto [row, column] = std::minmax(variables[Index{output.first} * count + i],
                                               variables[Index{output.second} * count + i]);
        pattern.push_back({row, column});
      }
    }
  }
  return pattern;
}

void ElementSums::run(int order, const double* x, const double* row_weights, Workspace& work,
                      double* out) const {
  const int threads = work_[order] > 2 * batch_work ? work.threads : 1;
  work.registers.resize(std::max(work.registers.size(), scratch_size_ * threads));
  share_out(threads, std::ssize(batches_[order]), [&](Index b, int thread) {
    const auto [g, begin, end] = batches_[order][b];
    const Group& group = groups_[g];
    const Tape& tape = group.tapes[order];
    std::array<double, Tape::most_lanes> weights;
    for (int first = begin; first < end; first += tape.lanes()) {
      const int count = std::min(tape.lanes(), end - first);
      std::copy_n(&group.coefficients[first], count, weights.begin());
      for (int i = 0; i < count && row_weights != nullptr; ++i) {
        weights[i] *= row_weights[group.rows[first + i]];
      }
      tape.run(group.instances, first, count, x, weights.data(),
               &work.registers[scratch_size_ * thread], out + group.offsets[order]);
    }
  });
}

void ElementSums::values(const double* x, Workspace& work, double* out) const {
  work.element_values.resize(sizes_[0]);
  run(0, x, nullptr, work, work.element_values.data());
  pass::each(work.threads, std::ssize(constants_), [&](Index row) {
    double sum = constants_[row];
    for (const auto [j, coefficient] : linear_[row]) sum += coefficient * x[j];
    for (const int place : elements_of_row_[row]) sum += work.element_values[place];
    out[row] = sum;
  });
}

void ElementSums::jacobian(const double* x, Workspace& work, double* out) const {
  run(1, x, nullptr, work, out);
  std::ranges::transform(linear_.items, out + sizes_[1], &LinearTerm::coefficient);
}

void ElementSums::hessian(const double* x, const double* weights, Workspace& work,
                          double* out) const {
  run(2, x, weights, work, out);
}

}  // namespace saddle::internal::autodiff
