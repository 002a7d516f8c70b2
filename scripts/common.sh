# Sourced by the other scripts: installs what is missing, and builds.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
missing=()

# need PACKAGE CHECK...: notes the Debian package if the check fails.
need() {
    local package=$1
    shift
    "$@" >/dev/null 2>&1 || missing+=("$package")
}

has_header() {
    echo "#include <$1>" | "${CC:-cc}" -E -
}

need_program_packages() {
    need gcc has_header stdio.h
    need libc6-dev has_header stdio.h
    need make command -v make
    need cmake command -v cmake
    need pkg-config command -v pkg-config
    need libgsl-dev pkg-config --exists gsl
    need libyaml-dev pkg-config --exists yaml-0.1
    need libarchive-dev pkg-config --exists libarchive
    need zlib1g-dev pkg-config --exists zlib
    need libjansson-dev pkg-config --exists jansson
    need libconfig-dev pkg-config --exists libconfig
    need libxxhash-dev pkg-config --exists libxxhash
    need librandom123-dev has_header Random123/philox.h
    need gnuplot-nox command -v gnuplot
}

need_test_packages() {
    need_program_packages
    need libcmocka-dev pkg-config --exists cmocka
}

apt_install() {
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    command -v apt-get >/dev/null && echo "Installing ${missing[*]}" >&2 &&
        "${as_root[@]}" apt-get update -qq >&2 &&
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

install_missing() {
    [ ${#missing[@]} -gt 0 ] || return 0
    apt_install && return 0
    echo "Please install these packages (Debian's names; yours may differ): ${missing[*]}" >&2
    # Only the figures need gnuplot, and the program says so itself.
    [ "${missing[*]}" = gnuplot-nox ] || exit 3
}

# build FOLDER TARGET [CMAKE-OPTION...]: quiet unless it fails.
build() {
    local folder=$root/$1 target=$2
    shift 2
    mkdir -p "$folder"
    echo "Building in $folder" >&2
    if ! { cmake -S "$root" -B "$folder" "$@" &&
        cmake --build "$folder" --target "$target" --parallel "$(getconf _NPROCESSORS_ONLN)"; } \
        >"$folder/build.log" 2>&1; then
        tail -n 40 "$folder/build.log" >&2
        echo "The build failed; the whole log is $folder/build.log" >&2
        exit 3
    fi
}
