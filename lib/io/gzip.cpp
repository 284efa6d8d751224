#include "io/gzip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>

#include "io/file_error.hpp"

namespace saddle::internal {
namespace {

constexpr int gzip_window_bits = MAX_WBITS + 16;  // zlib's code for the gzip wrapper
constexpr int default_memory_level = 8;
constexpr std::size_t gzip_chunk = 1 << 18;  // stays in the second-level cache

using StreamGuard = std::unique_ptr<z_stream, int (*)(z_stream*)>;

/// Feeds `input` through a stream until one member ends or nothing more can be done.
int pump(z_stream& stream, int (*step)(z_stream*, int), std::string_view& input,
         std::string& output) {
  std::string chunk(gzip_chunk, '\0');
  int state = Z_OK;
  while (state == Z_OK || (state == Z_BUF_ERROR && stream.avail_out == 0)) {
    const std::size_t offered = std::min(input.size(), gzip_chunk);
    stream.next_in = reinterpret_cast<const Bytef*>(input.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    state = step(&stream, offered == input.size() ? Z_FINISH : Z_NO_FLUSH);
    input.remove_prefix(offered - stream.avail_in);
    output.append(chunk, 0, chunk.size() - stream.avail_out);
  }
  if (state == Z_MEM_ERROR) throw std::bad_alloc();
  return state;
}

}  // namespace

std::string gunzipped(std::string_view bytes, std::string_view name) {
  z_stream stream{};
  if (inflateInit2(&stream, gzip_window_bits) != Z_OK) throw std::bad_alloc();
  const StreamGuard guard(&stream, inflateEnd);
  std::string text;
  while (bytes.find_first_not_of('\0') != std::string_view::npos) {  // archives pad with zeros
    const int state = pump(stream, inflate, bytes, text);
    if (state == Z_BUF_ERROR) fail_file(name, "the gzip data is cut short; fetch the file again");
    if (state != Z_STREAM_END) {
      fail_file(name, "the gzip data is damaged ({})", stream.msg ? stream.msg : zError(state));
    }
    inflateReset(&stream);
  }
  return text;
}

std::string gzipped(std::string_view text) {
  z_stream stream{};
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzip_window_bits,
                   default_memory_level, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  const StreamGuard guard(&stream, deflateEnd);
  std::string bytes;
  pump(stream, deflate, text, bytes);
  return bytes;
}

}  // namespace saddle::internal
