#!/bin/sh
# Usage: need-packages.sh GROUP...
# Installs the Debian packages that the groups need and this system lacks; elsewhere, names them.
set -eu

# A group, a Debian package, and how to tell on any system that it is there.
needs='
build  gcc             command cc
build  libc6-dev       header  stdio.h
build  make            command make
build  cmake           command cmake
build  ninja-build     command ninja
build  pkg-config      command pkg-config
build  libsdl2-dev     library sdl2
build  libpng-dev      library libpng
build  libarchive-dev  library libarchive
build  libsndfile1-dev library sndfile
build  libjansson-dev  library jansson
test   libcmocka-dev   library cmocka
test   zlib1g-dev      library zlib
test   python3         module  unittest
test   python3-pil     module  PIL
test   cc1541          command cc1541
test   cbmconvert      command cbmconvert
test   cpmtools        command cpmcp
test   libdsk-utils    command dskform
format clang-format    command clang-format
lint   clang-tidy      command clang-tidy
lint   mypy            command mypy
lint   python3-typeshed module PIL-stubs
lint   shellcheck      command shellcheck
bench  python3         module  json
bench  cc1541          command cc1541
bench  time            file    /usr/bin/time
'

is_there() {
    case $1 in
    command) command -v "$2" ;;
    file) test -x "$2" ;;
    header) echo "#include <$2>" | cc -E - ;;
    library) pkg-config --exists "$2" ;;
    module) PATH="/usr/bin:$PATH" python3 -c "__import__('$2')" ;;
    esac
}

find_missing() {
    echo "$needs" | while read -r group package kind name; do
        for wanted in "$@"; do
            if [ "$wanted" = "$group" ] && ! is_there "$kind" "$name" >/dev/null 2>&1; then
                printf ' %s' "$package"
            fi
        done
    done
}

give_up() {
    echo "$1" >&2
    exit 1
}

missing=$(find_missing "$@")
[ -n "$missing" ] || exit 0

command -v apt-get >/dev/null ||
    give_up "Install these packages, as your system calls them, and try again:$missing"
as_root=
if [ "$(id -u)" -ne 0 ]; then
    command -v sudo >/dev/null || give_up "As root, run: apt-get install$missing"
    as_root=sudo
fi

echo "Installing missing packages:$missing" >&2
# One stale source need not keep the others from serving.
$as_root apt-get update -q >&2 || true
# shellcheck disable=SC2086 # a list of names
$as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -q -y --no-install-recommends $missing </dev/null >&2

missing=$(find_missing "$@")
[ -z "$missing" ] || give_up "These packages are installed, but cannot be used:$missing"
