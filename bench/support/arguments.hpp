// The command line of a benchmark.
#pragma once

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "saddle/error.hpp"
#include "saddle/options.hpp"

namespace saddle::bench {

/// The arguments that Google Benchmark leaves. Flags are written --name or --name=value.
class Arguments {
 public:
  /// Unless told otherwise, the results also go to a JSON file beside the program.
  Arguments(int argc, char** argv) {
    std::string output = fmt::format("--benchmark_out={}.json", argv[0]);
    std::vector<char*> all = {argv[0], output.data()};
    all.insert(all.end(), argv + 1, argv + argc);
    int count = static_cast<int>(all.size());
    benchmark::Initialize(&count, all.data());
    rest_.assign(all.begin() + 1, all.begin() + count);
  }

  std::optional<std::string> take(const std::string& flag) {
    const auto found = std::ranges::find_if(
        rest_, [&](const std::string& word) { return (word + "=").starts_with(flag + "="); });
    if (found == rest_.end()) return {};
    std::string value = found->substr(std::min(flag.size() + 1, found->size()));
    rest_.erase(found);
    return value;
  }

  double take_number(const std::string& flag, double otherwise) {
    const std::optional<std::string> text = take(flag);
    if (!text) return otherwise;
    char* end = nullptr;
    const double value = std::strtod(text->c_str(), &end);
    if (text->empty() || *end != '\0' || !(value >= 0 && value < infinity)) {
      throw InputError("write " + flag + "=N, where N is a number and not negative");
    }
    return value;
  }

  /// --method, --tol and --time-limit.
  Options take_options() {
    Options options{.method = parse_method(take("--method").value_or("automatic")),
                    .time_limit = take_number("--time-limit", 600)};
    if (const double tol = take_number("--tol", 0); tol > 0)
      options.abs_tol = options.rel_tol = tol;
    return options;
  }

  /// The one count that --threads gives, or else 1, 2, 4, … and the number of cores.
  std::vector<int> take_thread_counts() {
    if (const double only = take_number("--threads", 0); only > 0) return {static_cast<int>(only)};
    const int cores = static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
    std::vector<int> counts;
    for (int count = 1; count < cores; count *= 2) counts.push_back(count);
    counts.push_back(cores);
    return counts;
  }

  [[nodiscard]] const std::vector<std::string>& rest() const { return rest_; }

 private:
  std::vector<std::string> rest_;
};

/// The whole of a main(): calls run(arguments), and turns bad input into a message.
inline int run_program(int argc, char** argv, int (*run)(Arguments)) {
  try {
    return run({argc, argv});
  } catch (const Error& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
}

}  // namespace saddle::bench
