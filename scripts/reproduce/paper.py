# SPDX-License-Identifier: MIT
"""The figures of "Toward Self-Adjusting k-ary Search Tree Networks", by Feder and others."""

from typing import NamedTuple

KS = range(2, 11)
TEMPORAL_RACKS = 1023
# Its text says a million, but its totals are those of this many.
REQUESTS = 100_000


class Temporal(NamedTuple):
    """One of its tables 4 to 7. The lists go by k."""

    routing: int  # at k = 2
    to_binary: list[float]
    to_full: list[float]
    to_optimal: list[float]

    @property
    def hops(self) -> list[float]:
        return [self.routing / REQUESTS * ratio for ratio in self.to_binary]


TEMPORAL = {
    0.25: Temporal(
        1389359,
        [1, 0.82, 0.75, 0.71, 0.69, 0.68, 0.68, 0.65, 0.62],
        [0.99, 1.15, 1.23, 1.30, 1.37, 1.39, 1.47, 1.51, 1.55],
        [1.75, 2.12, 2.32, 2.49, 2.64, 2.71, 2.88, 2.99, 3.03],
    ),
    0.5: Temporal(
        963150,
        [1, 0.83, 0.76, 0.72, 0.70, 0.69, 0.69, 0.67, 0.64],
        [0.69, 0.80, 0.86, 0.91, 0.97, 0.98, 1.03, 1.06, 1.10],
        [1.21, 1.49, 1.64, 1.76, 1.87, 1.91, 2.04, 2.12, 2.15],
    ),
    0.75: Temporal(
        530049,
        [1, 0.85, 0.78, 0.75, 0.73, 0.72, 0.72, 0.70, 0.67],
        [0.38, 0.45, 0.49, 0.52, 0.55, 0.56, 0.59, 0.61, 0.64],
        [0.68, 0.84, 0.94, 1.02, 1.09, 1.12, 1.19, 1.24, 1.26],
    ),
    0.9: Temporal(
        271838,
        [1, 0.88, 0.83, 0.80, 0.79, 0.78, 0.78, 0.76, 0.74],
        [0.20, 0.24, 0.27, 0.29, 0.31, 0.31, 0.33, 0.34, 0.36],
        [0.36, 0.46, 0.53, 0.58, 0.62, 0.64, 0.68, 0.72, 0.73],
    ),
}


class Binary(NamedTuple):
    """A row of its table 8: the hops of 3-SplayNet, and the others as multiples of them."""

    centroid_splaynet: float
    splaynet: float
    full: float
    optimal: float

    @property
    def hops(self) -> list[float]:
        return [self.centroid_splaynet * ratio for ratio in (1, *self[1:])]


BINARY_UNIFORM = Binary(17.730, 1.059, 0.789, 0.759)
BINARY_TEMPORAL = {
    0.25: Binary(13.332, 1.046, 1.046, 0.937),
    0.5: Binary(9.414, 1.021, 1.482, 1.326),
    0.75: Binary(5.520, 0.963, 2.527, 2.250),
    0.9: Binary(3.186, 0.856, 4.380, 3.862),
}

# By the name of the nearest public sequence: the paper's name for its own, and its figures.
REAL_BINARY = {
    "Facebook": ("Facebook", Binary(8.210, 1.104, 0.939, 0.852)),
    "Microsoft": ("ProjecToR", Binary(2.865, 1.132, 3.040, 0.800)),
}
REAL_TO_BINARY = {
    "Facebook": ("Facebook, 10,000 racks", [1, 0.85, 0.77, 0.74, 0.72, 0.70, 0.70, 0.68, 0.67]),
    "Microsoft": ("ProjecToR", [1, 0.93, 0.91, 0.87, 0.84, 0.86, 0.86, 0.84, 0.83]),
}
