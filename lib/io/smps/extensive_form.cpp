#include "io/smps/extensive_form.hpp"

#include <algorithm>
#include <limits>

#include "core/machine.hpp"
#include "io/formats.hpp"
#include "io/recognition.hpp"
#include "structure/labels.hpp"

namespace saddle::internal::smps {
namespace {

// What an interior-point solve takes, as measured on two-stage problems.
constexpr double bytes_per_line = 600;
constexpr double bytes_per_entry = 100;

// A deeper cut makes more blocks, but a larger linking part.
constexpr int least_blocks = 4;

std::filesystem::path beside(const std::filesystem::path& path, Extensions extensions) {
  for (const std::string_view extension : extensions) {
    if (const auto found = companion_file(path, extension)) return *found;
  }
  fail_file(path.string(),
            "there is no {} file beside it, which an SMPS problem needs; --format mps reads a core "
            "file alone",
            extensions[0]);
}

Lists<int> by_stage(const std::vector<int>& stage_of, int stages) {
  Lists<int> lines;
  lines.build(stages, [&](const auto& add) {
    for (int k = 0; k < std::ssize(stage_of); ++k) add(stage_of[k], k);
  });
  return lines;
}

}  // namespace

ExtensiveForm open(const std::filesystem::path& path, const ReadOptions& options, int ranks) {
  const bool is_core =
      !has_extension(path, time_extensions) && !has_extension(path, stoch_extensions);
  TextInput core(is_core ? path : beside(path, core_extensions));
  TextInput time(beside(path, time_extensions));
  TextInput stoch(beside(path, stoch_extensions));
  // The estimate is rough, and a solve that swaps never ends.
  return {core, time, stoch, options, available_memory() / 2, ranks};
}

ExtensiveForm::ExtensiveForm(TextInput& core, TextInput& time, TextInput& stoch,
                             const ReadOptions& options, double memory, int ranks)
    : core_(read_core(core, options)), ranks_(ranks) {
  if (options.scenarios < 0 || options.scenarios > std::numeric_limits<int>::max()) {
    fail_file(stoch.name(), "{} scenarios cannot be drawn; ask for 1 to 2147483647",
              options.scenarios);
  }
  read_time(time, core_);
  random_ = read_stoch(stoch, core_);
  for (const TextInput* input : {&core, &time, &stoch}) {
    for (std::string& warning : input->warnings()) warnings_.push_back(std::move(warning));
  }
  variables_ = by_stage(core_.variable_stage, core_.stages());
  rows_ = by_stage(core_.row_stage, core_.stages());
  require_room(stoch, options.scenarios, memory);
  tree_ = tree_of(random_, core_.stages(), options.scenarios, options.seed);
  cut_into_blocks();
}

void ExtensiveForm::require_room(const TextInput& stoch, Index samples, double memory) const {
  const std::vector<double> widths = stage_widths(random_, core_.stages(), samples);
  double nodes = 0, variables = 0, rows = 0, entries = 0;
  for (const double width : widths) nodes += width;
  for (const int stage : core_.variable_stage) variables += widths[stage];
  for (const int stage : core_.row_stage) rows += widths[stage];
  const SparseMatrix& A = core_.problem.A;
  for (Index p = 0; p < A.nonZeros(); ++p) entries += widths[core_.row_stage[A.innerIndexPtr()[p]]];

  const double bytes =
      (bytes_per_line * (variables + rows + nodes) + bytes_per_entry * entries) / ranks_;
  const double largest_index = std::max(variables + rows + nodes, entries / ranks_);
  if (bytes <= memory && largest_index < std::numeric_limits<int>::max()) return;
  fail_file(
      stoch.name(),
      "its {:.7g} scenarios are too many: the extensive form would have {:.3g} variables, {:.3g} "
      "rows and {:.3g} nonzeros, and take about {:.3g} GB to solve. Draw a {}sample, with "
      "--scenarios N (ReadOptions::scenarios)",
      widths.back(), variables, rows, entries, bytes / 1e9, samples > 0 ? "smaller " : "");
}

void ExtensiveForm::cut_into_blocks() {
  std::vector<int> widths(core_.stages());
  for (const Tree::Node& node : tree_.nodes) ++widths[node.stage];
  // Chains that do not branch again gain nothing from a deeper cut.
  const int enough = std::min(std::max(least_blocks, ranks_), widths.back());
  const auto cut = std::ranges::lower_bound(widths, enough) - widths.begin();
  for (const auto& [parent, stage, probability] : tree_.nodes) {
    block_of_.push_back(stage < cut ? linking : stage == cut ? blocks_++ : block_of_[parent]);
  }
}

Stages ExtensiveForm::stages() const {
  return {core_.stages(), std::ranges::count(tree_.nodes, core_.stages() - 1, &Tree::Node::stage),
          std::ssize(variables_[0])};
}

Names ExtensiveForm::names() const {
  const Names& own = core_.problem.names;
  Names names{own.problem, own.objective};
  for (int node = 0; node < tree_.size(); ++node) {
    const int stage = tree_.nodes[node].stage;
    const std::string suffix = node == 0 ? "" : fmt::format("_{}", node);
    for (const int j : variables_[stage]) names.variables.push_back(own.variables[j] + suffix);
    for (const int i : rows_[stage]) names.rows.push_back(own.rows[i] + suffix);
  }
  return names;
}

ProblemFile ExtensiveForm::file() const {
  ProblemFile file{.problem = build(std::vector<bool>(tree_.size(), true)).problem,
                   .format = FileFormat::smps,
                   .warnings = warnings_,
                   .stages = stages()};
  auto& problem = std::get<QuadraticProgram>(file.problem);
  problem.r = core_.problem.r;
  problem.names = names();
  auto& [variable_blocks, row_blocks, bundles] = file.decomposition;
  for (int node = 0; node < tree_.size(); ++node) {
    const int stage = tree_.nodes[node].stage;
    variable_blocks.insert(variable_blocks.end(), variables_[stage].size(), block_of_[node]);
    row_blocks.insert(row_blocks.end(), rows_[stage].size(), block_of_[node]);
  }
  return file;
}

structure::Share ExtensiveForm::share(int rank) const {
  std::vector<Index> sizes(blocks_);
  for (int node = 0; node < tree_.size(); ++node) {
    const int stage = tree_.nodes[node].stage, block = block_of_[node];
    if (block != linking) sizes[block] += std::ssize(variables_[stage]) + std::ssize(rows_[stage]);
  }
  const std::vector<int> rank_of = structure::bundles_of(sizes, ranks_);
  std::vector<bool> wanted;
  wanted.reserve(block_of_.size());
  for (const int block : block_of_) wanted.push_back(block == linking || rank_of[block] == rank);
  structure::Share share = build(wanted);
  share.problem.r = rank == 0 ? core_.problem.r : 0;
  return share;
}

}  // namespace saddle::internal::smps
