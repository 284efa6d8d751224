#include "cli/mpi/dataset_share.hpp"

#include <fstream>
#include <optional>
#include <span>

#include "core/error.hpp"
#include "io/dataset/readers.hpp"

namespace saddle::cli {
namespace {

// Files are often sorted, and ADMM needs fewer iterations if each share resembles the whole.
constexpr std::int64_t pieces_of_a_rank = 16;

bool all_agree(const World& world, double value) {
  const double largest = world.max(value);
  return largest == -world.max(-value);
}

// The file's first line, which may be a header, and then the lines that start in this rank's
// pieces.
std::string own_lines(const std::string& path, const World& world) {
  std::ifstream file(path, std::ios::binary);
  const auto size = static_cast<std::int64_t>(std::filesystem::file_size(path));
  std::string text, skipped;
  std::getline(file, text);
  const std::int64_t first = std::ssize(text += '\n'), pieces = pieces_of_a_rank * world.size();
  const auto start_of = [&](std::int64_t piece) {
    const std::int64_t before = first + (size - first) * piece / pieces - 1;
    file.clear();
    std::getline(file.seekg(before), skipped);
    return std::min(before + std::ssize(skipped) + 1, size);
  };
  for (std::int64_t piece = world.rank(); piece < pieces && first < size; piece += world.size()) {
    const std::int64_t begin = start_of(piece), length = start_of(piece + 1) - begin;
    text.resize(text.size() + length);
    file.clear();
    if (!file.seekg(begin).read(text.data() + text.size() - length, length)) return {};
  }
  return text;
}

// Nothing unless each line is one sample, with a numeric label and no cause for a warning.
std::optional<Dataset> read_pieces(const FitArguments& arguments, const World& world) try {
  if (arguments.path == "-" || !std::filesystem::is_regular_file(arguments.path))
    return std::nullopt;
  std::string text = own_lines(arguments.path, world);
  const bool is_plain = !text.starts_with('\x1f') && text.find('\0') == std::string::npos;
  if (!is_plain) return std::nullopt;
  const auto lines = std::ranges::count(text, '\n');
  internal::TextInput input(arguments.path, std::move(text));
  Dataset own = internal::dataset::read(input, arguments.reading);
  const bool has_header = !own.feature_names.empty();
  if (own.X.rows() != lines - (has_header ? 1 : 0) || own.labels.size() != own.X.rows() ||
      !own.warnings.empty() || !own.class_names.empty()) {
    return std::nullopt;
  }
  if (has_header || world.rank() == 0) return own;
  own.X = SparseMatrix(own.X.bottomRows(lines - 1));
  own.labels = own.labels.tail(lines - 1).eval();
  return own;
} catch (const Error&) {
  return std::nullopt;  // only the whole file can give the fault's line
}

// Gives the pieces the columns and the labels of the whole file. False if they do not fit together.
bool join_pieces(Dataset& own, const World& world) {
  if (!all_agree(world, own.first_index) ||
      !all_agree(world, static_cast<double>(own.feature_names.size())))
    return false;
  own.X.conservativeResize(own.X.rows(),
                           static_cast<Index>(world.max(static_cast<double>(own.X.cols()))));
  own.X.makeCompressed();
  const Index before = internal::fit::samples_before(own.X.rows(), world);
  Vector labels =
      Vector::Zero(static_cast<Index>(world.max(static_cast<double>(before + own.X.rows()))));
  labels.segment(before, own.X.rows()) = own.labels;
  world.sum(labels);
  own.labels.swap(labels);
  return true;
}

// By rows, a rank keeps each sample i with i % size == rank.
Dataset read_whole(FitArguments& arguments, const World& world) {
  if (arguments.path == "-" && world.size() > 1) {
    internal::refuse("only one rank gets standard input; give a file that every rank can read");
  }
  internal::TextInput input(arguments.path);
  const auto read = [&](const internal::dataset::Filter& keep) {
    return internal::dataset::read(input, arguments.reading, keep);
  };
  Split& split = arguments.settings.split;
  if (split == Split::automatic) {
    const Dataset shape = read([](Index, Index) { return false; });
    split = internal::fit::chosen_split(arguments.settings, shape.X.rows(), shape.X.cols());
  }
  Dataset share = read([&](Index sample, Index feature) {
    return (split == Split::rows ? sample : feature) % world.size() == world.rank();
  });
  if (split != Split::rows) return share;
  for (int& row : std::span(share.X.innerIndexPtr(), share.X.nonZeros())) row /= world.size();
  const Index own = (share.X.rows() + world.size() - 1 - world.rank()) / world.size();
  share.X = SparseMatrix(Eigen::Map<const SparseMatrix>(
      own, share.X.cols(), share.X.nonZeros(), share.X.outerIndexPtr(), share.X.innerIndexPtr(),
      share.X.valuePtr()));
  const Vector labels = share.labels;
  for (Index rank = 0, next = 0; rank < world.size(); ++rank) {
    for (Index i = rank; i < labels.size(); i += world.size()) share.labels[next++] = labels[i];
  }
  return share;
}

}  // namespace

Dataset read_share(FitArguments& arguments, const World& world) {
  FitSettings& settings = arguments.settings;
  std::optional<Dataset> share;
  world.together([&] {
    if (settings.split != Split::columns) share = read_pieces(arguments, world);
  });
  std::error_code absent;
  const auto bytes = static_cast<double>(std::filesystem::file_size(arguments.path, absent));
  if (world.max(share ? 0 : 1) == 0 && all_agree(world, bytes) && join_pieces(*share, world)) {
    settings.split = internal::fit::chosen_split(settings, share->labels.size(), share->X.cols());
    if (settings.split == Split::rows) return std::move(*share);
  }
  share.reset();
  world.together([&] { share = read_whole(arguments, world); });
  // Each machine may have its own copy of the file.
  for (const double value : {static_cast<double>(share->labels.size()),
                             static_cast<double>(share->X.cols()), share->labels.sum()}) {
    if (!all_agree(world, value)) internal::refuse("the ranks have read different data");
  }
  return std::move(*share);
}

}  // namespace saddle::cli
