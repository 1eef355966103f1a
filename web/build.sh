#!/usr/bin/env bash
# Builds the browser version into web/dist.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=packaging/target.sh
. packaging/target.sh

# The tool must be of the same version as the crate.
version=$(grep -A1 -x 'name = "wasm-bindgen"' <(tr -d '\r' <Cargo.lock) | sed -n 's/^version = "\(.*\)"/\1/p')
PATH=$PWD/target/tools/bin:$PATH
if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $version" ]; then
    CARGO_PROFILE_RELEASE_OPT_LEVEL=0 cargo install wasm-bindgen-cli --version "$version" \
        --bin wasm-bindgen --root target/tools
fi

use_targets wasm32-unknown-unknown
# Less inlining shortens the download. A panic's message would otherwise hold the builder's own folders.
flags=(-Ctarget-feature=+simd128 -Cllvm-args=-inline-threshold=100 "--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo")
CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") cargo rustc --locked --lib --crate-type cdylib \
    --profile web --target wasm32-unknown-unknown --target-dir target

work=target/wasm32-unknown-unknown/site
rm -rf "$work"
wasm-bindgen --target web --no-typescript --remove-name-section --out-dir "$work/files" \
    target/wasm32-unknown-unknown/web/moltscope.wasm
# Under a name that ends in .gz, some servers would unpack it on the way and others not.
gzip -9n <"$work/files/moltscope_bg.wasm" >"$work/files/moltscope.bin"
rm "$work/files/moltscope_bg.wasm"
cp web/{main,host,worker}.js assets/icon.svg "$work/files"

# The folder is named by its contents, so that no cache can mix two versions.
folder=$(cat "$work"/files/* | cksum | cut -d' ' -f1)
bytes=$(($(wc -c <"$work/files/moltscope.bin")))
mv "$work/files" "$work/$folder"
sed "s/@FOLDER@/$folder/g; s/@BYTES@/$bytes/" web/index.html >"$work/index.html"
cp LICENSE "$work/LICENSE.txt"
rm -rf web/dist
mv "$work" web/dist
echo "web/dist holds $(($(find web/dist -type f -exec cat {} + | wc -c))) bytes"
