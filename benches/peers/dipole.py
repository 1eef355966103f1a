"""Times moltscope beside Meep and openEMS on a dipole off the middle of a box, with each one's error.

    cargo build --release --no-default-features
    /usr/bin/python3 benches/peers/dipole.py [waves] [slow] [cavity]

It needs Debian's python3-meep, python3-matplotlib and openems, and takes about twenty minutes.
"""

import argparse
import importlib.util
import os
import shutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

from programs import Method, Moltscope, run_meep, run_openems
from scenes import (
    ABSORBING,
    CAVITY,
    CAVITY_FREQUENCY,
    CLOSED,
    EDDY,
    GLASS,
    METAL,
    OPEN,
    Result,
    Scene,
    Walls,
)

CELLS = 64
PEERS = {"Meep": run_meep, "openEMS": run_openems}
# Where a peer would take hours, its time is that of so many steps, scaled up.
STEPS_FOR_RATE = 200


@dataclass(frozen=True)
class Bench:
    ours: Moltscope
    repeats: int

    def converged(self, scene: Scene, method: Method, finer_steps: int) -> Result:
        """Extrapolated from a grid and from one that is twice as fine, as for second order."""
        coarse = self.ours.result(scene, method)
        fine = self.ours.result(scene, replace(method, cells=2 * method.cells, steps=finer_steps))
        return replace(coarse, values=(4 * fine.at(coarse.times) - coarse.values) / 3)

    def compare(self, scene: Scene, methods: list[Method], reference: Result) -> None:
        """The programs take turns, so that a busy spell of the machine falls on all of them."""
        steps = scene.explicit_steps(CELLS)
        taken = steps if scene.epsilon == 1 else STEPS_FOR_RATE
        # Meep has no absorbing wall without a layer.
        peers: dict[str, list[Result]] = {name: [] for name in PEERS if name != "Meep" or scene.walls is not Walls.ABSORBING}
        seconds: dict[tuple[Method, int], list[float]] = {(it, threads): [] for it in methods for threads in (1, 2)}
        for _ in range(self.repeats):
            for name, results in peers.items():
                results.append(PEERS[name](scene, CELLS, taken))
            for (method, threads), times in seconds.items():
                times.append(self.ours.seconds(scene, method, threads))
        best = {name: min(it.seconds for it in results) * steps / taken for name, results in peers.items()}

        print(f"\n{scene.name}, ε = {scene.epsilon}")
        print(f"{'':34}{'steps':>7}{'seconds':>9}{'/ Meep':>10}{'/ openEMS':>10}{'error':>9}{'2 threads':>10}")

        def show(name: str, count: int, time: float, rest: str) -> None:
            ratios = "".join(f"{time / best[peer]:10.3g}" if peer in best else " " * 10 for peer in PEERS)
            print(f"{name:34}{count:7}{time:9.3f}{ratios}{rest}", flush=True)

        for name, results in peers.items():
            show(name, steps, best[name], f"{results[0].error(reference):9.2%}" if taken == steps else "")
        for method in methods:
            one, two = (min(seconds[method, threads]) for threads in (1, 2))
            error = self.ours.result(scene, method).error(reference)
            loose = "" if method.tolerance is None else f", to {method.tolerance}"
            show(f"{method.scheme}, {method.surfaces}{loose}", method.steps, one, f"{error:9.2%}{one / two:10.2f}")

    def waves(self) -> None:
        """At ε = 1. The reference steps at half the limit, where cut cells are of second order."""
        for scene in (CLOSED, METAL, ABSORBING, OPEN, GLASS):
            reference = self.converged(scene, Method("explicit", 560, cells=80), 1120)
            methods = [Method("explicit", scene.explicit_steps(CELLS), surfaces="steps"), Method("fourth-order", 40)]
            if scene is METAL:
                methods.insert(1, Method("explicit", 2 * scene.explicit_steps(CELLS)))
            if scene is not CLOSED:
                methods.append(Method("fourth-order", 40, tolerance=1e-4))
            self.compare(scene, methods, reference)

    def slow(self) -> None:
        """At ε = 0.001."""
        for scene in (replace(it, epsilon=0.001) for it in (CLOSED, METAL, ABSORBING, OPEN, GLASS, EDDY)):
            reference = self.converged(scene, Method("fourth-order", 80, cells=32), 80)
            self.compare(scene, [Method("dissipative", 80)], reference)

    def cavity(self) -> None:
        """Refines each program's grid until the frequency is within 0.1%, or up to 128³."""
        print(f"\n{CAVITY.name}\n{'':24}{'cells':>6}{'seconds':>9}{'error':>9}")

        def by_moltscope(scheme: str, steps: Callable[[int], int], cells: int) -> Result:
            method = Method(scheme, steps(cells), cells)
            return replace(self.ours.result(CAVITY, method), seconds=self.ours.seconds(CAVITY, method))

        def by_peer(name: str, cells: int) -> Result:
            return PEERS[name](CAVITY, cells, CAVITY.explicit_steps(cells))

        runs: dict[str, Callable[[int], Result]] = {name: partial(by_peer, name) for name in PEERS}
        runs["explicit, cut"] = partial(by_moltscope, "explicit", lambda cells: 2 * CAVITY.explicit_steps(cells))
        runs["fourth-order, cut"] = partial(by_moltscope, "fourth-order", lambda _: 100)
        for name, run in runs.items():
            for cells in (16, 32, 48, 64, 96, 128):
                result = run(cells)
                error = result.frequency(6 * CAVITY.pulse.width, CAVITY_FREQUENCY) / CAVITY_FREQUENCY - 1
                print(f"{name:24}{cells:6}{result.seconds:9.3f}{error:9.3%}", flush=True)
                if abs(error) <= 1e-3:
                    break


def main() -> None:
    sections = {"waves": Bench.waves, "slow": Bench.slow, "cavity": Bench.cavity}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    built = Path(__file__).resolve().parents[2] / "target/release/moltscope"
    parser.add_argument("sections", nargs="*", help="by default, all")
    parser.add_argument("--program", type=Path, default=built, help="the moltscope to time")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each; the fastest counts")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(sections):
        parser.error(f"no section is called {min(unknown)}: choose from {', '.join(sections)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    if not arguments.program.is_file():
        parser.error(f"{arguments.program} is missing: run cargo build --release --no-default-features")
    if shutil.which("openEMS") is None or importlib.util.find_spec("meep") is None:
        parser.error("a peer is missing: install openems, python3-meep and python3-matplotlib, and use /usr/bin/python3")
    bench = Bench(Moltscope(arguments.program.resolve()), arguments.repeats)
    for name in arguments.sections or sections:
        sections[name](bench)


if __name__ == "__main__":
    main()
