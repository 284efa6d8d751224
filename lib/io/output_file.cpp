#include "io/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "io/file_error.hpp"
#include "io/gzip.hpp"

namespace saddle::internal {
namespace {

// Large enough that a system call, or a gzip member's fresh start, costs nothing.
constexpr std::size_t pending_limit = 1 << 22;

bool is_standard_output(const std::filesystem::path& path) {
  struct stat file {};
  struct stat output {};
  return path == "-" || (::stat(path.c_str(), &file) == 0 && ::fstat(STDOUT_FILENO, &output) == 0 &&
                         file.st_dev == output.st_dev && file.st_ino == output.st_ino);
}

/// Whether renaming another file over this one would be wrong.
bool is_written_directly(const std::filesystem::path& path) {
  std::error_code absent;
  return is_standard_output(path) || std::filesystem::is_other(path, absent);
}

}  // namespace

OutputFile::OutputFile(const std::filesystem::path& path)
    : name_(path == "-" ? "standard output" : path.string()),
      target_(path),
      compressed_(equal_ignoring_case(path.extension().string(), ".gz")) {
  if (is_standard_output(path)) {
    std::fflush(stdout);
    descriptor_ = ::dup(STDOUT_FILENO);
  } else if (is_written_directly(path)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    open_temporary();
  }
  if (descriptor_ < 0) fail();
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void OutputFile::open_temporary() {
  struct stat old {};
  const bool replaces = ::stat(target_.c_str(), &old) == 0;
  if (!target_.has_filename() || (replaces && S_ISDIR(old.st_mode))) {
    fail_file(name_, "cannot be written: give the name of a file, not of a folder");
  }
  if (replaces) {
    if (::access(target_.c_str(), W_OK) != 0) fail();
    std::error_code unresolved;  // a symbolic link stays one
    const std::filesystem::path resolved = std::filesystem::canonical(target_, unresolved);
    if (!unresolved) target_ = resolved;
  }
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ = target_.parent_path() / fmt::format(".saddle-{}-{}.part", ::getpid(), attempt);
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) fail();
  }
  if (replaces) ::fchmod(descriptor_, old.st_mode & 0777);
}

void OutputFile::write(std::string_view text) {
  pending_ += text;
  flush_if_full();
}

void OutputFile::flush_if_full() {
  if (pending_.size() >= pending_limit) flush();
}

void OutputFile::flush() {
  if (compressed_) pending_ = gzipped(pending_);
  for (std::string_view rest = pending_; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) rest.remove_prefix(written);
  }
  pending_.clear();
}

void OutputFile::commit() {
  flush();
  // Some file systems report a full disk only here; others cannot synchronize at all.
  if (!temporary_.empty() && ::fsync(descriptor_) != 0 && errno != EINVAL) fail();
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
  if (!temporary_.empty() && ::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void OutputFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  fail_file(name_, "cannot be written: {}", cause);
}

void require_writable(const std::filesystem::path& path) {
  if (is_written_directly(path)) return;  // opening a pipe twice would end its reader's input
  const OutputFile trial(path);
}

}  // namespace saddle::internal
