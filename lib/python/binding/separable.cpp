#include "python/binding/separable.hpp"

namespace saddle::python {
namespace {

bool is_separable_class(py::handle value, const char* name) {
  return py::isinstance(value, name_in("saddle.separable", name));
}

void read_block(py::handle block, ConsensusBlock& target) {
  read(block.attr("variables"), "variables", target.variables);
}

void read_block(py::handle block, SharingBlock& target) { read(block.attr("A"), "A", target.A); }

template <class Problem>
Problem with_blocks(py::handle problem, const char* block_class) {
  Problem p;
  const py::object blocks = problem.attr("blocks");
  if (!py::isinstance<py::iterable>(blocks)) refuse_value("blocks", blocks, "a list");
  for (const py::handle block : blocks) {
    if (!is_separable_class(block, block_class))
      refuse_value("each block", block, std::string("a ") + block_class);
    read_function(block.attr("f"), "f", p.blocks.emplace_back().f);
    read_block(block, p.blocks.back());
  }
  read_function(problem.attr("g"), "g", p.g);
  read(problem.attr("size"), "size", p.size);
  return p;
}

SplitProblem to_split_problem(py::handle problem) {
  SplitProblem p;
  read_function(problem.attr("f"), "f", p.f);
  read_function(problem.attr("g"), "g", p.g);
  read(problem.attr("A"), "A", p.A);
  read(problem.attr("B"), "B", p.B);
  read(problem.attr("c"), "c", p.c);
  read(problem.attr("size"), "size", p.size);
  return p;
}

}  // namespace

void read_function(py::handle value, std::string_view name, Function& function) {
  if (value.is_none()) return;
  if (!py::isinstance<Function>(value)) {
    refuse_value(name, value, "one of saddle.functions, or a saddle.Function(prox, value)");
  }
  function = value.cast<const Function&>();
}

std::optional<SeparableProblem> to_separable(py::handle problem) {
  if (is_separable_class(problem, "SplitProblem")) return to_split_problem(problem);
  if (is_separable_class(problem, "ConsensusProblem"))
    return with_blocks<ConsensusProblem>(problem, "ConsensusBlock");
  if (is_separable_class(problem, "SharingProblem"))
    return with_blocks<SharingProblem>(problem, "SharingBlock");
  return std::nullopt;
}

}  // namespace saddle::python
