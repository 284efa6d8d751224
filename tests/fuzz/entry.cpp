#include <cstdint>
#include <string>

#include "saddle/error.hpp"

namespace saddle::fuzz {
void SADDLE_FUZZED_READER(const std::string& bytes);
}

// A reader may refuse its input with a FileError. Anything else that it throws is a fault.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    saddle::fuzz::SADDLE_FUZZED_READER({data, data + size});
  } catch (const saddle::FileError&) {
  }
  return 0;
}
