"""The scenes that moltscope, Meep and openEMS all run, and what a run gives back."""

import math
from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float, float]
Series = NDArray[np.float64]

# c·δt/h, just under the explicit limit of 1/√3. Meep's own default of 0.5 would be slower.
COURANT = 0.57
# Both lie on nodes whenever the cells are a multiple of 16.
DIPOLE: Point = (0.25, 0.3125, 0.375)
PROBE: Point = (0.75, 0.75, 0.6875)


class Walls(Enum):
    CLOSED = "conductor"
    ABSORBING = "absorbing"
    OPEN = "open"


@dataclass(frozen=True)
class Ball:
    """Of metal, unless it has a permittivity."""

    centre: Point = (0.6, 0.55, 0.5)
    radius: float = 0.2
    permittivity: float | None = None
    conductivity: float = 0.0
    is_hollow: bool = False

    @property
    def is_metal(self) -> bool:
        return self.permittivity is None


@dataclass(frozen=True)
class Pulse:
    """A sine under a Gaussian, which starts three widths before its middle."""

    frequency: float = 2.0
    width: float = 0.25

    def formula(self, time: str = "t") -> str:
        late = f"({time}-{3 * self.width})"
        return f"sin({2 * self.frequency}*pi*{late})*exp(-({late}/{self.width})^2)"

    def at(self, time: float) -> float:
        late = time - 3 * self.width
        return math.sin(2 * math.pi * self.frequency * late) * math.exp(-((late / self.width) ** 2))


@dataclass(frozen=True)
class Scene:
    """A dipole along z in the unit cube."""

    name: str
    walls: Walls = Walls.CLOSED
    ball: Ball | None = None
    epsilon: float = 1.0
    end: float = 2.0
    pulse: Pulse = Pulse()

    def explicit_steps(self, cells: int, courant: float = COURANT) -> int:
        return math.ceil(self.end / self.epsilon * cells / courant)


@dataclass(frozen=True)
class Result:
    """E_z at the probe."""

    seconds: float
    times: Series
    values: Series

    def at(self, times: Series) -> Series:
        """Between the samples it takes the quintic through the six nearest."""

        def value(time: float) -> float:
            first = int(np.clip(np.searchsorted(self.times, time) - 3, 0, len(self.times) - 6))
            near = slice(first, first + 6)
            return float(np.polynomial.Polynomial.fit(self.times[near], self.values[near], 5)(time))

        return np.array([value(time) for time in times])

    def error(self, reference: "Result") -> float:
        """The largest difference at this result's own times, over the reference's peak."""
        within = self.times <= reference.times[-1]
        difference = reference.at(self.times[within]) - self.values[within]
        return float(np.abs(difference).max() / np.abs(reference.values).max())

    def frequency(self, start: float, near: float) -> float:
        """That of the strongest tone after `start` within a fifth of `near`, by a matrix pencil."""
        stride = max(1, round(0.04 / (self.times[1] - self.times[0])))
        times, values = (series[self.times >= start][::stride] for series in (self.times, self.values))
        _, sizes, rows = np.linalg.svd(np.lib.stride_tricks.sliding_window_view(values, len(values) // 2))
        basis = rows[: np.count_nonzero(sizes > 1e-6 * sizes[0])].T
        poles = np.linalg.eigvals(np.linalg.pinv(basis[:-1]) @ basis[1:]).astype(complex)
        strengths = np.abs(np.linalg.lstsq(np.vander(poles, len(values), True).T, values, rcond=None)[0])
        # A tone counts as it is in the middle of the record, so that one which dies at once does not.
        strengths *= np.abs(poles) ** (len(values) / 2)
        frequencies = np.angle(poles) / (2 * math.pi * (times[1] - times[0]))
        return float(frequencies[np.argmax(strengths * (np.abs(frequencies / near - 1) < 0.2))])


CLOSED = Scene("closed")
METAL = Scene("metal ball", ball=Ball())
ABSORBING = Scene("absorbing walls", Walls.ABSORBING)
OPEN = Scene("open", Walls.OPEN)
GLASS = Scene("open, glass ball", Walls.OPEN, Ball(permittivity=4.0))
# The skin depth is a quarter of the radius.
EDDY = Scene("eddy currents", ball=Ball(permittivity=1.0, conductivity=64_000.0), epsilon=0.001)

HOLLOW = Ball(centre=(0.51, 0.495, 0.505), radius=0.47, is_hollow=True)
CAVITY = Scene("curved cavity", ball=HOLLOW, end=7.0, pulse=Pulse(1.0, 0.5))
# The first zero of the derivative of x·j₁(x) gives a sphere's lowest mode.
CAVITY_FREQUENCY = 2.743_707_27 / (2 * math.pi * HOLLOW.radius)
