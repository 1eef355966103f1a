"""Times moltscope beside Meep and openEMS on one case, and compares their fields.

A wire along z through the middle of a conducting unit cube carries sin⁴(πt/2) until t = 2. Each
program gets one thread. moltscope's whole process is timed, and only the others' stepping.

    cargo build --release --no-default-features
    /usr/bin/python3 benches/peers/compare.py

It needs Debian's python3-meep, python3-matplotlib and openems.
"""

import argparse
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")

try:
    import meep
    import numpy as np
except ImportError as error:
    sys.exit(f"{error}: install python3-meep and python3-matplotlib, and use /usr/bin/python3")

END = 2.0
PROBE = (0.5, 0.75, 0.5)
# c·δt/h, just under the explicit limit of 1/√3. Meep's own default of 0.5 would be slower.
COURANT = 0.57
LIGHT = 299_792_458.0
PERMITTIVITY = 8.854_187_817e-12


@dataclass(frozen=True)
class Method:
    scheme: str
    steps: int


@dataclass(frozen=True)
class Case:
    epsilon: float
    cells: int
    methods: tuple[Method, ...]

    @property
    def explicit_steps(self) -> int:
        return math.ceil(END / self.epsilon * self.cells / COURANT)


@dataclass(frozen=True)
class Result:
    seconds: float
    times: list[float]
    bx: list[float]

    def distance(self, reference: "Result") -> float:
        """The largest difference in Bx at this result's own times."""
        expected = np.interp(self.times, reference.times, reference.bx)
        return float(np.abs(expected - self.bx).max())


CASES = (
    Case(1.0, 64, (Method("fourth-order", 16), Method("dispersive", 128))),
    Case(0.01, 32, (Method("dissipative", 32),)),
)


def run_moltscope(program: Path, case: Case, method: Method, folder: Path) -> Result:
    scenario = folder / "wire.toml"
    scenario.write_text(f"""
        epsilon = {case.epsilon}
        domain.cells = {case.cells}
        time = {{ scheme = "{method.scheme}", dt = {END / method.steps}, end = {END} }}
        probe = [{{ name = "a", at = {list(PROBE)} }}]
        [[current]]
        type = "wire"
        from = [0.5, 0.5, 0]
        to = [0.5, 0.5, 1]
        signal = "sin(pi*t/2)^4"
    """)
    start = time.perf_counter()
    output = subprocess.check_output([program, "run", scenario, "--json"])
    seconds = time.perf_counter() - start
    summary = json.loads(output)
    return Result(seconds, summary["series"]["t"], summary["probes"]["a"]["Bx"])


def run_meep(case: Case) -> Result:
    """Meep's time is t/ε, its origin is the cube's middle, and its walls conduct by default."""
    signal = meep.CustomSource(lambda t: math.sin(math.pi * case.epsilon * t / 2) ** 4)
    wire = meep.Source(signal, meep.Ez, center=meep.Vector3(), size=meep.Vector3(0, 0, 1))
    simulation = meep.Simulation(
        cell_size=meep.Vector3(1, 1, 1), resolution=case.cells, sources=[wire], Courant=COURANT
    )
    simulation.init_sim()
    probe = meep.Vector3(*(coordinate - 0.5 for coordinate in PROBE))
    seconds, times, bx = 0.0, [], []
    for step in range(case.explicit_steps):
        start = time.perf_counter()
        simulation.fields.step()
        seconds += time.perf_counter() - start
        times.append((step + 0.5) * case.epsilon * COURANT / case.cells)
        bx.append(simulation.get_field_point(meep.Hx, probe).real)
    return Result(seconds, times, bx)


def openems_input(case: Case) -> str:
    """In SI units, for a cube of one metre and a current of one ampere."""
    h, unit = 1 / case.cells, 1 / (case.epsilon * LIGHT)
    dt = COURANT * h / LIGHT
    lines = ",".join(str(bound * h) for bound in range(case.cells + 1))
    walls = " ".join(f'{axis}{side}="0"' for axis in "xyz" for side in ("min", "max"))

    def box(low: tuple[float, ...], high: tuple[float, ...]) -> str:
        corners = (f'<P{n} X="{x}" Y="{y}" Z="{z}"/>' for n, (x, y, z) in ((1, low), (2, high)))
        return f'<Primitives><Box Priority="0">{"".join(corners)}</Box></Primitives>'

    # Hx lies half a cell to either side of the probe, and is the same at every z.
    sides = [(PROBE[0], PROBE[1] + side * h / 2, PROBE[2] + h / 2) for side in (-1, 1)]
    probes = (f'<ProbeBox Name="h{n}" Type="3">{box(at, at)}</ProbeBox>' for n, at in enumerate(sides))
    return f"""<openEMS>
      <FDTD NumberOfTimesteps="{case.explicit_steps}" endCriteria="1e-30" TimeStep="{dt}">
        <Excitation Type="10" f0="{4 / unit}" Function="sin(pi*t/{2 * unit})^4"/>
        <BoundaryCond {walls}/>
      </FDTD>
      <ContinuousStructure CoordSystem="0">
        <RectilinearGrid DeltaUnit="1" CoordSystem="0">
          <XLines>{lines}</XLines><YLines>{lines}</YLines><ZLines>{lines}</ZLines>
        </RectilinearGrid>
        <Properties>
          <Excitation Name="wire" Type="0" Excite="0,0,{-dt / (PERMITTIVITY * h * h)}">
            {box((0.5, 0.5, 0), (0.5, 0.5, 1))}
          </Excitation>
          {"".join(probes)}
        </Properties>
      </ContinuousStructure>
    </openEMS>"""


def run_openems(case: Case, folder: Path) -> Result:
    (folder / "wire.xml").write_text(openems_input(case))
    command = ["openEMS", "wire.xml", "--engine=sse-compressed"]
    log = subprocess.check_output(command, cwd=folder, stderr=subprocess.STDOUT, text=True)
    # It prints its speed to more digits than its time.
    report = re.search(r"Time for (\d+) iterations with (\S+) cells.*\s+Speed: *(\S+) MCells", log)
    if report is None:
        sys.exit(f"openEMS did not report its speed:\n{log}")
    steps, cells, speed = map(float, report.groups())
    low, high = (np.loadtxt(folder / name, comments="%") for name in ("h0", "h1"))
    times, bx = low[:, 0] * case.epsilon * LIGHT, (low[:, 1] + high[:, 1]) / 2
    return Result(steps * cells / (speed * 1e6), times.tolist(), bx.tolist())


def fastest(run: Callable[[], Result], repeats: int) -> Result:
    return min((run() for _ in range(repeats)), key=lambda result: result.seconds)


def compare(program: Path, case: Case, repeats: int, folder: Path) -> None:
    by_meep = fastest(lambda: run_meep(case), repeats)
    by_openems = fastest(lambda: run_openems(case, folder), repeats)
    print(f"\nε = {case.epsilon}, {case.cells}³")
    print(f"{'':24}{'steps':>7}{'seconds':>10}{'× Meep':>9}{'× openEMS':>11}{'Bx off Meep':>13}")

    def show(name: str, steps: int, result: Result) -> None:
        print(
            f"{name:24}{steps:7}{result.seconds:10.4f}{by_meep.seconds / result.seconds:9.1f}"
            f"{by_openems.seconds / result.seconds:11.2f}{result.distance(by_meep):13.4f}"
        )

    show("Meep", case.explicit_steps, by_meep)
    show("openEMS", case.explicit_steps, by_openems)
    for method in case.methods:
        ours = fastest(lambda: run_moltscope(program, case, method, folder), repeats)
        show(f"moltscope {method.scheme}", method.steps, ours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    built = Path(__file__).resolve().parents[2] / "target/release/moltscope"
    parser.add_argument("--program", type=Path, default=built, help="the moltscope to time")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each; the fastest counts")
    arguments = parser.parse_args()
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    if not arguments.program.is_file():
        parser.error(f"{arguments.program} is missing: run cargo build --release --no-default-features")
    if shutil.which("openEMS") is None:
        parser.error("openEMS is missing: install openems")
    meep.verbosity(0)
    with tempfile.TemporaryDirectory() as folder:
        for case in CASES:
            compare(arguments.program.resolve(), case, arguments.repeats, Path(folder))


if __name__ == "__main__":
    main()
