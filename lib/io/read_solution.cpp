// Solution files, back in the problem's terms.
#include <algorithm>

#include "core/names.hpp"
#include "io/file_terms.hpp"
#include "io/formats.hpp"
#include "io/json_input.hpp"
#include "saddle/model.hpp"

namespace saddle {
namespace internal {
namespace {

/// The length of each part of a problem's Point.
struct PointSizes {
  Index x = 0, y = 0, w = 0, v = 0;
};

PointSizes point_sizes(const QuadraticProgram& p) {
  return {std::max({p.q.size(), p.P.cols(), p.A.cols(), p.lb.size(), p.ub.size()}), p.A.rows()};
}

PointSizes point_sizes(const ConeProgram& p) {
  return {std::max({p.q.size(), p.P.cols(), p.A.cols(), p.G.cols(), p.lb.size(), p.ub.size()}),
          p.A.rows(), std::max(p.G.rows(), p.h.size()), std::ssize(p.quadratic_constraints)};
}

PointSizes point_sizes(const ProblemFile& file) {
  if (file.model) return {file.model->variable_count(), file.model->constraint_count()};
  return std::visit([](const auto& p) { return point_sizes(p); }, file.problem);
}

class SolutionReader {
 public:
  SolutionReader(TextInput& input, const ProblemFile& file)
      : input_(input),
        file_(file),
        json_(read_json_object(input, "solution")),
        sizes_(point_sizes(file)) {}

  SolutionFile read() {
    if (!json_.contains("x") && !json_.contains("y") && !json_.contains("Y") &&
        !json_.contains("X")) {
      input_.fail("there is no \"x\" and no \"y\", so this is not a solution file");
    }
    if (has("status")) solution_.status = status();
    if (has("objective")) {
      if (!json_.at("objective").is_number()) input_.fail("\"objective\" must be a number");
      solution_.objective = json_.at("objective").get<double>();
    }
    if (file_.terms) {
      solution_.x = variables(*file_.terms, "");
      solution_.feasible_x = variables(*file_.terms, "feasible_");
      read_multipliers(*file_.terms);
    } else {
      static_cast<Point&>(solution_) = {vector("x", sizes_.x), vector("y", sizes_.y),
                                        vector("z", sizes_.x), vector("w", sizes_.w),
                                        vector("v", sizes_.v)};
      solution_.feasible_x = vector("feasible_x", sizes_.x);
      if (has("basis"))
        solution_.basis = {statuses("columns", sizes_.x), statuses("rows", sizes_.y)};
    }
    return solution_;
  }

 private:
  /// Null and an empty list count as omitted.
  [[nodiscard]] bool has(const std::string& key) const {
    return json_.contains(key) && !json_.at(key).empty();
  }

  [[nodiscard]] Vector vector(const std::string& key, Index size) const {
    return has(key) ? json_vector(json_.at(key), size, key, input_) : Vector();
  }

  [[nodiscard]] Status status() const {
    const auto* word = json_.at("status").get_ptr<const std::string*>();
    if (word == nullptr) input_.fail("\"status\" must be a string");
    for (int k = 0; k <= static_cast<int>(Status::out_of_memory); ++k) {
      if (equal_ignoring_case(to_string(Status{k}), *word)) return Status{k};
    }
    input_.fail("there is no status {}", quote(*word));
  }

  [[nodiscard]] std::vector<BasisStatus> statuses(const std::string& key, Index size) const {
    const nlohmann::json& basis = json_.at("basis");
    if (!basis.contains(key) || !basis.at(key).is_array() || std::ssize(basis.at(key)) != size) {
      input_.fail("\"basis\" must have \"{}\", a list of {} words", key, size);
    }
    std::vector<BasisStatus> list;
    for (const nlohmann::json& entry : basis.at(key)) {
      const auto* word = entry.get_ptr<const std::string*>();
      const auto* found =
          word ? std::ranges::find(basis_status_names, *word) : basis_status_names.end();
      if (found == basis_status_names.end()) {
        input_.fail("entry {} of the basis's \"{}\" must be basic, lower, upper or zero",
                    list.size(), key);
      }
      list.push_back(static_cast<BasisStatus>(found - basis_status_names.begin()));
    }
    return list;
  }

  void read_blocks(const std::string& key, const std::vector<MatrixBlock>& blocks,
                   Vector& part) const {
    if (!has(key)) return;
    const nlohmann::json& list = json_.at(key);
    if (!list.is_array() || list.size() != blocks.size()) {
      input_.fail("\"{}\" must be a list of {} blocks", key, blocks.size());
    }
    for (std::size_t k = 0; k < blocks.size(); ++k) {
      const auto [start, order, diagonal] = blocks[k];
      const Vector flat = json_vector(list[k], diagonal ? order : order * order,
                                      fmt::format("{}[{}]", key, k), input_);
      if (diagonal) {
        part.segment(start, order) = flat;
      } else {
        const Eigen::Map<const Matrix> full(flat.data(), order, order);
        part.segment(start, blocks[k].size()) = pack_symmetric((full + full.transpose()) / 2);
      }
    }
  }

  void read_picked(const std::string& key, const std::vector<Index>& indices, Vector& part) const {
    if (has(key)) part(indices) = vector(key, std::ssize(indices));
  }

  [[nodiscard]] Vector variables(const FileTerms& terms, const std::string& prefix) const {
    if (!has(prefix + "x") && !has(prefix + "X")) return {};
    Vector x = Vector::Zero(sizes_.x);
    if (has(prefix + "x")) x.head(terms.variables) = vector(prefix + "x", terms.variables);
    read_blocks(prefix + "X", terms.matrix_variables, x);
    read_picked(prefix + "auxiliary_x", terms.auxiliary_x, x);
    return x;
  }

  void read_multipliers(const FileTerms& terms) {
    if (!has("y") && !has("Y") && !has("z") && !has("s") && !has("S") && terms.rows > 0) return;
    solution_.y = Vector::Zero(sizes_.y);
    solution_.z = has("z") ? vector("z", sizes_.x) : Vector::Zero(sizes_.x);
    solution_.w = Vector::Zero(sizes_.w);
    solution_.v = Vector::Zero(sizes_.v);
    read_blocks("Y", terms.matrix_constraint_duals, solution_.w);
    if (has("y")) add_scalar_multipliers(terms, vector("y", terms.rows), 0);
    if (file_.format != FileFormat::cbf)
      return read_picked("auxiliary_w", terms.auxiliary_w, solution_.w);

    // The multipliers of the variables' cones follow from the others, so a file may omit them.
    const Vector implied =
        std::visit([&](const auto& p) { return reduced_costs(p); }, file_.problem);
    add_scalar_multipliers(
        terms, has("s") ? vector("s", terms.variables) : Vector(implied.head(terms.variables)),
        terms.rows);
    for (std::size_t k = 0; k < terms.matrix_variables.size(); ++k) {
      const MatrixBlock& block = terms.matrix_variables[k];
      solution_.w.segment(terms.matrix_variable_duals[k].start, block.size()) =
          implied.segment(block.start, block.size());
    }
    read_blocks("S", terms.matrix_variable_duals, solution_.w);
    read_picked("auxiliary_w", terms.auxiliary_w, solution_.w);
  }

  void add_scalar_multipliers(const FileTerms& terms, const Vector& values, Index first) {
    for (const auto& [entry, part, index, weight] : terms.from_file) {
      if (entry >= first && entry < first + values.size()) {
        (solution_.*part)[index] += weight * values[entry - first];
      }
    }
  }

  template <class Problem>
  [[nodiscard]] Vector reduced_costs(const Problem& problem) const {
    const double sign = problem.sense == Sense::maximize ? -1 : 1;
    Vector costs = (solution_.status == Status::infeasible ? 0 : sign) * problem.q;
    costs += problem.A.transpose() * solution_.y;
    if constexpr (requires { problem.G; }) costs -= problem.G.transpose() * solution_.w;
    return costs;
  }

  TextInput& input_;
  const ProblemFile& file_;
  nlohmann::json json_;
  PointSizes sizes_;
  SolutionFile solution_;
};

}  // namespace

SolutionFile read_solution(TextInput& input, const ProblemFile& file) {
  return SolutionReader(input, file).read();
}

}  // namespace internal

SolutionFile read_solution(const std::filesystem::path& path, const ProblemFile& file) {
  internal::TextInput input(path);
  return internal::read_solution(input, file);
}

}  // namespace saddle
