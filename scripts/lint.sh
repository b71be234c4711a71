#!/bin/sh
# Usage: lint.sh BUILD_FOLDER JOBS
# Runs every check, and fails at the end if any did. The build's compile commands cover the tests.
set -u
build=$1
jobs=$2
failed=

check() {
    name=$1
    echo "== $name"
    "check_$name" || failed="$failed $name"
}

check_format() {
    find app bench include src tests -name '*.[ch]' -exec clang-format --dry-run --Werror {} +
}

# The largest files go first, so that the jobs end together. Only a failure is worth printing.
check_tidy() {
    # shellcheck disable=SC2016 # the inner shell expands these
    find app bench src tests -name '*.c' -exec ls -S {} + | tr '\n' '\0' |
        xargs -0 -n 1 -P "$jobs" sh -c \
        'report=$(clang-tidy --quiet -p "$0" "$1" 2>&1) || { printf "%s\n" "$report"; exit 1; }' \
        "$build"
}

check_python() {
    mypy --strict --cache-dir "$build/mypy" tools bench
}

check_shell() {
    find scripts tools bench -name '*.sh' -exec shellcheck .ci/run {} +
}

check format
check python
check shell
check tidy

if [ -n "$failed" ]; then
    echo "Failed:$failed" >&2
    exit 1
fi
