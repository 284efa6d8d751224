#include <fmt/core.h>

#include <memory>

#include "cli/commands/commands.hpp"
#include "models/families/families.hpp"
#include "saddle/io.hpp"

namespace saddle::cli {
namespace {

struct GenerateArguments {
  std::string family;
  std::string output;
  Index size = 1000;
  std::uint64_t seed = 1;
};

int run_generate(const GenerateArguments& arguments) {
  const auto& [family, output, size, seed] = arguments;
  write_problem(output, internal::families::generate(family, size, seed),
                output == "-" ? FileFormat::mps : FileFormat::automatic);
  return exit_success;
}

}  // namespace

void add_generate_command(Program& program) {
  const auto arguments = std::make_shared<GenerateArguments>();
  CLI::App& command = program.add_command("generate", "Write a problem of a seeded family",
                                          [arguments] { return run_generate(*arguments); });
  command.add_option("FAMILY", arguments->family, "One of those below")->required();
  command.add_option("OUT", arguments->output, "The file; its extension gives the format")
      ->required();
  command.add_option("--size", arguments->size, "About how many variables (1000)");
  command.add_option("--seed", arguments->seed, "The same seed gives the same problem (1)");

  std::string footer = "Families:";
  for (const auto& family : internal::families::all()) {
    footer += fmt::format("\n  {:11}{}", family.name, family.description);
  }
  command.footer(footer);
}

}  // namespace saddle::cli
