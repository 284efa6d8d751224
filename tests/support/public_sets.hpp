// The public problem sets, where SADDLE_DATA names their folder; data/README.md lists them.
#pragma once

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>

namespace saddle::testing {

/// Empty without the data.
inline std::filesystem::path public_sets() {
  const char* folder = std::getenv("SADDLE_DATA");
  return folder == nullptr ? "" : folder;
}

}  // namespace saddle::testing

/// Such cases are a CTest test of their own, which shows as skipped without the data.
#define PUBLIC_SET_CASE(name)                           \
  TEST_CASE((name)*doctest::test_suite("public sets") * \
            doctest::skip(saddle::testing::public_sets().empty()))
