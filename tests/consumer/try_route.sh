#!/usr/bin/env bash
# Takes Saddle into a project outside the tree by one route, and solves a problem with it.
#
#   try_route.sh installed BUILD   cmake --install, then find_package, from C++ and from C
#   try_route.sh packaged BUILD    cpack's tarball, then pkg-config; and its .deb, where dpkg exists
#   try_route.sh source            FetchContent of the last commit, then add_subdirectory; with
#                                  the alignment of a prebuilt Ceres
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$here/project" "$work/project"

build_and_run() {
  cmake -S "$work/project" -B "$work/build" "$@"
  cmake --build "$work/build" -j "$(getconf _NPROCESSORS_ONLN)"
  "$work/build/portable"
  if [[ -x $work/build/native ]]; then "$work/build/native"; fi
  if [[ -x $work/build/with_ceres ]]; then "$work/build/with_ceres"; fi
  if [[ -x $work/build/ranks ]]; then
    # One rank, with no daemon and no network.
    OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self "$work/build/ranks"
  fi
}

link_by_pkg_config() {
  local folder flags
  folder=$(dirname "$(find "$1" -name saddle.pc)")
  flags=$(PKG_CONFIG_PATH=$folder:${PKG_CONFIG_PATH:-} pkg-config --cflags --libs saddle)
  # shellcheck disable=SC2086
  "${CXX:-c++}" -std=c++20 "$work/project/main.cpp" $flags -o "$work/program"
  "$work/program"
}

link_from_c() {
  cp -r "$here/c_project" "$work"
  cp "$here/../../docs/examples/c_portfolio.c" "$work/c_project"
  cmake -S "$work/c_project" -B "$work/c_build" -DCMAKE_PREFIX_PATH="$1"
  cmake --build "$work/c_build"
  "$work/c_build/in_c"
  local library flags
  library=$(find "$1" -name libsaddle.so)
  flags=$(PKG_CONFIG_PATH=${library%/*}/pkgconfig pkg-config --cflags --libs saddle-c)
  # shellcheck disable=SC2086
  "${CC:-cc}" -std=c99 "$work/c_project/c_portfolio.c" $flags -lm -o "$work/in_c"
  LD_LIBRARY_PATH=${library%/*} "$work/in_c"
  if nm -D --defined-only "$library" | grep -v ' saddle_'; then
    echo "libsaddle.so exports more than its C interface" >&2
    exit 1
  fi
}

case $1 in
  installed)
    cmake --install "$2" --prefix "$work/first"
    mv "$work/first" "$work/moved"
    build_and_run -DCMAKE_PREFIX_PATH="$work/moved" "${@:3}"
    if [[ -e $2/c/libsaddle.so ]]; then link_from_c "$work/moved"; fi
    ;;
  packaged)
    cpack --config "$2/CPackConfig.cmake" -G TGZ -B "$work/cpack"
    mkdir "$work/tarball"
    tar -xf "$work"/cpack/*.tar.gz -C "$work/tarball"
    link_by_pkg_config "$work/tarball"
    if command -v dpkg-deb >/dev/null; then
      cpack --config "$2/CPackConfig.cmake" -G DEB -B "$work/cpack"
      dpkg-deb --extract "$work"/cpack/*.deb "$work/deb"
      link_by_pkg_config "$work/deb"
    fi
    ;;
  source)
    # With no build type nothing is optimized, which is quick. The second route takes the first
    # one's clone as its folder, so that the library is compiled only once.
    build_and_run -DSADDLE_URL="file://$(git -C "$here" rev-parse --show-toplevel)" \
      -DSADDLE_TAG="$(git -C "$here" rev-parse HEAD)" -DSADDLE_EIGEN_ALIGNMENT=16
    rm "$work/build/portable" "$work/build/with_ceres"
    build_and_run -DSADDLE_FOLDER="$work/build/_deps/saddle-src"
    ;;
  *)
    echo "unknown route: $1" >&2
    exit 2
    ;;
esac
