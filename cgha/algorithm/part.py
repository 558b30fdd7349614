"""One copy of K^k in a space, with the operators that Theorem 3.1 ties together."""

from dataclasses import dataclass
from fractions import Fraction

from cgha.tensors.exact import Exact
from cgha.tensors.packing import Packing, harmonic_packing


@dataclass(frozen=True, eq=False)
class Part:
    """Both matrices act on independent coefficients."""

    order: int
    embedding: Exact
    """Φ, from K^k into the space."""
    measure: Exact
    """Π = Φᵀ / γ, from the space onto K^k."""
    gamma: Fraction
    """‖Φ v‖² / ‖v‖²."""

    @classmethod
    def from_embedding(cls, packing: Packing, order: int, embedding: Exact) -> "Part":
        transposed = transpose(packing, order, embedding)
        gamma = (transposed @ embedding).trace() / embedding.shape[1]
        return cls(order, embedding.reduced(), (transposed * (1 / gamma)).reduced(), gamma)

    @classmethod
    def from_measure(cls, packing: Packing, order: int, measure: Exact) -> "Part":
        measure = measure.reduced()
        transposed = packing.lift(harmonic_packing(order, packing.dim).lower(measure).T)
        gamma = 1 / (measure[:1] @ transposed[:, :1]).trace()
        return cls(order, (transposed * gamma).reduced(), measure, gamma)


def transpose(packing: Packing, order: int, embedding: Exact) -> Exact:
    """Φᵀ, as Eq (3.6) defines it."""
    return harmonic_packing(order, packing.dim).lift(packing.lower(embedding).T)


def is_pseudo(packing: Packing, order: int) -> bool:
    """Whether the parts of this order take a factor det g under g."""
    if packing.dim == 2:
        return order < 0
    return (packing.order + packing.pseudo - order) % 2 == 1
