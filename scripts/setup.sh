# shellcheck shell=bash
# What run, test, bench and .ci/run share. Source it; it sets $root to the top of the project.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(gcc libc6-dev meson ninja-build pkgconf zlib1g-dev libarchive-dev
    libsuitesparse-dev libmetis-dev liblapacke-dev)
petsc_packages=(libpetsc-real-dev openmpi-bin)
# shellcheck disable=SC2034  # read by the scripts that source this one
test_packages=("${build_packages[@]}" "${petsc_packages[@]}" libcmocka-dev liblpsolve55-dev
    python3-scipy python3-pytest python3-pytest-xdist gnuplot-nox zsh zstd)

say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

# Installs those of the named Debian packages that are missing.
install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        say "this is not Debian, so make sure of the equivalents of: $*"
        return
    fi
    local package missing=() as_root=()
    for package; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    say "installing${as_root[*]:+, through sudo}: ${missing[*]}"
    "${as_root[@]}" apt-get update -qq </dev/null >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
    # Meson looks for optional libraries only when it configures a folder.
    rm -f "$root"/build*/configured
}

# build FOLDER TARGET [MESON OPTION...]: quiet unless it fails.
build() {
    local folder=$root/$1 target=$2 again=()
    shift 2
    mkdir -p "$folder"
    if [ ! -e "$folder/configured" ]; then
        say "building in $folder"
        [ ! -e "$folder/build.ninja" ] || again=(--wipe)
        quietly meson setup "${again[@]}" "$@" "$folder" "$root"
        touch "$folder/configured"
    fi
    quietly ninja -C "$folder" "$target"
}

quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) && return
    printf '%s\n' "$output" >&2
    return 1
}
