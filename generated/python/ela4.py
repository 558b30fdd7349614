# Harmonic decomposition in 2D, derived and checked exactly by cgha.
#
# Model: ela4
# Title: Classical elasticity
# Tensor C: ((ij)|(kl))
# Basis: deviatoric-hydrostatic
# Regenerate with: cgha derive ela4 --basis deviatoric-hydrostatic --dim 2 --format python
#
# The coefficients, in order. They are tensor components, with no Voigt factor.
# C_1111 C_1112 C_1122 C_1212 C_1222 C_2222
#
# The entries, counted from 0. |T|^2 is the sum of weight * |component|^2, in the norms of the
#   full tensors.
# 0-1: H_2_2[1111 1112], weight 1
# 2: alpha_2_2[], weight 1/2
# 3-4: h_2_0[11 12], weight 4
# 5: alpha_0_0[], weight 4
"""Harmonic components of a tensor, and back. Every function takes leading batch axes."""

import numpy as np

DIM = 2
COEFFICIENTS = [
    "1111", "1112", "1122", "1212", "1222", "2222",
]
ENTRIES = [
    "H_2_2[1111]", "H_2_2[1112]", "alpha_2_2[]", "h_2_0[11]", "h_2_0[12]", "alpha_0_0[]",
]
# The order of each component, and its weight in the squared norm.
COMPONENTS = {
    "H_2_2": (4, 1),
    "alpha_2_2": (0, 1/2),
    "h_2_0": (2, 4),
    "alpha_0_0": (0, 4),
}


def _entries(x):
    """The entries of the components, from the coefficients."""
    (
        C_1111, C_1112, C_1122, C_1212, C_1222, C_2222,
    ) = x
    H_2_2_1111 = 1/8 * (C_1111 + C_2222) - 1/4 * C_1122 - 1/2 * C_1212
    H_2_2_1112 = 1/2 * (C_1112 - C_1222)
    alpha_2_2 = 1/2 * (C_1111 + C_2222) - C_1122 + 2 * C_1212
    h_2_0_11 = 1/4 * (C_1111 - C_2222)
    h_2_0_12 = 1/2 * (C_1112 + C_1222)
    alpha_0_0 = 1/4 * (C_1111 + C_2222) + 1/2 * C_1122
    return [
        H_2_2_1111, H_2_2_1112, alpha_2_2, h_2_0_11, h_2_0_12, alpha_0_0,
    ]


def _coefficients(y):
    """The coefficients, from the entries of the components."""
    (
        H_2_2_1111, H_2_2_1112, alpha_2_2, h_2_0_11, h_2_0_12, alpha_0_0,
    ) = y
    C_1111 = H_2_2_1111 + alpha_0_0 + 1/4 * alpha_2_2 + 2 * h_2_0_11
    C_1112 = H_2_2_1112 + h_2_0_12
    C_1122 = -H_2_2_1111 + alpha_0_0 - 1/4 * alpha_2_2
    C_1212 = -H_2_2_1111 + 1/4 * alpha_2_2
    C_1222 = -H_2_2_1112 + h_2_0_12
    C_2222 = H_2_2_1111 + alpha_0_0 + 1/4 * alpha_2_2 - 2 * h_2_0_11
    return [
        C_1111, C_1112, C_1122, C_1212, C_1222, C_2222,
    ]


# The closed forms are linear, so their values on the unit vectors are their matrices.
_DECOMPOSE = np.reshape(_entries(np.eye(6)), (6, 6)).T.copy()
_COMPOSE = np.reshape(_coefficients(np.eye(6)), (6, 6)).T.copy()


def decompose_packed(x):
    """From COEFFICIENTS to ENTRIES, along the last axis of a NumPy, JAX or Dask array."""
    return x @ _DECOMPOSE


def compose_packed(y):
    """The inverse of `decompose_packed`."""
    return y @ _COMPOSE


class _Layout:
    """A full tensor and its independent entries, which stand at `places` once it is flat.

    `fill` gives every entry as a signed number, from 1, among those entries and then `sums`.
    """

    def __init__(self, order, places, fill, sums=()):
        self.shape, self.places = (DIM,) * order, np.array(places, dtype=int)
        self.sources, self.signs = np.abs(fill), np.sign(fill)
        self.sums = np.zeros((len(places), len(sums)))
        for column, terms in enumerate(sums):
            self.sums[list(terms), column] = list(terms.values())

    def unpack(self, packed):
        batch = packed.shape[:-1]
        values = np.concatenate([np.zeros((*batch, 1)), packed, packed @ self.sums], axis=-1)
        return (values[..., self.sources] * self.signs).reshape(batch + self.shape)[()]

    def pack(self, full, name):
        full = np.asarray(full)
        batch = full.shape[: full.ndim - len(self.shape)]
        if full.shape != batch + self.shape:
            raise ValueError(f"the shape of {name} must end in {self.shape}, but is {full.shape}")
        return full.reshape((*batch, len(self.signs)))[..., self.places]


_TENSORS = {
    "C": _Layout(
        order=4,
        places=[
            0, 1, 3, 5, 7, 15,
        ],
        fill=[
            1, 2, 2, 3, 2, 4, 4, 5, 2, 4, 4, 5, 3, 5, 5, 6,
        ],
    ),
}
_HARMONICS = {
    4: _Layout(
        order=4,
        places=[
            0, 1,
        ],
        fill=[
            1, 2, 2, -1, 2, -1, -1, -2, 2, -1, -1, -2, -1, -2, -2, 1,
        ],
    ),
    2: _Layout(
        order=2,
        places=[
            0, 1,
        ],
        fill=[
            1, 2, 2, -1,
        ],
    ),
    0: _Layout(
        order=0,
        places=[
            0,
        ],
        fill=[
            1,
        ],
    ),
}


def _joined(pieces):
    batch = np.broadcast_shapes(*(piece.shape[:-1] for piece in pieces))
    pieces = [np.broadcast_to(piece, batch + piece.shape[-1:]) for piece in pieces]
    return np.concatenate([np.zeros((*batch, 0)), *pieces], axis=-1)


def _unpacked(packed, layouts):
    ends = np.cumsum([len(layout.places) for layout in layouts], dtype=int)
    pieces = np.split(packed, ends[:-1], axis=-1)
    return [layout.unpack(piece) for layout, piece in zip(layouts, pieces, strict=False)]


def _packed(tensors):
    pieces = []
    for (name, layout), tensor in zip(_TENSORS.items(), tensors, strict=True):
        pieces.append(layout.pack(tensor, name))
        error = np.abs(layout.unpack(pieces[-1]) - tensor).max(initial=0)
        if error > 1e-4 * np.abs(tensor).max(initial=0):
            raise ValueError(f"{name} lacks the index symmetries of its space, by {error:g}")
    return _joined(pieces)


def decompose(T):
    """{name: full Cartesian array}, for a full tensor T."""
    layouts = [_HARMONICS[order] for order, _ in COMPONENTS.values()]
    return dict(zip(COMPONENTS, _unpacked(decompose_packed(_packed([T])), layouts), strict=True))


def compose(parts):
    """The inverse of `decompose`."""
    if set(parts) != set(COMPONENTS):
        raise ValueError(f"the components are {list(COMPONENTS)}, not {list(parts)}")
    pieces = [_HARMONICS[order].pack(parts[name], name) for name, (order, _) in COMPONENTS.items()]
    tensors = _unpacked(compose_packed(_joined(pieces)), list(_TENSORS.values()))
    return tensors[0]
