"""Prints the figures that tests/lattice/figures.rs expects. Needs numpy.

Each of the three problems is reduced by its symmetry to a small system

    eps^2 w'' + eps Z w' + K w = f(t)

on Yee's grid, and stepped with dense matrices. It shares no code and no modes with the solver.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import ceil, cos, pi, sin, sqrt

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Signal = Callable[[float], Array]

# ESDIRK4(3)6L[2]SA: Kennedy and Carpenter, Appl. Numer. Math. 44 (2003). The rows left of the
# diagonal, which is 1/4.
TABLEAU = [
    [1 / 4],
    [8611 / 62500, -1743 / 31250],
    [5012029 / 34652500, -654441 / 2922500, 174375 / 388108],
    [15267082809 / 155376265600, -71443401 / 120774400, 730878875 / 902184768, 2285395 / 8070912],
    [82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211],
]


@dataclass
class System:
    stiffness: Array
    damping: Array
    force: Signal
    initial_e: Array
    eps: float = 1.0


@dataclass
class State:
    time: float
    w: Array
    e: Array


@dataclass
class Problem:
    system: System
    exact_w: Signal
    # The L1 errors in one component each of w, E and B.
    errors: Callable[[State], list[float]]


def multistep(system: System, scheme: str, dt: float, history: Signal | None) -> Iterator[State]:
    """The two second-order schemes, from an exact history or else from E at t = 0."""
    k, f, e0 = system.stiffness, system.force, system.initial_e
    m = (system.eps / dt) ** 2 * np.eye(len(e0))
    z = system.eps / dt * system.damping
    centred, backward = np.linalg.inv(2 * m + z + k), np.linalg.inv(2 * m + 1.5 * z + k)
    if history:
        step, w, older, oldest = 0, history(0), history(-dt), history(-2 * dt)
    else:
        w = centred @ (2 * dt * m @ e0 + f(dt))
        step, older, oldest = 1, 0 * w, w - 2 * dt * e0
    while True:
        if step:
            yield State(step * dt, w, (3 * w - 4 * older + oldest) / (2 * dt))
        step += 1
        if scheme == "dissipative":
            known = m @ (5 * w - 4 * older + oldest) + z @ (2 * w - older / 2)
            new = backward @ (known + f(step * dt))
        else:
            known = m @ (4 * w - 2 * older) + (z - k) @ older
            new = centred @ (known + f(step * dt) + f((step - 2) * dt))
        w, older, oldest = new, w, older


def runge_kutta(system: System, dt: float) -> Iterator[State]:
    """The fourth-order scheme, on y = (w, E) with y' = A y + b(t)."""
    size, eps = len(system.initial_e), system.eps
    zero, one = np.zeros((size, size)), np.eye(size)
    a = np.block([[zero, one], [-system.stiffness / eps**2, -system.damping / eps]])
    inverse = np.linalg.inv(np.eye(2 * size) - dt / 4 * a)

    def b(time: float) -> Array:
        return np.concatenate([np.zeros(size), system.force(time) / eps**2])

    y, time = np.concatenate([np.zeros(size), system.initial_e]), 0.0
    while True:
        start, slopes = y, [a @ y + b(time)]
        for row in TABLEAU:
            source = b(time + (sum(row) + 1 / 4) * dt)
            y = inverse @ (start + dt * np.dot(row, slopes) + dt / 4 * source)
            slopes.append(a @ y + source)
        time += dt
        yield State(time, y[:size], y[size:])


def run(system: System, scheme: str, dt: float, end: float, history: Signal | None) -> list[State]:
    if scheme == "fourth-order":
        states = runge_kutta(system, dt)
    else:
        states = multistep(system, scheme, dt, history)
    return [next(states) for _ in range(ceil(end / dt - 1e-9))]


class Axis:
    """The unit interval in equal cells."""

    def __init__(self, cells: int) -> None:
        self.h = 1 / cells
        self.nodes = np.linspace(0, 1, cells + 1)
        self.centres = self.nodes[1:] - self.h / 2
        ends = np.zeros(cells + 1)
        ends[[0, -1]] = 1
        self.weights = self.h * (1 - ends / 2)
        self.difference = np.diff(np.eye(cells + 1), axis=0) / self.h
        self.adjoint = self.difference.T * self.h / self.weights[:, None]
        # Z for an absorbing wall at each end.
        self.absorber = np.diag(ends / self.weights)

    def wavenumber(self, half_waves: int) -> float:
        return 2 / self.h * sin(half_waves * pi * self.h / 2)

    def sine_norm(self, half_waves: int) -> float:
        return float(self.weights @ np.abs(np.sin(half_waves * pi * self.nodes)))

    def cosine_norm(self, half_waves: int) -> float:
        return float(self.h * np.abs(np.cos(half_waves * pi * self.centres)).sum())


def cavity(axis: Axis) -> Problem:
    """One standing wave: the unknowns are its three components' amplitudes."""
    k = np.array([axis.wavenumber(half_waves) for half_waves in (1, 1, 2)])
    shape, omega = np.array([-1.0, -1.0, 1.0]), sqrt(6) * pi
    e_norm = axis.cosine_norm(1) * axis.sine_norm(1) * axis.sine_norm(2)
    b_norm = axis.sine_norm(1) * axis.cosine_norm(1) * axis.cosine_norm(2)

    def errors(state: State) -> list[float]:
        phase = omega * state.time
        return [
            e_norm * abs(state.w[0] + sin(phase) / omega),
            e_norm * abs(state.e[0] + cos(phase)),
            b_norm * abs(-np.cross(k, state.w)[0] + sqrt(1.5) * sin(phase)),
        ]

    system = System(k @ k * np.eye(3) - np.outer(k, k), np.zeros((3, 3)), lambda _: 0 * k, shape)
    return Problem(system, lambda time: shape * sin(omega * time) / omega, errors)


def waveguide(axis: Axis) -> Problem:
    """wx = sin(pi y) u(z): the unknowns are u on the nodes."""
    z, omega, across = axis.nodes, sqrt(2) * pi, axis.wavenumber(1)

    def wave(at: Array, time: float) -> Array:
        return np.asarray(np.sin(pi * at - omega * time))

    def exact_w(time: float) -> Array:
        return np.asarray((np.cos(pi * z - omega * time) - np.cos(pi * z)) / omega)

    initial_by = wave(axis.centres, 0) / sqrt(2)
    curl_b = axis.adjoint @ initial_by - across * np.cos(pi * z) / sqrt(2)

    def force(time: float) -> Array:
        incoming = wave(z, time) * (1 + (1 - 2 * z) / sqrt(2))  # Ex + By, and Ex - By at z = 1
        return curl_b + axis.absorber @ incoming

    def errors(state: State) -> list[float]:
        by = initial_by - axis.difference @ state.w
        misses = [
            axis.weights @ np.abs(state.w - exact_w(state.time)),
            axis.weights @ np.abs(state.e - wave(z, state.time)),
            axis.h * np.abs(by - wave(axis.centres, state.time) / sqrt(2)).sum(),
        ]
        return [axis.sine_norm(1) * float(miss) for miss in misses]

    stiffness = axis.adjoint @ axis.difference + across**2 * np.eye(len(z))
    return Problem(System(stiffness, axis.absorber, force, wave(z, 0)), exact_w, errors)


def print_wire(eps: float) -> None:
    """wz(x, y) on the nodes of 30 x 30 cells, read at (0.5, 0.75) when t = 2."""
    axis, one = Axis(30), np.eye(31)

    def in_plane(matrix: Array) -> Array:
        return np.asarray(np.kron(matrix, one) + np.kron(one, matrix))

    current = np.outer(one[15], one[15]).ravel() / axis.h**2
    system = System(
        in_plane(axis.adjoint @ axis.difference),
        in_plane(axis.absorber),
        lambda time: -eps * cos(2 * pi * time) * current,
        0 * current,
        eps,
    )
    last = run(system, "dissipative", 3 * axis.h, 2, None)[-1]
    w, e = (values.reshape(31, 31)[15, 22:24] for values in (last.w, last.e))
    print(f"wire eps={eps:g}: Bx {(w[0] - w[1]) / (axis.h * eps):.4f} Ez {e.mean():.4f}")


def print_errors(build: Callable[[Axis], Problem], end: float, cfls: dict[str, float]) -> None:
    for scheme, cfl in cfls.items():
        for start in ["self"] if scheme == "fourth-order" else ["exact", "self"]:
            for cells in (30, 60):
                problem = build(Axis(cells))
                history = problem.exact_w if start == "exact" else None
                states = run(problem.system, scheme, cfl / cells, end, history)
                largest = np.max([problem.errors(state) for state in states], axis=0)
                print(build.__name__, scheme, cfl, start, cells, *(f"{e:.3e}" for e in largest))


if __name__ == "__main__":
    print_errors(cavity, 1, {"dissipative": 3.2, "dispersive": 4.2, "fourth-order": 3.2})
    print_errors(waveguide, 1.5, {"dissipative": 4.9, "dispersive": 4.9, "fourth-order": 4.9})
    print_wire(1)
    print_wire(1e-4)
