// The one way out for every file that Saddle writes.
#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <iterator>
#include <string>
#include <string_view>

namespace saddle::internal {

/// A file that appears whole, at `commit`, or not at all: until then the text goes to a temporary
/// file beside it. A name that ends in ".gz" is gzipped. A device, a pipe and "-" (standard output)
/// are written directly. Every failure, a full disk included, is a FileError.
///
/// fmt's "{}" writes a double with the fewest digits that read back exactly, in any locale.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view text);

  template <class... Args>
  void print(fmt::format_string<Args...> format, Args&&... args) {
    fmt::format_to(std::back_inserter(pending_), format, std::forward<Args>(args)...);
    flush_if_full();
  }

  void commit();

 private:
  void open_temporary();
  void flush_if_full();
  void flush();
  [[noreturn]] void fail() const;

  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;  ///< empty if the target is written directly
  int descriptor_ = -1;
  bool compressed_ = false;
  std::string pending_;
};

/// Throws now what writing to this path would throw later, so that no long solve is lost to it.
void require_writable(const std::filesystem::path& path);

}  // namespace saddle::internal
