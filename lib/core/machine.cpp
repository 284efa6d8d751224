#include "core/machine.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>

namespace saddle::internal {
namespace {

constexpr double no_limit = std::numeric_limits<double>::infinity();

// A container may see its own group at the mount point, so every folder up to that is tried.
double least_limit(const std::string& mount, std::string group, const char* file) {
  double least = no_limit;
  for (;; group.resize(group.rfind('/'))) {
    unsigned long long bytes = 0;
    if (std::ifstream(mount + group + '/' + file) >> bytes) least = std::min<double>(least, bytes);
    if (!group.starts_with('/')) return least;
  }
}

}  // namespace

double control_group_memory(const std::string& root) {
  double least = no_limit;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {  // hierarchy:controllers:path
    const std::size_t path = line.find(":/");
    if (path == std::string::npos) continue;
    const std::string mount = root + "/sys/fs/cgroup", group = line.substr(path + 1);
    if (line.starts_with("0::")) {
      least = std::min(least, least_limit(mount, group, "memory.max"));
    } else if (line.find("memory") < path) {
      least = std::min(least, least_limit(mount + "/memory", group, "memory.limit_in_bytes"));
    }
  }
  return least;
}

double available_memory() {
  static const double bytes = [] {
    const double physical =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    return std::min(physical > 1 ? physical : no_limit, control_group_memory());
  }();
  return bytes;
}

}  // namespace saddle::internal
