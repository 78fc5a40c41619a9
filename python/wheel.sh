#!/bin/sh
# Builds the sdist, and from it a manylinux wheel that carries the libraries it needs.
#
# usage: wheel.sh PYTHON BUILD_DIR OUTPUT_DIR   (the tools go into a venv in BUILD_DIR)
set -eu

tools=$2/wheel-tools
if [ ! -x "$tools/bin/auditwheel" ]; then
    "$1" -m venv "$tools"
    # Later auditwheels refuse Debian 12's patchelf.
    "$tools/bin/pip" install --quiet --no-compile 'build>=1.2' 'auditwheel==6.4.2'
fi

plain=$(mktemp -d)
trap 'rm -rf "$plain"' EXIT
# The shared libhdf5 would bring dozens of libraries with it, for a network driver that the programs
# never call. Linking it statically, and dropping what is then unused, leaves those out.
LDFLAGS="${LDFLAGS:-} -Wl,--as-needed" "$tools/bin/python" -m build --outdir "$plain" \
    --config-setting cmake.define.HDF5_USE_STATIC_LIBRARIES=ON "$(dirname "$0")/.."
# libmvec is part of glibc, and reads its private data: a copy would be wrong for any other glibc.
"$tools/bin/auditwheel" repair --exclude libmvec.so.1 --wheel-dir "$3" "$plain"/*.whl
mv "$plain"/*.tar.gz "$3"
