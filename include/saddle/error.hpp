// Malformed input throws one of these. How a solve ended is a Status, never an exception.
#pragma once

#include <stdexcept>

namespace saddle {

/// The base of everything that Saddle throws. The message names the cause and the cure.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A problem, an option or an argument is malformed. The message names the entry.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A file cannot be read, understood or written. The message names the file and the line.
class FileError : public Error {
 public:
  using Error::Error;
};

}  // namespace saddle
