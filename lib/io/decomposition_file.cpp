// The .dec files of GCG, which list the rows of each block by name.
#include <algorithm>

#include "io/formats.hpp"
#include "io/name_table.hpp"
#include "saddle/structure.hpp"

namespace saddle {
namespace internal {
namespace {

class DecReader {
 public:
  DecReader(TextInput& input, const std::vector<std::string>& names)
      : input_(input), labels_(names.size(), unlisted) {
    for (const std::string& name : names) rows_.insert(name);
  }

  [[nodiscard]] std::vector<int> read() {
    while (const auto word = next_word()) {
      if (!read_keyword(to_upper(*word))) read_row(*word);
    }
    if (blocks_ == 0) input_.fail("the file has no NBLOCKS");
    std::ranges::replace(labels_, unlisted, linking);
    return std::move(labels_);
  }

 private:
  static constexpr int unlisted = -2;

  // A backslash starts a comment.
  std::optional<std::string_view> next_word() {
    for (;; rest_ = input_.line()) {
      const std::string_view word = take_word(rest_);
      if (!word.empty() && word.front() != '\\') return word;
      if (!input_.next_line()) return std::nullopt;
    }
  }

  int count(std::int64_t low, std::int64_t high, std::string_view what) {
    const auto word = next_word();
    if (!word) input_.fail("the file ends before {}", what);
    return static_cast<int>(input_.integer(*word, low, high, what));
  }

  bool read_keyword(const std::string& word) {
    if (word == "NBLOCKS") {
      blocks_ = count(1, std::ssize(labels_), "the number of blocks");
    } else if (word == "BLOCK" || word == "BLOCKCONSS" || word == "BLOCKCONS") {
      if (blocks_ == 0) input_.fail("NBLOCKS must come before the first block");
      // GCG counts from 1, and other writers from 0.
      current_ = count(0, blocks_, "the block's number");
    } else if (word == "MASTERCONSS" || word == "MASTERCONS") {
      current_ = linking;
    } else if (word == "BLOCKVARS" || word == "MASTERVARS" || word == "LINKINGVARS") {
      current_ = unlisted;
      lists_variables_ = true;
      return true;
    } else if (word == "CONSDEFAULTMASTER") {
      count(0, 1, "its value");
    } else if (word == "PRESOLVED") {
      if (count(0, 1, "its value") == 1)
        input_.fail("these are the blocks of a presolved problem; write those of the original");
    } else {
      return false;
    }
    lists_variables_ = false;
    return true;
  }

  void read_row(std::string_view name) {
    if (lists_variables_) return;  // the rows imply their blocks
    if (current_ == unlisted)
      input_.fail("expected NBLOCKS, BLOCK or MASTERCONSS, but found {}", quote(name));
    const int row = rows_.find(name);
    if (row == NameTable::absent) input_.fail("the problem has no row {}", quote(name));
    if (labels_[row] != unlisted) input_.fail("the row {} is listed twice", quote(name));
    labels_[row] = current_;
  }

  TextInput& input_;
  std::string_view rest_;  // of the line
  NameTable rows_;
  std::vector<int> labels_;
  int blocks_ = 0;
  int current_ = unlisted;
  bool lists_variables_ = false;
};

}  // namespace

DecompositionOptions read_decomposition(TextInput& input, const Names& names) {
  if (names.rows.empty())
    fail_file(input.name(), "it lists rows by name, and the problem's have none");
  return {.row_blocks = DecReader(input, names.rows).read()};
}

}  // namespace internal

DecompositionOptions read_decomposition(const std::filesystem::path& path,
                                        const QuadraticProgram& problem) {
  internal::TextInput input(path);
  return internal::read_decomposition(input, problem.names);
}

}  // namespace saddle
