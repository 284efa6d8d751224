#pragma once

#include <dlfcn.h>

#include <string>

#include "saddle/error.hpp"

namespace saddle::bench {

/// A peer that is loaded at run time, so that the build does not need it. It stays loaded.
class SharedLibrary {
 public:
  explicit SharedLibrary(const std::string& path, int flags = 0)
      : handle_(dlopen(path.c_str(), RTLD_NOW | flags)) {
    if (handle_ == nullptr) throw Error(dlerror());
  }

  /// Calls a C function. The arguments must have the very types that it declares.
  template <class Returned = void, class... Arguments>
  Returned call(const char* name, Arguments... arguments) const {
    void* function = dlsym(handle_, name);
    if (function == nullptr) throw Error(dlerror());
    return reinterpret_cast<Returned (*)(Arguments...)>(function)(arguments...);
  }

 private:
  void* handle_;
};

}  // namespace saddle::bench
