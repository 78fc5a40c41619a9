#!/bin/sh
# Unpacks Debian's arm64 libraries into build/arm64-libraries, for cmake/aarch64.cmake.
# apt works on lists of its own here: installing them by multiarch would force the machine's libc
# to the same version as the arm64 one.
set -eu
cd "$(dirname "$0")/.."
root=$PWD/build/arm64-libraries
cmp -s scripts/arm64-libraries.sh "$root/unpacked-by" && exit
rm -rf "$root"
script=$PWD/scripts/arm64-libraries.sh

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir -p lists/partial cache root
: >status

arm64_apt() {
    apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Acquire::Retries=3 \
        -o Dir::State::Lists="$work/lists" -o Dir::State::status="$work/status" \
        -o Dir::Cache="$work/cache" -o APT::Sandbox::User="$(id -un)" "$@"
}

# An unrelated source may fail to update. The download fails if one that matters did.
arm64_apt update || true
arm64_apt download libhwloc-dev libhwloc15 libudev-dev libudev1 libcmocka-dev libcmocka0 \
    libmpfr-dev libmpfr6 libgmp-dev libgmp10 libjansson-dev libjansson4 zlib1g-dev zlib1g
for package in ./*.deb; do
    dpkg-deb --extract "$package" root
done
cp "$script" root/unpacked-by
mkdir -p "$(dirname "$root")"
mv root "$root"
