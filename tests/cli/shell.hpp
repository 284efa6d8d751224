#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <string>

#include "support/files.hpp"

namespace saddle::testing {

struct Outcome {
  int code = 0;
  std::string out;
  std::string err;
};

/// Runs shell commands from the project's root, in which $saddle is the program and $T a new
/// folder.
struct Shell {
  TemporaryFolder folder;

  Outcome operator()(const std::string& command) const {
    const TemporaryFolder streams;
    const std::string script = "saddle='" SADDLE_PROGRAM "'; T='" + folder / "." + "'; (" +
                               command + ") </dev/null >'" + streams / "out" + "' 2>'" +
                               streams / "err" + "'";
    const int status = std::system(script.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents(streams / "out"),
            contents(streams / "err")};
  }
};

[[nodiscard]] inline bool has(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

}  // namespace saddle::testing
