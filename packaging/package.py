#!/usr/bin/env python3
"""Builds moltscope and packs it, with its licences, into target/packages.

Linux gets an archive, Windows a zip, macOS an app, and the browser version a zip.
It needs Python 3.9 or later, and installs cargo-about into target/tools if that is missing.
"""

import argparse
import json
import os
import plistlib
import shutil
import struct
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOOLS = ROOT / "target" / "tools"
PACKAGES = ROOT / "target" / "packages"
ICON = ROOT / "assets" / "icon.png"
WEB = "wasm32-unknown-unknown"
ABOUT_VERSION = "0.9.3"
# These crates hold fonts, whose licences are in files that cargo-about does not look at.
FONT_LICENCES = {"dejavu": "assets/*/LICENSE", "epaint_default_fonts": "fonts/*.txt"}
COMPLETIONS = {
    "bash": "bash-completion/completions/moltscope",
    "zsh": "zsh/site-functions/_moltscope",
    "fish": "fish/vendor_completions.d/moltscope.fish",
}


@dataclass(frozen=True)
class Crate:
    version: str
    folder: Path


def output(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def host_target() -> str:
    return output("rustc", "--print", "host-tuple").strip()


def crates() -> dict[str, Crate]:
    metadata = json.loads(output("cargo", "metadata", "--locked", "--format-version=1"))
    return {it["name"]: Crate(it["version"], Path(it["manifest_path"]).parent) for it in metadata["packages"]}


def put(path: Path, contents: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(contents)


def build(target: str, destination: Path, *rustc_flags: str) -> None:
    command = ["cargo", "rustc", "--locked", "--release", "--bin=moltscope", "--message-format=json-render-diagnostics"]
    # Without a target, cargo reuses what `cargo run --release` has built.
    if target != host_target() or "windows" in target:
        command.append(f"--target={target}")
    if "windows" in target:
        # Then the program needs no Visual C++ runtime to be installed.
        command.append(f'--config=target.{target}.rustflags=["-Ctarget-feature=+crt-static"]')
    messages = [json.loads(line) for line in output(*command, "--", "-Cstrip=symbols", *rustc_flags).splitlines()]
    [program] = [it["executable"] for it in messages if it.get("executable")]
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(program, destination)


def third_party_licences(target: str, known: dict[str, Crate]) -> str:
    os.environ["PATH"] = f"{TOOLS / 'bin'}{os.pathsep}{os.environ['PATH']}"
    if not shutil.which("cargo-about"):
        quickly = ["--config=profile.release.opt-level=1", "--config=profile.release.lto=false"]
        output("cargo", "install", f"cargo-about@{ABOUT_VERSION}", "--features=cli", *quickly, f"--root={TOOLS}")
    with tempfile.TemporaryDirectory() as folder:
        listing = Path(folder, "licences.txt")
        options = ["--locked", "--offline", "--fail", "--config=packaging/about.toml", f"--target={target}"]
        output("cargo", "about", "generate", *options, f"--output-file={listing}", "packaging/about.hbs")
        parts = [listing.read_text(encoding="utf-8")]
    for name, pattern in FONT_LICENCES.items():
        files = sorted(known[name].folder.glob(pattern))
        if not files:
            sys.exit(f"error: the crate {name} no longer has its fonts' licences at {pattern}")
        for file in files:
            parts.append(f"{'=' * 72}\nFonts in {name}: {file.name}\n\n{file.read_text(encoding='utf-8')}\n")
    return "\n".join(parts)


def windows_icon() -> bytes:
    """A compiled resource file with the icon, which the linker takes as it is."""

    def resource(kind: int, name: int, data: bytes) -> bytes:
        header = struct.pack("<II4H16x", len(data), 32, 0xFFFF, kind, 0xFFFF, name)
        return header + data + bytes(-len(data) % 4)

    rt_icon, rt_group_icon, png = 3, 14, ICON.read_bytes()
    # One image, in which a side of 0 stands for 256.
    group = struct.pack("<3H4B2HIH", 0, 1, 1, 0, 0, 0, 0, 1, 32, len(png), 1)
    return resource(0, 0, b"") + resource(rt_icon, 1, png) + resource(rt_group_icon, 1, group)


def mac_icon() -> bytes:
    png = ICON.read_bytes()
    return struct.pack(">4sI4sI", b"icns", len(png) + 16, b"ic08", len(png) + 8) + png


def fill_linux(folder: Path, target: str) -> None:
    """Laid out as a prefix, so that copying bin and share into ~/.local installs it."""
    program, share = folder / "bin" / "moltscope", folder / "share"
    build(target, program)
    put(share / "applications/moltscope.desktop", (ROOT / "packaging/moltscope.desktop").read_bytes())
    put(share / "icons/hicolor/256x256/apps/moltscope.png", ICON.read_bytes())
    put(share / "icons/hicolor/scalable/apps/moltscope.svg", ICON.with_suffix(".svg").read_bytes())
    if target == host_target():
        for shell, place in COMPLETIONS.items():
            put(share / place, output(str(program), "completions", shell).encode())


def fill_windows(folder: Path, target: str) -> None:
    """A double click starts the .exe, which has no console. A shell prefers the .com, and waits for it."""
    icon = ROOT / "target" / "icon.res"
    put(icon, windows_icon())
    build(target, folder / "moltscope.exe", "--cfg=windowed", f"-Clink-arg={icon}")
    build(target, folder / "moltscope.com")


def fill_mac(folder: Path, target: str, version: str, licences: dict[str, bytes]) -> None:
    contents = folder / "moltscope.app" / "Contents"
    build(target, contents / "MacOS" / "moltscope")
    properties = {
        "CFBundleName": "moltscope",
        "CFBundleExecutable": "moltscope",
        "CFBundleIdentifier": "moltscope.moltscope",
        "CFBundleIconFile": "moltscope.icns",
        "CFBundlePackageType": "APPL",
        "CFBundleShortVersionString": version,
        "CFBundleVersion": version,
        "LSApplicationCategoryType": "public.app-category.education",
        "LSMinimumSystemVersion": "11.0",
        "NSHighResolutionCapable": True,
        "NSSupportsAutomaticGraphicsSwitching": True,
    }
    put(contents / "Info.plist", plistlib.dumps(properties))
    # The app is moved without what lies beside it.
    for name, data in {**licences, "moltscope.icns": mac_icon()}.items():
        put(contents / "Resources" / name, data)
    # Without even this anonymous signature, macOS calls a downloaded app damaged.
    output("codesign", "--force", "--sign", "-", str(contents.parent))


def fill_web(folder: Path) -> None:
    subprocess.run(["bash", "web/build.sh"], cwd=ROOT, check=True)
    shutil.copytree(ROOT / "web" / "dist", folder)


def package(target: str) -> Path:
    systems = {WEB: "web", "linux": "linux", "windows-msvc": "windows", "apple-darwin": "macos"}
    system = next((name for part, name in systems.items() if part in target), None)
    if system is None:
        sys.exit(f"error: there is no package for the target {target}")
    known = crates()
    version = known["moltscope"].version
    name = f"moltscope-{version}-{system}" + ("" if system == "web" else f"-{target.split('-')[0]}")
    licences = {
        "LICENSE.txt": (ROOT / "LICENSE").read_bytes(),
        "THIRD-PARTY-LICENCES.txt": third_party_licences(target, known).encode(),
    }
    PACKAGES.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=PACKAGES) as scratch:
        folder = Path(scratch, name)
        if system == "linux":
            fill_linux(folder, target)
        elif system == "windows":
            fill_windows(folder, target)
        elif system == "macos":
            fill_mac(folder, target, version, licences)
        else:
            fill_web(folder)
        for file, data in licences.items():
            put(folder / file, data)
        if system != "web":
            shutil.copy(ROOT / "README.md", folder)
            shutil.copytree(ROOT / "docs", folder / "docs")
        archive = Path(shutil.make_archive(str(folder), "gztar" if system == "linux" else "zip", scratch, name))
        return archive.replace(PACKAGES / archive.name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--target", help='a target of rustc, or "web" (default: this machine)')
    target = parser.parse_args().target
    try:
        print(package(WEB if target == "web" else target or host_target()))
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
