"""What a reader finds in a file, before any convention is applied."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Shape = tuple[int, ...]
Fits = Callable[[Shape], bool]
"""Whether the model can take an array of some shape."""


@dataclass(frozen=True, eq=False)
class Found:
    """An array of `values`, or else `entries` by their written indices."""

    where: str
    name: str = ""
    values: Floats | None = None
    entries: Mapping[str, float] = field(default_factory=dict)
    row_labels: Sequence[str] = ()
    headings: Sequence[Sequence[str]] = ()
    """The words of the lines above, nearest first. They may hold column labels."""
    notes: Sequence[str] = ()
    triangle: bool = False

    def same_as(self, other: "Found") -> bool:
        if self.values is None or other.values is None:
            return self is other
        return np.array_equal(self.values, other.values, equal_nan=True)

    def describe(self) -> str:
        if self.values is None:
            return f"{len(self.entries)} labelled components {self.name} ({self.where})"
        return f"{'x'.join(map(str, self.values.shape)) or 'one number'} ({self.where})"


@dataclass(frozen=True)
class Content:
    found: Sequence[Found]
    words: str = ""
    """The text of the file, for what it says about its convention."""
    doubts: Sequence[str] = ()
    """Why lines that look like data were not read."""
