// The reader and the writer of each format.
#pragma once

#include <functional>

#include "io/output_file.hpp"
#include "io/text_input.hpp"
#include "saddle/io.hpp"

namespace saddle::internal {

/// Finds the format, unless the options name it, and reads the problem.
[[nodiscard]] ProblemFile read_problem(TextInput& input, const ReadOptions& options);
[[nodiscard]] SolutionFile read_solution(TextInput& input, const ProblemFile& file);
[[nodiscard]] DecompositionOptions read_decomposition(TextInput& input, const Names& names);

// These leave the format and the warnings to `read_problem`.
[[nodiscard]] ProblemFile read_mps(TextInput& input, const ReadOptions& options);
[[nodiscard]] ProblemFile read_lp(TextInput& input, const ReadOptions& options);
[[nodiscard]] ProblemFile read_cbf(TextInput& input, const ReadOptions& options);
[[nodiscard]] ProblemFile read_sdpa(TextInput& input, const ReadOptions& options);

// These take a problem that has been checked, with every part present and P full, and then put
// into the form that the format holds; see rewriting.hpp.
void write_mps(OutputFile& file, const ConeProgram& problem);
void write_lp(OutputFile& file, const ConeProgram& problem);
void write_cbf(OutputFile& file, const ConeProgram& problem);
void write_sdpa(OutputFile& file, const ConeProgram& problem);

/// The file beside `path` with this extension in place of its own, gzipped or not, if there is one.
[[nodiscard]] std::optional<std::filesystem::path> companion_file(std::filesystem::path path,
                                                                  std::string_view extension);

/// MIN, Maximize, maximise, minimum and so on.
[[nodiscard]] std::optional<Sense> parse_sense(std::string_view word);

/// Refuses a variable that is not continuous, unless the relaxation was asked for. `kind` is
/// "integer" or the like.
void require_relaxation(const TextInput& input, const ReadOptions& options,
                        std::string_view variable, std::string_view kind);

/// A cut for a solver of integer problems is no part of the relaxation.
void warn_of_cut(TextInput& input);

/// The first reading, or the second if that fails. If both do, the one that came further knows why.
[[nodiscard]] ProblemFile either_reading(TextInput& input,
                                         const std::function<ProblemFile()>& first,
                                         const std::function<ProblemFile()>& second);

/// A QuadraticProgram if there is no cone and no quadratic constraint.
[[nodiscard]] ProblemFile narrowest_file(ConeProgram&& problem,
                                         std::shared_ptr<const FileTerms> terms);

}  // namespace saddle::internal
