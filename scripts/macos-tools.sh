#!/bin/sh
# Makes build/macos-tools, for cmake/macos.cmake: Zig's clang, which carries the headers and the list
# of symbols of Apple's C library, and stand-ins for the other libraries. Each has this machine's
# headers and the names that it exports here, with no code. So regsum links, and cannot be run.
set -eu
cd "$(dirname "$0")/.."
script=$PWD/scripts/macos-tools.sh
root=$PWD/build/macos-tools
cmp -s "$script" "$root/made-by" && exit

rm -rf "$root"
/usr/bin/python3 -m venv "$root/zig"
"$root/zig/bin/pip" install --quiet --no-compile ziglang==0.17.1
cd "$root"
mkdir -p bin include/hwloc lib/pkgconfig
zig=$(echo "$root"/zig/lib/*/site-packages/ziglang/zig)

# usage: tool NAME [LAST OPTIONS]
tool() {
    printf '#!/bin/sh\nexec "%s" %s "$@" %s\n' "$zig" "$1" "${2-}" >"bin/$1"
    chmod +x "bin/$1"
}
# -O1 is the quickest: at -O0 the loops' dead branches are compiled, and Zig builds a sanitizer.
tool cc "-target aarch64-macos -O1 -g0"
tool ar
tool ranlib

# usage: stand_in NAME, with the names of its functions on standard input
stand_in() {
    sed -n 's/^\([a-zA-Z_][a-zA-Z0-9_]*\).*/void \1(void) {}/p' | sort -u |
        bin/cc -w -fno-builtin -shared -x c - -o "lib/lib$1.dylib"
}

exports() {
    nm --dynamic --defined-only --just-symbols "$(clang -print-file-name="$1")"
}

for name in hwloc jansson; do
    exports "lib$name.so" | stand_in $name
    printf 'Name: %s\nDescription:\nVersion: %s\nCflags: -I%s\nLibs: -L%s -l%s\n' $name \
        "$(pkg-config --modversion $name)" "$root/include" "$root/lib" $name >lib/pkgconfig/$name.pc
done
exports libz.so | stand_in z
exports libomp.so.5 | stand_in omp
printf '%s\n' iconv iconv_open iconv_close | stand_in iconv

cp -r /usr/include/hwloc* /usr/include/jansson*.h /usr/include/zlib.h /usr/include/zconf.h \
    "/usr/include/$(gcc -print-multiarch)/hwloc" "$(clang -print-resource-dir)/include/omp.h" \
    "${zig%/zig}/lib/libc/include/any-darwin-any/iconv.h" include
cp "$script" made-by
