// Sparse SDPA: minimize cᵀx such that Σ xᵢFᵢ − F₀ is positive semidefinite.
#include <algorithm>
#include <cstdlib>

#include "io/formats.hpp"
#include "io/matrix_blocks.hpp"
#include "io/sdpa/promise.hpp"
#include "io/word_stream.hpp"

namespace saddle::internal {
namespace sdpa {
namespace {

/// The block sizes and the costs may each run over several lines.
void continue_list(WordStream& words, Index done, std::string_view what) {
  if (done == 0 || !words.has_word()) words.require_line(what);
}

/// A list may be followed by a remark, as in "2 3 = bLOCKsTRUCT", but not by another number.
void end_list(WordStream& words, const TextInput& input, Index count, std::string_view what) {
  if (parse_number(words.word())) input.fail("there are more than the {} {} declared", count, what);
}

std::vector<MatrixBlock> read_blocks(WordStream& words, TextInput& input) {
  words.require_line("the number of blocks");
  const int count = words.count("blocks");
  std::vector<MatrixBlock> blocks;
  for (int k = 0; k < count; ++k) {
    continue_list(words, k, "the block sizes");
    const std::int64_t size = input.integer(words.word(), -INT64_MAX, INT64_MAX, "a block size");
    if (size == 0) input.fail("block {} has size 0", k + 1);
    append_block(blocks, static_cast<double>(std::abs(size)), size < 0 || size == 1, input);
  }
  end_list(words, input, count, "block sizes");
  return blocks;
}

Vector read_costs(WordStream& words, const TextInput& input, Index count) {
  Vector costs(count);
  for (Index j = 0; j < count; ++j) {
    continue_list(words, j, "the costs");
    costs[j] = words.number();
  }
  end_list(words, input, count, "costs");
  return costs;
}

/// The packed F₀, F₁, … as the columns of a matrix.
FileEntries read_entries(WordStream& words, const TextInput& input, Index variables,
                         const std::vector<MatrixBlock>& blocks) {
  FileEntries entries;
  while (words.next_line()) {
    const int matrix = words.integer(0, variables, "the matrix number");
    const MatrixBlock& block = blocks[words.integer(1, std::ssize(blocks), "the block number") - 1];
    const int i = words.integer(1, block.order, "the row");
    const int j = words.integer(1, block.order, "the column");
    if (block.diagonal && i != j)
      input.fail("({}, {}) is off the diagonal of a diagonal block", i, j);
    const auto [index, value] = packed_entry(block, i - 1, j - 1, words.number());
    words.end_record();
    entries.push_back({index, matrix, value, input.line_number()});
  }
  return entries;
}

/// SCIP-SDP adds sections in comments: *INTEGER or *RANK1, and then a line "*k" for each.
void require_continuous(TextInput& input, const ReadOptions& options) {
  for (std::string section; input.next_line();) {
    const std::string_view line = trimmed(input.line());
    const std::string_view word = line.starts_with('*') ? trimmed(line.substr(1)) : "";
    if (!parse_integer(word)) {
      section = to_upper(word);
    } else if (section == "INTEGER" || section == "INTEGER*") {
      require_relaxation(input, options, word, "integer");
    } else if (section == "RANK1") {
      require_relaxation(input, options, fmt::format("block {}", word), "of rank one");
    }
  }
  input.rewind();
}

/// The format has no end mark, so these are the signs that a file was cut.
void require_complete(TextInput& input, const FileEntries& entries, Index variables) {
  if (const std::optional<Promise> promise = promise_of(input.text())) {
    const std::string_view last_word = input.text().substr(input.text().find_last_of(" \t\n") + 1);
    if (std::ssize(entries) < promise->entries ||
        (!last_word.empty() && parse_number(last_word) != promise->last_value)) {
      input.fail(
          "the file does not end as its first line says: it is cut short, or was edited and "
          "should lose that line");
    }
  }
  std::vector<bool> seen(variables + 1);
  for (const FileEntry& entry : entries) seen[entry.column] = true;
  if (variables > 0 && !seen.back()) {
    input.fail("matrix {0} has no entry: the file is cut short, or needs the line '{0} 1 1 1 0'",
               variables);
  }
  if (const auto missing = std::find(seen.begin() + 1, seen.end(), false); missing != seen.end()) {
    input.warn("matrix {} has no entry, and was read as zero", missing - seen.begin());
  }
  input.warn_if_unterminated();
}

}  // namespace
}  // namespace sdpa

ProblemFile read_sdpa(TextInput& input, const ReadOptions& options) {
  sdpa::require_continuous(input, options);
  WordStream words(input, "\"*#", "{}(),=");
  words.require_line("the number of variables");
  const Index n = words.count("variables");
  auto terms = std::make_shared<FileTerms>();
  terms->variables = n;
  const auto& blocks = terms->matrix_constraint_duals = sdpa::read_blocks(words, input);

  ConeProgram problem{.q = sdpa::read_costs(words, input, n)};
  const FileEntries entries = sdpa::read_entries(words, input, n, blocks);
  sdpa::require_complete(input, entries, n);
  const SparseMatrix matrices =
      assembled_without_repeats(entries, total_size(blocks), n + 1, input);
  problem.G = matrices.rightCols(n);
  problem.h = -matrices.col(0);
  for (const MatrixBlock& block : blocks) {
    problem.cones.push_back(block.diagonal ? Cone::nonnegative(block.order)
                                           : Cone::semidefinite(block.order));
  }
  return {.problem = std::move(problem), .terms = std::move(terms)};
}

}  // namespace saddle::internal
