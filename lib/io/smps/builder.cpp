// Writing out the nodes of a scenario tree.
#include <cmath>
#include <utility>

#include "io/smps/extensive_form.hpp"

namespace saddle::internal::smps {

// Keeps a copy of the core, gives it each node's numbers in turn, and appends the node's lines.
class ExtensiveForm::Builder {
 public:
  explicit Builder(const ExtensiveForm& form)
      : form_(form),
        core_(form.core_),
        now_(core_.problem),
        rows_(core_.problem.A),
        position_(core_.variable_stage.size()),
        first_variable_(form.tree_.size()),
        path_(core_.stages()) {
    for (int stage = 0; stage < core_.stages(); ++stage) {
      for (int k = 0; const int j : form.variables_[stage]) position_[j] = k++;
    }
    // An outcome may have entries that the core lacks.
    for (const Outcome& outcome : form.random_.outcomes) {
      for (const Replacement& one : outcome.replacements) {
        if (one.target == Replacement::Target::entry) rows_.coeffRef(one.row, one.column) += 0;
      }
    }
    rows_.makeCompressed();
  }

  /// Its ancestors have been added.
  void add(int node) {
    const Tree& tree = form_.tree_;
    const int stage = tree.nodes[node].stage;
    first_variable_[node] = static_cast<int>(q_.size());
    for (int k = node; k != none; k = tree.nodes[k].parent) path_[tree.nodes[k].stage] = k;
    // A block may fix numbers of later stages. A scenario inherits from its parent alone.
    const int first = form_.random_.elements.empty() ? stage : 0;
    for (int earlier = first; earlier <= stage; ++earlier) {
      for (const int outcome : tree.outcomes[path_[earlier]]) apply(outcome, stage);
    }
    for (const int j : form_.variables_[stage]) add_variable(j, tree.nodes[node].probability);
    for (const int i : form_.rows_[stage]) add_row(i);
    for (; !replaced_.empty(); replaced_.pop_back())
      *replaced_.back().first = replaced_.back().second;
  }

  void finish(QuadraticProgram& problem) const {
    const auto vector = [](const std::vector<double>& values) {
      return Eigen::Map<const Vector>(values.data(), std::ssize(values));
    };
    const Index n = std::ssize(q_);
    problem.P.resize(n, n);
    problem.P.setFromTriplets(curvature_.begin(), curvature_.end());
    problem.A = Eigen::Map<const RowMatrix>(std::ssize(l_), n, std::ssize(values_), starts_.data(),
                                            columns_.data(), values_.data());
    problem.q = vector(q_);
    problem.l = vector(l_);
    problem.u = vector(u_);
    problem.lb = vector(lb_);
    problem.ub = vector(ub_);
    problem.sense = now_.sense;
  }

 private:
  using RowMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

  void apply(int outcome, int stage) {
    const std::vector<Outcome>& outcomes = form_.random_.outcomes;
    lineage_.clear();
    for (int k = outcome; k != none; k = outcomes[k].base) lineage_.push_back(k);
    for (; !lineage_.empty(); lineage_.pop_back()) {
      for (const Replacement& one : outcomes[lineage_.back()].replacements) {
        if (one.stage == stage) apply(one);
      }
    }
  }

  void apply(const Replacement& one) {
    using enum Replacement::Target;
    const auto [target, i, j, stage, value] = one;
    if (target == entry) replace(rows_.coeffRef(i, j), value);
    if (target == cost) replace(now_.q[j], value);
    if (target == lower_bound || target == both_bounds) replace(now_.lb[j], value);
    if (target == upper_bound || target == both_bounds) replace(now_.ub[j], value);
    if (target != right_hand_side) return;
    // A range moves with its right-hand side.
    const double side = core_.right_hand_sides[i];
    const auto moved = [&](double bound) {
      return std::isinf(bound) ? bound : one.value + (bound - side);
    };
    replace(now_.l[i], moved(core_.problem.l[i]));
    replace(now_.u[i], moved(core_.problem.u[i]));
  }

  void replace(double& number, double value) {
    replaced_.emplace_back(&number, std::exchange(number, value));
  }

  // The copy of a variable of the core that the current node sees.
  [[nodiscard]] int copy_of(int j) const {
    return first_variable_[path_[core_.variable_stage[j]]] + position_[j];
  }

  void add_variable(int j, double probability) {
    q_.push_back(probability * now_.q[j]);
    lb_.push_back(now_.lb[j]);
    ub_.push_back(now_.ub[j]);
    if (now_.P.nonZeros() == 0) return;
    for (SparseMatrix::InnerIterator it(now_.P, j); it; ++it) {
      const int lead = core_.variable_stage[j] - core_.variable_stage[it.index()];
      if (lead >= 0)
        curvature_.emplace_back(copy_of(it.index()), copy_of(j), probability * it.value());
      if (lead > 0)
        curvature_.emplace_back(copy_of(j), copy_of(it.index()), probability * it.value());
    }
  }

  void add_row(int i) {
    l_.push_back(now_.l[i]);
    u_.push_back(now_.u[i]);
    for (RowMatrix::InnerIterator it(rows_, i); it; ++it) {
      if (it.value() == 0) continue;
      columns_.push_back(copy_of(it.index()));
      values_.push_back(it.value());
    }
    starts_.push_back(static_cast<int>(values_.size()));
  }

  const ExtensiveForm& form_;
  const Core& core_;
  QuadraticProgram now_;  // with the current node's numbers; its A is in `rows_`
  RowMatrix rows_;
  std::vector<std::pair<double*, double>> replaced_;
  std::vector<int> lineage_;
  std::vector<int> position_;        // of each variable of the core, within its stage
  std::vector<int> first_variable_;  // of each node
  std::vector<int> path_;            // the current node's ancestor at each stage

  std::vector<double> q_, lb_, ub_, l_, u_, values_;
  std::vector<int> starts_{0}, columns_;
  std::vector<Eigen::Triplet<double>> curvature_;
};

structure::Share ExtensiveForm::build(const std::vector<bool>& wanted) const {
  structure::Share share;
  Builder builder(*this);
  for (int node = 0, variable = 0, row = 0; node < tree_.size(); ++node) {
    const auto variables = static_cast<int>(variables_[tree_.nodes[node].stage].size());
    const auto rows = static_cast<int>(rows_[tree_.nodes[node].stage].size());
    if (wanted[node]) {
      builder.add(node);
      for (int k = 0; k < variables; ++k) share.variables.push_back(variable + k);
      for (int k = 0; k < rows; ++k) share.rows.push_back(row + k);
    }
    variable += variables;
    row += rows;
    if (block_of_[node] != linking) continue;
    share.linking_variables = variable;
    share.linking_rows = row;
  }
  builder.finish(share.problem);
  return share;
}

}  // namespace saddle::internal::smps
