#!/usr/bin/env bash
# Remakes the browser version's fonts: DejaVu without its hints and its rarer scripts, at a quarter of the size.
# It needs pyftsubset, from fontTools, and the folder of DejaVu 2.37's .ttf files as its argument.
set -euo pipefail
source=$(cd "$1" && pwd)
cd "$(dirname "$0")"

# Latin, Greek, Cyrillic, small and raised letters, punctuation, arrows, mathematics, shapes and ticks.
letters=20-17F,192,1A0-1B0,218-21B,2B0-323,370-3FF,400-45F,490-491,141F,1D2C-1D6A,1D9C-1DBF,1E00-1EFF
signs=2000-20BF,2100-214F,2190-22FF,25A0-25FF,26A0,2713-2717,27E8-27E9,2C7C,FFFD,1D465
for face in Sans Sans-Bold SansCondensed SansCondensed-Bold; do
    pyftsubset "$source/DejaVu$face.ttf" --unicodes="$letters,$signs" --no-hinting --notdef-outline \
        --legacy-kern --name-IDs='*' --output-file="DejaVu$face.ttf"
done
cp "$source/../LICENSE" LICENSE
