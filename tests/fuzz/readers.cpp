// What each fuzzer does with its input. A FileError is the one way in which that may fail.
#include <sys/mman.h>
#include <unistd.h>

#include <stdexcept>

#include "io/dataset/readers.hpp"
#include "io/formats.hpp"
#include "io/nl/reader.hpp"
#include "io/recognition.hpp"
#include "io/smps/extensive_form.hpp"
#include "saddle/svm.hpp"
#include "smooth/evaluator.hpp"

namespace saddle::fuzz {
namespace {

/// A path whose file is in memory, and goes when this does.
class MemoryFile {
 public:
  MemoryFile() = default;
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { ::close(descriptor_); }

  [[nodiscard]] std::string path() const { return fmt::format("/proc/self/fd/{}", descriptor_); }
  [[nodiscard]] bool write(const std::string& bytes) const {
    return ::write(descriptor_, bytes.data(), bytes.size()) == std::ssize(bytes);
  }

 private:
  int descriptor_ = ::memfd_create("fuzz", 0);
};

ProblemFile parsed(const std::string& bytes, FileFormat format) {
  internal::TextInput input("input", bytes);
  return internal::read_problem(input, {.format = format, .relax = true});
}

/// Whatever is written must read back, with all its variables.
template <class Problem>
void write_and_reread(const Problem& problem, FileFormat format) {
  static const std::filesystem::path path =
      std::filesystem::temp_directory_path() / fmt::format("saddle-fuzz-{}", ::getpid());
  try {
    write_problem(path, problem, format);
  } catch (const InputError&) {
    return;
  }
  try {
    const Index variables =
        std::visit([](const auto& p) { return p.q.size(); }, read_problem(path).problem);
    if (variables < problem.q.size()) throw std::logic_error("variables were lost");
  } catch (const FileError& error) {
    // Rewriting may double a coefficient, and so overflow near the largest double.
    if (std::string_view(error.what()).find("is infinite") == std::string_view::npos) {
      throw std::logic_error(error.what());
    }
  }
  std::filesystem::remove(path);
}

void read_problem_as(FileFormat format, const std::string& bytes) {
  constexpr Index largest_rewritten = 1000;  // larger ones would only slow the search
  constexpr std::array targets{FileFormat::mps, FileFormat::lp, FileFormat::cbf, FileFormat::sdpa};
  std::visit(
      [&]<class Problem>(const Problem& problem) {
        Index size = problem.q.size() + problem.l.size();
        if constexpr (std::is_same_v<Problem, ConeProgram>) size += problem.h.size();
        if (size <= largest_rewritten)
          write_and_reread(problem, targets[bytes.size() % targets.size()]);
      },
      parsed(bytes, format).problem);
}

}  // namespace

void read_any(const std::string& bytes) { read_problem_as(FileFormat::automatic, bytes); }
void read_mps(const std::string& bytes) { read_problem_as(FileFormat::mps, bytes); }
void read_lp(const std::string& bytes) { read_problem_as(FileFormat::lp, bytes); }
void read_cbf(const std::string& bytes) { read_problem_as(FileFormat::cbf, bytes); }
void read_sdpa(const std::string& bytes) { read_problem_as(FileFormat::sdpa, bytes); }

// A model that is read must also be differentiated.
void read_nl(const std::string& bytes) {
  constexpr Index largest_differentiated = 200;
  internal::TextInput input("input", bytes, internal::is_binary_nl);
  const Model model = internal::read_nl_file(input, {.relax = true}).model;
  if (model.variable_count() == 0 ||
      model.variable_count() + model.constraint_count() > largest_differentiated)
    return;
  try {
    internal::Evaluator(model.program(1)).require_finite(model.start());
  } catch (const InputError&) {  // a function may be undefined at the start
  }
}

/// The core, time and stoch files, with a form feed between them.
void read_smps(const std::string& bytes) {
  constexpr double memory = 1e7;
  const std::size_t first = bytes.find('\f'), last = bytes.rfind('\f');
  if (first == last) return;
  internal::TextInput core("core", bytes.substr(0, first));
  internal::TextInput time("time", bytes.substr(first + 1, last - first - 1));
  internal::TextInput stoch("stoch", bytes.substr(last + 1));
  const ReadOptions options{.relax = true, .scenarios = bytes.size() % 2 == 0 ? 0 : 5};
  const internal::smps::ExtensiveForm form(core, time, stoch, options, memory, 2);
  static_cast<void>(form.file());
  static_cast<void>(form.share(1));
}

void read_dec(const std::string& bytes) {
  internal::TextInput input("input", bytes);
  static_cast<void>(internal::read_decomposition(input, {.rows = {"a", "b", "c", "d"}}));
}

void read_basis(const std::string& bytes) {
  static const ProblemFile lp =
      parsed("min\n x + y + z\nst\n a: x - y >= 1\n b: y + z <= 4\nend", FileFormat::lp);
  const MemoryFile file;
  if (!file.write(bytes)) return;
  static_cast<void>(saddle::read_basis(file.path(), std::get<QuadraticProgram>(lp.problem)));
}

void read_solution(const std::string& bytes) {
  static const std::array files{
      parsed("min\n x + y\nst\n x - y >= 1\nend", FileFormat::lp),
      parsed("min\n x + y\nst\n [ x^2 ] <= 1\nend", FileFormat::lp),
      parsed("2\n1\n2\n1 1\n1 1 1 1 1\n2 1 2 2 1\n", FileFormat::sdpa),
      parsed("VER\n3\nOBJSENSE\nMIN\nPSDVAR\n1\n1\nVAR\n2 1\nQ 2\nPSDCON\n1\n2\nCON\n3 1\nEXP* 3\n"
             "ACOORD\n1\n0 0 1\nHCOORD\n0\n",
             FileFormat::cbf)};
  internal::TextInput input("input", bytes);
  static_cast<void>(internal::read_solution(input, files[bytes.size() % files.size()]));
}

void read_dataset(const std::string& bytes) {
  internal::TextInput input("input", bytes);
  static_cast<void>(internal::dataset::read(input, {}));
}

void read_model(const std::string& bytes) {
  const MemoryFile file;
  if (file.write(bytes)) static_cast<void>(saddle::read_model(file.path()));
}

}  // namespace saddle::fuzz
