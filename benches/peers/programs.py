"""Runs a scene in each program. moltscope's whole process is timed, and only the others' stepping."""

import importlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scenes import COURANT, DIPOLE, PROBE, Point, Result, Scene, Walls

LIGHT = 299_792_458.0
PERMITTIVITY = 8.854_187_817e-12
MEEP_LAYER = 10
OPENEMS_LAYER = 8


@dataclass(frozen=True)
class Method:
    scheme: str
    steps: int
    cells: int = 64
    surfaces: str = "cut"
    tolerance: float | None = None


@dataclass(frozen=True)
class Moltscope:
    program: Path

    def seconds(self, scene: Scene, method: Method, threads: int = 1) -> float:
        """Of a plain run, which prints its summary."""
        start = time.perf_counter()
        self.call(scene, method, [], threads)
        return time.perf_counter() - start

    def result(self, scene: Scene, method: Method) -> Result:
        """A run of its own gives the series, since JSON also has every wall's flux at every step."""
        summary = json.loads(self.call(scene, method, ["--json"], os.cpu_count() or 1))
        return Result(0.0, np.array(summary["series"]["t"]), np.array(summary["probes"]["a"]["Ez"]))

    def call(self, scene: Scene, method: Method, flags: list[str], threads: int) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "scene.toml"
            path.write_text(scenario(scene, method), encoding="utf-8")
            environment = {**os.environ, "RAYON_NUM_THREADS": str(threads)}
            command = [str(self.program), "run", str(path), *flags]
            done = subprocess.run(command, capture_output=True, env=environment, check=False)
        if done.returncode != 0:
            sys.exit(f"moltscope failed on {scene.name}:\n{done.stderr.decode(errors='replace')}")
        return done.stdout


def scenario(scene: Scene, method: Method) -> str:
    tolerance = "" if method.tolerance is None else f", tolerance = {method.tolerance}"
    text = f"""
        epsilon = {scene.epsilon}
        domain.cells = {method.cells}
        walls.all = "{scene.walls.value}"
        time = {{ scheme = "{method.scheme}", dt = {scene.end / method.steps}, end = {scene.end} }}
        solver = {{ surfaces = "{method.surfaces}"{tolerance} }}
        probe = [{{ name = "a", at = {list(PROBE)} }}]
        current = [{{ type = "dipole", at = {list(DIPOLE)}, signal = "{scene.pulse.formula()}" }}]
    """
    if ball := scene.ball:
        matter = f"{{ permittivity = {ball.permittivity}, conductivity = {ball.conductivity} }}"
        text += f"""
            [[object]]
            shape = "sphere"
            at = {list(ball.centre)}
            radius = {ball.radius}
            outside = {str(ball.is_hollow).lower()}
            material = {'"conductor"' if ball.is_metal else matter}
        """
    return text


def run_meep(scene: Scene, cells: int, steps: int) -> Result:
    """Meep's time is t/ε, its origin is the cube's middle, and its walls conduct by default."""
    meep = importlib.import_module("meep")
    meep.verbosity(0)

    def place(point: Point) -> object:
        return meep.Vector3(*(coordinate - 0.5 for coordinate in point))

    layer = MEEP_LAYER / cells if scene.walls is Walls.OPEN else 0.0
    geometry, around = [], meep.vacuum
    if ball := scene.ball:
        material = meep.metal
        if ball.permittivity is not None:
            material = meep.Medium(epsilon=ball.permittivity, D_conductivity=ball.conductivity / ball.permittivity)
        if ball.is_hollow:
            material, around = around, material
        geometry = [meep.Sphere(ball.radius, center=place(ball.centre), material=material)]
    signal = meep.CustomSource(lambda t: scene.pulse.at(scene.epsilon * t))
    simulation = meep.Simulation(
        cell_size=meep.Vector3(*[1 + 2 * layer] * 3),
        resolution=cells,
        boundary_layers=[meep.PML(layer)] if layer else [],
        geometry=geometry,
        default_material=around,
        sources=[meep.Source(signal, meep.Ez, center=place(DIPOLE))],
        Courant=COURANT,
    )
    simulation.init_sim()
    seconds, values = 0.0, []
    for _ in range(steps):
        start = time.perf_counter()
        simulation.fields.step()
        seconds += time.perf_counter() - start
        values.append(simulation.get_field_point(meep.Ez, place(PROBE)).real)
    return Result(seconds, np.arange(1, steps + 1) * scene.epsilon * COURANT / cells, np.array(values))


def openems_input(scene: Scene, cells: int, steps: int) -> str:
    """In SI units, for a cube of one metre and a dipole of one ampere metre."""
    h, unit = 1 / cells, 1 / (scene.epsilon * LIGHT)
    dt, layer = COURANT * h / LIGHT, OPENEMS_LAYER if scene.walls is Walls.OPEN else 0
    lines = ",".join(str(bound * h) for bound in range(-layer, cells + layer + 1))
    kind = {Walls.CLOSED: "0", Walls.ABSORBING: "MUR", Walls.OPEN: f"PML_{layer}"}[scene.walls]
    walls = " ".join(f'{axis}{side}="{kind}"' for axis in "xyz" for side in ("min", "max"))

    def corner(tag: str, point: Point) -> str:
        return f'<{tag} X="{point[0]}" Y="{point[1]}" Z="{point[2]}"/>'

    def box(low: Point, high: Point) -> str:
        return f'<Primitives><Box Priority="0">{corner("P1", low)}{corner("P2", high)}</Box></Primitives>'

    def upright(at: Point) -> str:
        """The two edges along z that meet at a node."""
        return box((at[0], at[1], at[2] - h), (at[0], at[1], at[2] + h))

    objects = ""
    if ball := scene.ball:
        sphere = f'<Primitives><Sphere Priority="1" Radius="{ball.radius}">{corner("Center", ball.centre)}</Sphere></Primitives>'
        matter = f'<Property Epsilon="{ball.permittivity or 1}" Kappa="{ball.conductivity * PERMITTIVITY * LIGHT}"/>'
        objects = f'<Material Name="ball">{matter}{sphere}</Material>'
        if ball.is_hollow:
            objects += f'<Metal Name="around">{box((0, 0, 0), (1, 1, 1))}</Metal>'
        elif ball.is_metal:
            objects = f'<Metal Name="ball">{sphere}</Metal>'
    return f"""<openEMS>
      <FDTD NumberOfTimesteps="{steps}" endCriteria="1e-30" TimeStep="{dt}">
        <Excitation Type="10" f0="{5 * scene.pulse.frequency / unit}" Function="{scene.pulse.formula(f"(t+{dt / 2})/{unit}")}"/>
        <BoundaryCond {walls}/>
      </FDTD>
      <ContinuousStructure CoordSystem="0">
        <RectilinearGrid DeltaUnit="1" CoordSystem="0">
          <XLines>{lines}</XLines><YLines>{lines}</YLines><ZLines>{lines}</ZLines>
        </RectilinearGrid>
        <Properties>
          <Excitation Name="dipole" Type="0" Excite="0,0,{-dt / (2 * PERMITTIVITY * h**3)}">{upright(DIPOLE)}</Excitation>
          <ProbeBox Name="voltage" Type="0">{upright(PROBE)}</ProbeBox>
          {objects}
        </Properties>
      </ContinuousStructure>
    </openEMS>"""


def run_openems(scene: Scene, cells: int, steps: int) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "scene.xml").write_text(openems_input(scene, cells, steps), encoding="utf-8")
        command = ["openEMS", "scene.xml", "--engine=sse-compressed"]
        log = subprocess.check_output(command, cwd=folder, stderr=subprocess.STDOUT, text=True)
        times, voltages = np.loadtxt(Path(folder) / "voltage", comments="%").T
    # It prints its speed to more digits than its time.
    report = re.search(r"Time for (\d+) iterations with (\S+) cells.*\s+Speed: *(\S+) MCells", log)
    if report is None:
        sys.exit(f"openEMS did not report its speed:\n{log}")
    done, size, speed = map(float, report.groups())
    field = voltages * cells / 2 * PERMITTIVITY * LIGHT
    return Result(done * size / (speed * 1e6), times * scene.epsilon * LIGHT, field)
