// The matrix of a problem in blocks, as a PNG file with a palette.
#include <zlib.h>

#include <algorithm>
#include <new>
#include <numeric>

#include "core/error.hpp"
#include "io/output_file.hpp"
#include "saddle/structure.hpp"

namespace saddle {
namespace internal::picture {
namespace {

constexpr Index longest_side = 1024;  // pixels
constexpr Index shortest_side = 256;

// A thin linking part is drawn this much of a side wide, so that it shows.
constexpr double least_linking_share = 0.02;

// Of two that fall on one pixel, the later shows.
enum Color : char { blank, block_area, linking_area, block_entry, linking_entry };
constexpr std::string_view palette =
    "\xff\xff\xff"
    "\xdc\xe8\xf5"
    "\xfb\xe6\xd4"
    "\x1f\x4e\x8c"
    "\xc8\x4b\x0f";

struct Span {
  Index begin = 0;
  Index end = 0;
};

// The pixels of each line along one side, and of each block; the linking lines are the last block.
struct Axis {
  Axis(const std::vector<int>& labels, int count, Index pixels)
      : lines(labels.size()), blocks(count + 1) {
    std::vector<int> order(labels.size());
    std::iota(order.begin(), order.end(), 0);
    const auto block_of = [&](int line) { return labels[line] == linking ? count : labels[line]; };
    std::ranges::stable_sort(order, {}, block_of);

    const Index size = std::ssize(labels), links = std::ranges::count(labels, linking);
    const auto least = static_cast<Index>(least_linking_share * static_cast<double>(pixels));
    const Index edge =
        links == 0 ? pixels : std::max<Index>(pixels - std::max(least, pixels * links / size), 0);
    const auto start = [&](Index k) {
      const Index past = k - (size - links);
      return past < 0 ? edge * k / (size - links)
                      : edge + (pixels - edge) * past / std::max<Index>(links, 1);
    };
    for (Index k = 0; k < size; ++k) {
      const Span line = lines[order[k]] = {start(k), std::max(start(k + 1), start(k) + 1)};
      Span& block = blocks[block_of(order[k])];
      block = {block.end == 0 ? line.begin : block.begin, line.end};
    }
  }

  std::vector<Span> lines;
  std::vector<Span> blocks;
};

std::string big_endian(std::uint64_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16),
          static_cast<char>(value >> 8), static_cast<char>(value)};
}

const Bytef* bytes_of(const std::string& text) {
  return reinterpret_cast<const Bytef*>(text.data());
}

void write_chunk(OutputFile& file, std::string_view type, std::string_view data) {
  const std::string body = std::string(type).append(data);
  file.write(big_endian(data.size()) + body + big_endian(crc32_z(0, bytes_of(body), body.size())));
}

class Canvas {
 public:
  Canvas(Index width, Index height)
      : width_(width), height_(height), rows_((width + 1) * height, blank) {}

  void paint(Span rows, Span columns, Color color) {
    for (Index y = rows.begin; y < rows.end; ++y) {
      for (Index x = columns.begin; x < columns.end; ++x) {
        char& pixel = rows_[y * (width_ + 1) + 1 + x];
        pixel = std::max<char>(pixel, color);
      }
    }
  }

  void write(OutputFile& file) const {
    uLongf size = compressBound(rows_.size());
    std::string packed(size, 0);
    if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, bytes_of(rows_), rows_.size()) !=
        Z_OK) {
      throw std::bad_alloc();
    }
    packed.resize(size);
    const std::string eight_bit_palette{8, 3, 0, 0, 0};
    file.write("\x89PNG\r\n\x1a\n");
    write_chunk(file, "IHDR", big_endian(width_) + big_endian(height_) + eight_bit_palette);
    write_chunk(file, "PLTE", palette);
    write_chunk(file, "IDAT", packed);
    write_chunk(file, "IEND", "");
  }

 private:
  Index width_;
  Index height_;
  std::string rows_;  // each starts with a zero, for no filter
};

void check_structure(const SparseMatrix& A, const Structure& structure) {
  const auto fits = [&](const std::vector<int>& labels, Index count) {
    const auto is_label = [&](int label) { return label >= linking && label < structure.blocks; };
    return (A.size() == 0 || std::ssize(labels) == count) && std::ranges::all_of(labels, is_label);
  };
  if (structure.blocks < 0 || !fits(structure.variable_blocks, A.cols()) ||
      !fits(structure.row_blocks, A.rows())) {
    refuse("the structure is not that of this problem; take it from find_structure");
  }
}

}  // namespace
}  // namespace internal::picture

void write_picture(const std::filesystem::path& path, const QuadraticProgram& problem,
                   const Structure& structure) {
  using namespace internal::picture;
  const SparseMatrix& A = problem.A;
  check_structure(A, structure);
  const Index longest = std::max({A.rows(), A.cols(), Index{1}});
  const Index width = std::max(shortest_side, longest_side * A.cols() / longest);
  const Index height = std::max(shortest_side, longest_side * A.rows() / longest);
  const Axis across(structure.variable_blocks, structure.blocks, width);
  const Axis down(structure.row_blocks, structure.blocks, height);

  Canvas canvas(width, height);
  for (int b = 0; b < structure.blocks; ++b)
    canvas.paint(down.blocks[b], across.blocks[b], block_area);
  canvas.paint(down.blocks.back(), {0, width}, linking_area);
  canvas.paint({0, height}, across.blocks.back(), linking_area);
  for (int j = 0; j < A.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(A, j); it; ++it) {
      const bool links =
          structure.variable_blocks[j] == linking || structure.row_blocks[it.index()] == linking;
      canvas.paint(down.lines[it.index()], across.lines[j], links ? linking_entry : block_entry);
    }
  }
  internal::OutputFile file(path);
  canvas.write(file);
  file.commit();
}

}  // namespace saddle
