#!/bin/sh
# Installs the Debian or Ubuntu packages that the named groups need and this machine lacks, saying
# which first. On other systems it lists them.
#
# usage: install-packages.sh GROUP...   (of those in packages_of)
set -eu

packages_of() {
    case $1 in
    build) echo gcc g++ libc6-dev make cmake ninja-build pkg-config libhwloc-dev libjansson-dev \
        libbenchmark-dev zlib1g-dev libhdf5-dev ;;
    plots) echo python3 python3-numpy python3-matplotlib ;;
    snapshots) echo python3-h5py ;;
    test) echo gfortran libcmocka-dev libmpfr-dev libsimde-dev python3-dev python3-pytest \
        python3-h5py python3-ase python3-astropy python3-threadpoolctl python3-scipy \
        libbenchmark-tools ;;
    mpi) echo libopenmpi-dev openmpi-bin ;;
    clang) echo clang libomp-dev libclang-rt-dev ;;
    venv) echo python3-venv ;;
    lint) echo clang-format clang-tidy git shellcheck ;;
    emulate) echo qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross ;;
    wheel) echo python3-dev patchelf ;;
    abi) echo abigail-tools ;;
    packaging) echo ccache dpkg-dev file git ;;
    *)
        echo "$0: no group is called '$1'" >&2
        exit 2
        ;;
    esac
}

wanted=
for group; do
    wanted="$wanted $(packages_of "$group")"
done

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. Going on as if it had its own versions of:$wanted" >&2
    exit
fi

# A package that another provides counts too, as pkgconf does for pkg-config.
installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package} ${Provides} \n' |
    sed -n 's/^installed//p' | tr ',\n' '  ')
missing=
for package in $wanted; do
    case "$installed$missing " in
    *" $package "*) ;;
    *) missing="$missing $package" ;;
    esac
done
[ -n "$missing" ] || exit 0

echo "Installing the missing packages:$missing" >&2
if [ "$(id -u)" = 0 ]; then
    as_root=
elif command -v sudo >/dev/null; then
    as_root=sudo
else
    echo "That needs root, and there is no sudo. As root, run: apt-get install$missing" >&2
    exit 1
fi

log=$(mktemp)
trap 'rm -f "$log"' EXIT

# usage: apt_get LABEL ARGUMENT...
apt_get() {
    label=$1
    shift
    "$(dirname "$0")/quietly.sh" "$label" "$log" $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get -q -o Acquire::Retries=3 -o DPkg::Lock::Timeout=120 -o APT::Status-Fd=1 "$@" \
        </dev/null >&2
}

# An unrelated source may fail to update. The install fails if one that matters did.
apt_get "Updating the package lists" update || true
# shellcheck disable=SC2086 # one word a package
set -- install --yes --no-install-recommends $missing
apt_get Downloading "$@" --download-only
apt_get Installing "$@"
