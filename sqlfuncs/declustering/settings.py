"""How to decluster: the arguments of decluster(), checked."""

import re
from dataclasses import dataclass

from wadati.sqlfuncs.tectonics import CLASSES

NEAREST_NEIGHBOUR = "nearest_neighbour"
METHODS = ("gardner_knopoff", "uhrhammer", "gruenthal", NEAREST_NEIGHBOUR)
DISTANCES = ("epicentral", "hypocentral")


@dataclass(frozen=True)
class Settings:
    distance: str
    foreshock_fraction: float
    deep_only: bool
    method: str
    max_days: float | None
    by_class: bool | None  # None: if slabs are loaded
    together: list[str] | None  # each like crustal+interface
    log_threshold: float | None
    b_value: float | None
    fractal_dimension: float | None

    def __post_init__(self) -> None:
        for name, known in (("distance", DISTANCES), ("method", METHODS)):
            if getattr(self, name) not in known:
                raise ValueError(f"{name} must be one of {', '.join(known)}, not {getattr(self, name)!r}")
        if self.deep_only is None or self.foreshock_fraction is None:
            raise ValueError("deep_only and foreshock_fraction must not be null")
        for name, low, high in (
            ("foreshock_fraction", 0, 1),
            ("max_days", 0.001, 1e6),
            ("log_threshold", -20, 5),
            ("b_value", 0, 3),
            ("fractal_dimension", 0.5, 3),
        ):
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                raise ValueError(f"{name} must be from {low:g} to {high:g}, not {value}")
        if self.method == NEAREST_NEIGHBOUR:
            if self.foreshock_fraction != 1:
                raise ValueError(f"{NEAREST_NEIGHBOUR} has no windows, so it takes no foreshock_fraction")
        elif (self.log_threshold, self.b_value, self.fractal_dimension) != (None, None, None):
            raise ValueError(f"log_threshold, b_value and fractal_dimension are for {NEAREST_NEIGHBOUR} only")
        if self.together and self.by_class is False:
            raise ValueError("together joins classes, so it needs declustering by class")

    def groups(self) -> list[list[str]]:
        """The classes, with those that count as one in the same list."""
        groups = [re.split(r"\s*[+,]\s*", (group or "").strip()) for group in self.together or []]
        named = [name for group in groups for name in group]
        if not set(named) <= set(CLASSES) or len(set(named)) < len(named) or 1 in map(len, groups):
            raise ValueError(
                "together must join classes as in crustal+interface, each only once. "
                f"Known: {', '.join(CLASSES)}"
            )
        return groups + [[name] for name in CLASSES if name not in named]
