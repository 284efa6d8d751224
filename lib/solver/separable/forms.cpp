#include "solver/separable/forms.hpp"

#include <array>
#include <climits>

#include "core/error.hpp"
#include "core/validation.hpp"
#include "saddle/functions.hpp"

namespace saddle::internal {
namespace {

using Kind = SeparableForm::Kind;

bool is_identity_by_default(const SparseMatrix& A) { return A.rows() == 0 && A.cols() == 0; }

// Builds M a column at a time.
class ColumnStack {
 public:
  ColumnStack(SparseMatrix& M, Index rows, Index columns, Index entries) : M_(M) {
    if (std::max({rows, columns, entries}) > INT_MAX) {
      refuse("the blocks have {} variables and {} coupling entries; one process takes at most {}",
             columns, entries, INT_MAX);
    }
    M.resize(rows, columns);
    M.reserve(entries);
  }
  ColumnStack(const ColumnStack&) = delete;
  ColumnStack& operator=(const ColumnStack&) = delete;
  ~ColumnStack() { M_.finalize(); }

  void add_unit(Index row, double value = 1) {
    M_.startVec(next_);
    M_.insertBack(row, next_++) = value;
  }

  // An omitted A is `multiple` times the identity.
  void add(const SparseMatrix& A, double multiple, std::string_view name) {
    if (is_identity_by_default(A)) {
      for (Index row = 0; row < M_.rows(); ++row) add_unit(row, multiple);
      return;
    }
    const SparseMatrix checked = checked_matrix(A, M_.rows(), A.cols(), name);
    for (Index j = 0; j < checked.cols(); ++j, ++next_) {
      M_.startVec(next_);
      for (SparseMatrix::InnerIterator it(checked, j); it; ++it) {
        M_.insertBack(it.row(), next_) = it.value();
      }
    }
  }

 private:
  SparseMatrix& M_;
  Index next_ = 0;
};

// The size of g's space: the one declared, else g's own, else the largest that any block suggests.
Index shared_size(Index declared, const Function& g, Index suggested, Team& team) {
  const Index size = declared != 0 ? declared : g->size().value_or(0);
  std::array sizes{static_cast<double>(size), static_cast<double>(suggested),
                   static_cast<double>(-size)};
  team.max(sizes);
  if (sizes[0] != -sizes[2]) {
    refuse("the ranks disagree on the problem's size: {} and {}", -sizes[2], sizes[0]);
  }
  const auto agreed = static_cast<Index>(size != 0 ? sizes[0] : sizes[1]);
  if (agreed < 1) {
    refuse("the problem's size is {}, and no function or matrix gives one; set a positive `size`",
           declared);
  }
  return agreed;
}

// `name` is called only for the message, since a problem may have a million blocks.
template <class Name>
Block sized_block(const Function& f, Index size, const Name& name) {
  if (const Index own = f->size().value_or(size); own != size) {
    refuse("{} has {} variables, but the rest of the problem calls for {}", name(), own, size);
  }
  if (size < 1) refuse("{} has no variables; leave it out", name());
  return {f, size};
}

Block named_block(const Function& f, Index size, const char* name) {
  return sized_block(f, size, [=] { return name; });
}

Block numbered_block(const Function& f, Index size, std::size_t number) {
  return sized_block(f, size, [=] { return fmt::format("blocks[{}].f", number); });
}

Index columns_of(const SparseMatrix& A, Index rows) {
  return is_identity_by_default(A) ? rows : A.cols();
}

Index rows_suggested_by(const Function& f, const SparseMatrix& A) {
  return is_identity_by_default(A) ? f->size().value_or(0) : A.rows();
}

Index entries_of(const SparseMatrix& A, Index rows) {
  return is_identity_by_default(A) ? rows : A.nonZeros();
}

void count_blocks(SeparableForm& form) {
  form.blocks_in_team = static_cast<double>(form.blocks.count());
  form.team.sum({&form.blocks_in_team, 1});
  if (form.blocks_in_team == 0) refuse("the problem has no blocks");
}

void add_copies(const ConsensusProblem& problem, Index size, ColumnStack& stack) {
  std::vector<std::size_t> last_seen_by(size, problem.blocks.size());
  for (std::size_t i = 0; i < problem.blocks.size(); ++i) {
    const std::vector<Index>& variables = problem.blocks[i].variables;
    if (variables.empty()) stack.add({}, 1, {});
    for (const Index j : variables) {
      if (j < 0 || j >= size) {
        refuse("blocks[{}].variables holds {}, but x has the entries 0 to {}", i, j, size - 1);
      }
      if (std::exchange(last_seen_by[j], i) == i) {
        refuse("blocks[{}].variables holds {} twice", i, j);
      }
      stack.add_unit(j);
    }
  }
}

}  // namespace

std::unique_ptr<SeparableForm> separable_form(const ConsensusProblem& problem, Team& team) {
  Index suggested = 0;
  team.attempt([&] {
    for (const auto& [f, variables] : problem.blocks) {
      suggested = std::max(
          suggested, variables.empty() ? f->size().value_or(0) : std::ranges::max(variables) + 1);
    }
  });
  const Index size = shared_size(problem.size, problem.g, suggested, team);

  std::unique_ptr<SeparableForm> form;
  team.together([&] {
    std::vector<Block> blocks;
    blocks.reserve(problem.blocks.size() + 1);
    for (const auto& [f, variables] : problem.blocks) {
      blocks.push_back(
          numbered_block(f, variables.empty() ? size : std::ssize(variables), blocks.size()));
    }
    blocks.push_back(named_block(problem.g, size, "g"));
    form = std::make_unique<SeparableForm>(Kind::consensus, std::move(blocks), team);
    ColumnStack stack(form->M, size, form->blocks.own_size(), form->blocks.own_size());
    add_copies(problem, size, stack);
  });
  count_blocks(*form);
  return form;
}

std::unique_ptr<SeparableForm> separable_form(const SharingProblem& problem, Team& team) {
  Index suggested = 0;
  team.attempt([&] {
    for (const auto& [f, A] : problem.blocks) {
      suggested = std::max(suggested, rows_suggested_by(f, A));
    }
  });
  const Index size = shared_size(problem.size, problem.g, suggested, team);

  std::unique_ptr<SeparableForm> form;
  team.together([&] {
    std::vector<Block> blocks;
    blocks.reserve(problem.blocks.size() + 1);
    Index entries = 0;
    for (const auto& [f, A] : problem.blocks) {
      blocks.push_back(numbered_block(f, columns_of(A, size), blocks.size()));
      entries += entries_of(A, size);
    }
    blocks.push_back(named_block(problem.g, size, "g"));
    form = std::make_unique<SeparableForm>(Kind::sharing, std::move(blocks), team);
    ColumnStack stack(form->M, size, form->blocks.own_size(), entries);
    for (std::size_t i = 0; i < problem.blocks.size(); ++i) {
      stack.add(problem.blocks[i].A, 1, fmt::format("blocks[{}].A", i));
    }
  });
  count_blocks(*form);
  return form;
}

std::unique_ptr<SeparableForm> separable_form(const SplitProblem& problem, Team& team) {
  const auto& [f, g, A, B, c, declared] = problem;
  const Index size = shared_size(
      declared, {}, std::max({rows_suggested_by(f, A), rows_suggested_by(g, B), c.size()}), team);
  std::vector<Block> blocks;
  blocks.push_back(named_block(f, columns_of(A, size), "f"));
  blocks.push_back(named_block(g, columns_of(B, size), "g"));
  blocks.push_back({{}, size});
  auto form = std::make_unique<SeparableForm>(Kind::split, std::move(blocks), team);
  {
    ColumnStack stack(form->M, size, form->blocks.own_size(),
                      entries_of(A, size) + entries_of(B, size));
    stack.add(A, 1, "A");
    stack.add(B, -1, "B");
  }
  set_right_side(*form, c);
  count_blocks(*form);
  return form;
}

void set_right_side(SeparableForm& form, const Vector& c) {
  form.fixed_total = checked_vector(c, form.M.rows(), "c");
  form.blocks.g().f = functions::equal_to(*form.fixed_total);
}

}  // namespace saddle::internal
