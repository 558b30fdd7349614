# Harmonic decomposition in 2D, derived and checked exactly by cgha.
#
# Model: state3
# Title: Strain gradient and hyperstress, Type II
# Tensor T: (ij)k
# Basis: deviatoric-hydrostatic
# Regenerate with: cgha derive state3 --basis deviatoric-hydrostatic --dim 2 --format python
#
# The coefficients, in order. They are tensor components, with no Voigt factor.
# T_111 T_112 T_121 T_122 T_221 T_222
#
# The entries, counted from 0. |T|^2 is the sum of weight * |component|^2, in the norms of the
#   full tensors.
# 0-1: H_3[111 112], weight 1
# 2-3: v_1d[1 2], weight 1
# 4-5: v_1h[1 2], weight 1/2
"""Harmonic components of a tensor, and back. Every function takes leading batch axes."""

import numpy as np

DIM = 2
COEFFICIENTS = [
    "111", "112", "121", "122", "221", "222",
]
ENTRIES = [
    "H_3[111]", "H_3[112]", "v_1d[1]", "v_1d[2]", "v_1h[1]", "v_1h[2]",
]
# The order of each component, and its weight in the squared norm.
COMPONENTS = {
    "H_3": (3, 1),
    "v_1d": (1, 1),
    "v_1h": (1, 1/2),
}


def _entries(x):
    """The entries of the components, from the coefficients."""
    (
        T_111, T_112, T_121, T_122, T_221, T_222,
    ) = x
    H_3_111 = 1/4 * (T_111 - T_221) - 1/2 * T_122
    H_3_112 = 1/4 * (T_112 - T_222) + 1/2 * T_121
    v_1d_1 = 1/2 * (T_111 - T_221) + T_122
    v_1d_2 = -1/2 * (T_112 - T_222) + T_121
    v_1h_1 = T_111 + T_221
    v_1h_2 = T_112 + T_222
    return [
        H_3_111, H_3_112, v_1d_1, v_1d_2, v_1h_1, v_1h_2,
    ]


def _coefficients(y):
    """The coefficients, from the entries of the components."""
    (
        H_3_111, H_3_112, v_1d_1, v_1d_2, v_1h_1, v_1h_2,
    ) = y
    T_111 = H_3_111 + 1/2 * (v_1d_1 + v_1h_1)
    T_112 = H_3_112 - 1/2 * (v_1d_2 - v_1h_2)
    T_121 = H_3_112 + 1/2 * v_1d_2
    T_122 = -H_3_111 + 1/2 * v_1d_1
    T_221 = -H_3_111 - 1/2 * (v_1d_1 - v_1h_1)
    T_222 = -H_3_112 + 1/2 * (v_1d_2 + v_1h_2)
    return [
        T_111, T_112, T_121, T_122, T_221, T_222,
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
    "T": _Layout(
        order=3,
        places=[
            0, 1, 2, 3, 6, 7,
        ],
        fill=[
            1, 2, 3, 4, 3, 4, 5, 6,
        ],
    ),
}
_HARMONICS = {
    3: _Layout(
        order=3,
        places=[
            0, 1,
        ],
        fill=[
            1, 2, 2, -1, 2, -1, -1, -2,
        ],
    ),
    1: _Layout(
        order=1,
        places=[
            0, 1,
        ],
        fill=[
            1, 2,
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
