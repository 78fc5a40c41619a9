#!/bin/sh
# Checks the format and the lint of every source file, and reports all faults before it fails.
#
# usage: lint.sh BUILD_DIR PYTHON   (a configured build tree, and a Python to make a venv from)
set -eu
cd "$(dirname "$0")/.."
build=$1
tools=$build/lint-tools

if ! cmp -s scripts/lint-requirements.txt "$tools/requirements.txt"; then
    "$2" -m venv --clear "$tools"
    "$tools/bin/pip" install --quiet --no-compile --requirement scripts/lint-requirements.txt
    cp scripts/lint-requirements.txt "$tools/requirements.txt"
fi

failed=
check() {
    echo "-- $1"
    "$@" || failed="$failed $1"
}

sources() {
    git ls-files -z --cached --others --exclude-standard "$@"
}

c_format() {
    sources '*.c' '*.h' '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
}

c_lint() {
    "$tools/bin/python" scripts/tidy.py "$build"
}

python_format() {
    "$tools/bin/ruff" format --check --quiet
}

python_lint() {
    "$tools/bin/ruff" check --quiet
}

python_types() {
    sources '*.py' '*.pyi' ':!tests' | xargs -0 "$tools/bin/mypy"
}

shell_lint() {
    sources '*.sh' .ci/run | xargs -0 shellcheck
}

for name in c_format python_format python_lint python_types shell_lint c_lint; do
    check $name
done
[ -z "$failed" ] || {
    echo "Failed:$failed" >&2
    exit 1
}
