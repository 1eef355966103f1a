# shellcheck shell=bash
# To be sourced from the top of the project.

has_target() {
    [ -d "$(rustc --print target-libdir --target "$1")" ]
}

# Makes cargo able to build for these targets: as it is, through rustup, or else with
# conda-forge's Rust, which then comes first on PATH.
use_targets() {
    local target missing=() version=1.96.0 folder=$PWD/target/toolchain
    for target in "$@"; do
        has_target "$target" || rustup target add "$target" 2>/dev/null || missing+=("$target")
    done
    [ ${#missing[@]} = 0 ] && return
    if ! command -v micromamba >/dev/null; then
        echo "error: Rust's library for ${missing[*]} is missing, and rustup could not add it" >&2
        return 1
    fi
    local packages=("rust=$version") verb=install
    for target in "$@"; do
        [ -d "$folder/lib/rustlib/$target" ] || packages+=("rust-std-$target=$version")
    done
    [ -d "$folder/conda-meta" ] || verb=create
    [ ${#packages[@]} = 1 ] || micromamba "$verb" -y -q -p "$folder" -c conda-forge "${packages[@]}" >&2
    export PATH=$folder/bin:$PATH
}
