#!/usr/bin/env bash
# Remakes the gallery's pictures. MOLTSCOPE names the program, if cargo is not to build it.
# pngquant cuts them to a quarter of their size, which the browser version's download needs.
set -euo pipefail
cd "$(dirname "$0")"
read -ra moltscope <<<"${MOLTSCOPE:-cargo run --release --quiet --no-default-features --}"

# Each preset, and a time at which its effect is plain. One needs another view.
while read -r preset time setting; do
    "${moltscope[@]}" render "$preset" --thumbnail 224x140 --times "$time" --set ${setting:+"$setting"} view.colours=dark view.contours=false view.arrows=false --force --out "thumbnails/$preset.png"
    pngquant --nofs --speed 1 --strip --force --ext .png 128 "thumbnails/$preset.png"
done <<'LIST'
pulse-two-ways 0.5
two-charges 0
image-charge 0
capacitor 1.2
two-wires 1
induction 2.1
energy-flow 1.2
standing-wave 5.8
two-sources 1.8
single-slit 2.2
grating 2.6
parabolic-mirror 2.4
turning-prism 2.6
guide-wavelength 20
hertz-dipole 1.3
dissipation-vs-dispersion 3.3
pulse-shapes 1.3
cavity-ringdown 3.5
explicit-limit 1.66
dipole-2d 0.8
dipole-3d 0.9
darwin-limit 1.5
moving-charge 2
charging-dipole 1.3
gauges 1.5
pulse 0.2
oblique-absorber 8
open-wall 2
mismatched-exit 7
below-cutoff 25.4
double-slit 1.8
waveguide-bend 5.05
waveguide-iris 4
spherical-cavity 0.25
faraday-cage 2.5
half-wave-antenna 5
phased-pair 5
mie-scattering 5
iris-sparams 30
cavity-filter 80
quarter-wave-coating 1.7
circular-polarisation 5 view={slice="y",field="Ex"}
graded-gap 5.15
refraction 3
brewster 2.5
lens 1.9
slab-guide 5
bragg-mirror 12.1
plasma-cutoff 8.05
skin-effect 3.3
magnetic-shield 1
dielectric-ball 0
cavity 0
waveguide 0.33
wire 1.1
paper-table-1 0.43
paper-table-2 0.84
paper-table-3 0.11
paper-table-4 0.33
paper-wire 1.6
paper-sphere 0.25
paper-pillbox 0
paper-graded 0
LIST
