// Telling a file's format from its name or its content.
#pragma once

#include <span>

#include "io/text_input.hpp"
#include "saddle/io.hpp"

namespace saddle::internal {

using Extensions = std::span<const std::string_view>;

// Of the three files of an SMPS problem.
inline constexpr std::string_view core_extensions[]{".cor", ".core", ".mps"};
inline constexpr std::string_view time_extensions[]{".tim", ".time"};
inline constexpr std::string_view stoch_extensions[]{".sto", ".stoch", ".stoc"};

// These ignore case, and a last ".gz".
[[nodiscard]] bool has_extension(const std::filesystem::path& path, Extensions extensions);
[[nodiscard]] std::optional<FileFormat> format_of_extension(const std::filesystem::path& path);

/// Whether `read_problem` takes this path for an SMPS problem.
[[nodiscard]] bool is_smps(const std::filesystem::path& path, const ReadOptions& options);

/// By the first two lines. `letter` is 'g' for text and 'b' for binary.
[[nodiscard]] bool is_nl(std::string_view bytes, char letter);
[[nodiscard]] inline bool is_binary_nl(std::string_view bytes) { return is_nl(bytes, 'b'); }

/// By the first line that is not a comment in any of the formats.
[[nodiscard]] FileFormat format_of_content(TextInput& input);

}  // namespace saddle::internal
