#include "io/dataset/readers.hpp"

#include <new>

#include "core/error.hpp"

namespace saddle {
namespace internal::dataset {
namespace {

/// A LIBSVM line shows itself by an index:value pair among its first two words, and a table by a
/// delimiter. Lines with neither, such as a label alone or a title, decide nothing.
bool is_libsvm(TextInput& input) {
  input.rewind();
  bool several_words = false;
  while (input.next_line()) {
    std::string_view line = trimmed(input.line().substr(0, input.line().find('#')));
    const bool delimited = line.find_first_of(",;\t|") != std::string_view::npos;
    for (int count = 0; count < 2; ++count) {
      const std::string_view word = take_word(line);
      const std::string_view index = word.substr(0, word.find(':'));
      if (index.size() < word.size() && (index == "qid" || parse_integer(index))) return true;
      several_words = several_words || (count == 1 && !word.empty());
    }
    if (delimited) return false;
  }
  return !several_words;
}

}  // namespace

Dataset read(TextInput& input, const DatasetOptions& options, const Filter& keep) try {
  if (options.first_index.value_or(0) != 0 && options.first_index != 1) {
    refuse("first_index is {}; it must be 0 or 1", *options.first_index);
  }
  const bool libsvm = is_libsvm(input);
  input.rewind();
  Dataset data = libsvm ? read_libsvm(input, options, keep) : read_csv(input, options, keep);
  input.warn_if_unterminated();
  data.warnings = input.warnings();
  return data;
} catch (const std::bad_alloc&) {
  fail_file(input.name(), "there is not enough memory to read it");
}

}  // namespace internal::dataset

Dataset read_dataset(const std::filesystem::path& path, const DatasetOptions& options) {
  internal::TextInput input(path);
  return internal::dataset::read(input, options);
}

}  // namespace saddle
