// Choosing a file's reader, and what the readers share.
#include <algorithm>
#include <array>
#include <new>

#include "io/formats.hpp"
#include "io/nl/reader.hpp"
#include "io/recognition.hpp"
#include "io/smps/extensive_form.hpp"

namespace saddle {
namespace internal {
namespace {

ProblemFile read_as(FileFormat format, TextInput& input, const ReadOptions& options) {
  switch (format) {
    case FileFormat::lp:
      return read_lp(input, options);
    case FileFormat::cbf:
      return read_cbf(input, options);
    case FileFormat::sdpa:
      return read_sdpa(input, options);
    case FileFormat::nl:
      return read_nl(input, options);
    default:
      return read_mps(input, options);
  }
}

}  // namespace

std::optional<std::filesystem::path> companion_file(std::filesystem::path path,
                                                    std::string_view extension) {
  if (to_upper(path.extension().string()) == ".GZ") path.replace_extension();
  for (const std::string& ending : {std::string(extension), to_upper(extension)}) {
    for (const char* compression : {"", ".gz", ".GZ"}) {
      auto beside = std::filesystem::path(path).replace_extension(ending + compression);
      std::error_code unreadable;
      if (std::filesystem::is_regular_file(beside, unreadable)) return beside;
    }
  }
  return std::nullopt;
}

std::optional<Sense> parse_sense(std::string_view word) {
  constexpr auto endings = std::to_array<std::string_view>({"", "IMIZE", "IMISE", "IMUM"});
  if (word.size() < 3 || word.size() > 8) return std::nullopt;
  const std::string upper = to_upper(word);
  if (std::ranges::count(endings, upper.substr(3)) == 0) return std::nullopt;
  if (upper.starts_with("MIN")) return Sense::minimize;
  if (upper.starts_with("MAX")) return Sense::maximize;
  return std::nullopt;
}

void require_relaxation(const TextInput& input, const ReadOptions& options,
                        std::string_view variable, std::string_view kind) {
  if (options.relax) return;
  input.fail(
      "the variable {} is {}, and Saddle solves continuous problems; to solve the relaxation, "
      "pass --relax (ReadOptions::relax)",
      quote(variable), kind);
}

void warn_of_cut(TextInput& input) {
  input.warn("this user cut was left out, since it only guides a search for integer points");
}

ProblemFile either_reading(TextInput& input, const std::function<ProblemFile()>& first,
                           const std::function<ProblemFile()>& second) {
  std::exception_ptr failure;
  try {
    return first();
  } catch (const FileError&) {
    failure = std::current_exception();
  }
  const std::int64_t reach = input.line_number();
  input.rewind();
  try {
    return second();
  } catch (const FileError&) {
    if (input.line_number() > reach) throw;
  }
  std::rethrow_exception(failure);
}

ProblemFile narrowest_file(ConeProgram&& problem, std::shared_ptr<const FileTerms> terms) {
  ProblemFile file{.terms = std::move(terms)};
  if (!problem.cones.empty() || !problem.quadratic_constraints.empty()) {
    file.problem = std::move(problem);
    return file;
  }
  auto& narrow = file.problem.emplace<QuadraticProgram>();
  narrow.P.swap(problem.P);
  narrow.q.swap(problem.q);
  narrow.r = problem.r;
  narrow.A.swap(problem.A);
  narrow.l.swap(problem.l);
  narrow.u.swap(problem.u);
  narrow.lb.swap(problem.lb);
  narrow.ub.swap(problem.ub);
  narrow.sense = problem.sense;
  narrow.names = std::move(problem.names);
  return file;
}

ProblemFile read_problem(TextInput& input, const ReadOptions& options) try {
  const FileFormat format =
      options.format == FileFormat::automatic ? format_of_content(input) : options.format;
  input.rewind();
  ProblemFile file = read_as(format, input, options);
  file.format = format;
  file.warnings = input.warnings();
  return file;
} catch (const std::bad_alloc&) {
  fail_file(input.name(), "there is not enough memory to read it");
}

}  // namespace internal

std::string_view to_string(FileFormat format) {
  constexpr auto names =
      std::to_array<std::string_view>({"automatic", "mps", "lp", "cbf", "sdpa", "nl", "smps"});
  const auto position = static_cast<std::size_t>(format);
  return position < names.size() ? names[position] : "unknown";
}

ProblemFile read_problem(const std::filesystem::path& path, const ReadOptions& options) {
  if (internal::is_smps(path, options)) {
    try {
      return internal::smps::open(path, options).file();
    } catch (const std::bad_alloc&) {
      internal::fail_file(path.string(), "there is not enough memory for its extensive form");
    }
  }
  if (options.scenarios != 0) {
    internal::fail_file(path.string(),
                        "scenarios can be drawn only from an SMPS problem; name its .cor file");
  }
  internal::TextInput input(path, internal::is_binary_nl);
  return internal::read_problem(input, options);
}

}  // namespace saddle
