# Harmonic decomposition in 2D, derived and checked exactly by cgha.
#
# Model: ela5
# Title: Coupling tensor of strain-gradient elasticity
# Tensor M: (ij)|(kl)m
# Basis: stretch-rotation
# Regenerate with: cgha derive ela5 --basis stretch-rotation --dim 2 --format python
#
# The coefficients, in order. They are tensor components, with no Voigt factor.
# M_11111 M_11112 M_11121 M_11122 M_11221 M_11222 M_12111 M_12112 M_12121 M_12122 M_12221
#   M_12222 M_22111 M_22112 M_22121 M_22122 M_22221 M_22222
#
# The entries, counted from 0. |T|^2 is the sum of weight * |component|^2, in the norms of the
#   full tensors.
# 0-1: H_2_3[11111 11112], weight 1
# 2-3: v_2_3[1 2], weight 1
# 4-5: H_2_1s[111 112], weight 4/3
# 6-7: v_2_1s[1 2], weight 4/3
# 8-9: H_2_1r[111 112], weight 3/2
# 10-11: v_2_1r[1 2], weight 3/2
# 12-13: H_0_3[111 112], weight 2
# 14-15: v_0_1s[1 2], weight 8/3
# 16-17: v_0_1r[1 2], weight 3
"""Harmonic components of a tensor, and back. Every function takes leading batch axes."""

import numpy as np

DIM = 2
COEFFICIENTS = [
    "11111", "11112", "11121", "11122", "11221", "11222", "12111", "12112", "12121", "12122",
    "12221", "12222", "22111", "22112", "22121", "22122", "22221", "22222",
]
ENTRIES = [
    "H_2_3[11111]", "H_2_3[11112]", "v_2_3[1]", "v_2_3[2]", "H_2_1s[111]", "H_2_1s[112]",
    "v_2_1s[1]", "v_2_1s[2]", "H_2_1r[111]", "H_2_1r[112]", "v_2_1r[1]", "v_2_1r[2]",
    "H_0_3[111]", "H_0_3[112]", "v_0_1s[1]", "v_0_1s[2]", "v_0_1r[1]", "v_0_1r[2]",
]
# The order of each component, and its weight in the squared norm.
COMPONENTS = {
    "H_2_3": (5, 1),
    "v_2_3": (1, 1),
    "H_2_1s": (3, 4/3),
    "v_2_1s": (1, 4/3),
    "H_2_1r": (3, 3/2),
    "v_2_1r": (1, 3/2),
    "H_0_3": (3, 2),
    "v_0_1s": (1, 8/3),
    "v_0_1r": (1, 3),
}


def _entries(x):
    """The entries of the components, from the coefficients."""
    (
        M_11111, M_11112, M_11121, M_11122, M_11221, M_11222, M_12111, M_12112, M_12121,
        M_12122, M_12221, M_12222, M_22111, M_22112, M_22121, M_22122, M_22221, M_22222,
    ) = x
    H_2_3_11111 = (
        1/16 * (M_11111 - M_11221 - M_22111 + M_22221) - 1/8 * (M_11122 + M_12112 - M_12222
        - M_22122) - 1/4 * M_12121
    )
    H_2_3_11112 = (
        1/16 * (M_11112 - M_11222 - M_22112 + M_22222) + 1/8 * (M_11121 + M_12111 - M_12221
        - M_22121) - 1/4 * M_12122
    )
    v_2_3_1 = (
        1/4 * (M_11111 - M_11221 - M_22111 + M_22221) - 1/2 * (M_11122 - M_12112 + M_12222
        - M_22122) + M_12121
    )
    v_2_3_2 = (
        1/4 * (M_11112 - M_11222 - M_22112 + M_22222) + 1/2 * (M_11121 - M_12111 + M_12221
        - M_22121) + M_12122
    )
    H_2_1s_111 = (
        3/16 * (M_11111 - M_22111) + 1/8 * (M_11122 - M_12112 - M_22122) + 1/16 * (M_11221
        - M_22221) - 1/4 * M_12121 - 3/8 * M_12222
    )
    H_2_1s_112 = (
        1/16 * (M_11112 - M_22112) + 1/8 * (M_11121 + M_12221 - M_22121) + 3/16 * (M_11222
        - M_22222) + 3/8 * M_12111 + 1/4 * M_12122
    )
    v_2_1s_1 = (
        3/8 * (M_11111 - M_22111) + 1/4 * (M_11122 + M_12112 - M_22122) + 1/8 * (M_11221
        - M_22221) + 1/2 * M_12121 + 3/4 * M_12222
    )
    v_2_1s_2 = (
        -1/8 * (M_11112 - M_22112) - 1/4 * (M_11121 - M_12221 - M_22121) - 3/8 * (M_11222
        - M_22222) + 3/4 * M_12111 + 1/2 * M_12122
    )
    H_2_1r_111 = -1/6 * (M_11122 - M_11221 - M_22122 + M_22221) - 1/3 * (M_12112 - M_12121)
    H_2_1r_112 = 1/6 * (M_11112 - M_11121 - M_22112 + M_22121) - 1/3 * (M_12122 - M_12221)
    v_2_1r_1 = -1/3 * (M_11122 - M_11221 - M_22122 + M_22221) + 2/3 * (M_12112 - M_12121)
    v_2_1r_2 = -1/3 * (M_11112 - M_11121 - M_22112 + M_22121) - 2/3 * (M_12122 - M_12221)
    H_0_3_111 = 1/8 * (M_11111 - M_11221 + M_22111 - M_22221) - 1/4 * (M_11122 + M_22122)
    H_0_3_112 = 1/8 * (M_11112 - M_11222 + M_22112 - M_22222) + 1/4 * (M_11121 + M_22121)
    v_0_1s_1 = 3/8 * (M_11111 + M_22111) + 1/4 * (M_11122 + M_22122) + 1/8 * (M_11221 + M_22221)
    v_0_1s_2 = 1/8 * (M_11112 + M_22112) + 1/4 * (M_11121 + M_22121) + 3/8 * (M_11222 + M_22222)
    v_0_1r_1 = -1/3 * (M_11122 - M_11221 + M_22122 - M_22221)
    v_0_1r_2 = 1/3 * (M_11112 - M_11121 + M_22112 - M_22121)
    return [
        H_2_3_11111, H_2_3_11112, v_2_3_1, v_2_3_2, H_2_1s_111, H_2_1s_112, v_2_1s_1, v_2_1s_2,
        H_2_1r_111, H_2_1r_112, v_2_1r_1, v_2_1r_2, H_0_3_111, H_0_3_112, v_0_1s_1, v_0_1s_2,
        v_0_1r_1, v_0_1r_2,
    ]


def _coefficients(y):
    """The coefficients, from the entries of the components."""
    (
        H_2_3_11111, H_2_3_11112, v_2_3_1, v_2_3_2, H_2_1s_111, H_2_1s_112, v_2_1s_1, v_2_1s_2,
        H_2_1r_111, H_2_1r_112, v_2_1r_1, v_2_1r_2, H_0_3_111, H_0_3_112, v_0_1s_1, v_0_1s_2,
        v_0_1r_1, v_0_1r_2,
    ) = y
    M_11111 = H_2_3_11111 + H_2_1s_111 + H_0_3_111 + v_0_1s_1 + 1/4 * v_2_3_1 + 1/2 * v_2_1s_1
    M_11112 = (
        H_2_3_11112 + H_2_1r_112 + H_0_3_112 + v_0_1r_2 + 1/4 * v_2_3_2 + 1/3 * (H_2_1s_112
        + v_0_1s_2) - 1/6 * v_2_1s_2 - 1/2 * v_2_1r_2
    )
    M_11121 = (
        H_2_3_11112 + H_0_3_112 + 1/4 * (v_2_3_2 + v_2_1r_2) + 1/3 * (H_2_1s_112 + v_0_1s_2)
        - 1/6 * v_2_1s_2 - 1/2 * (H_2_1r_112 + v_0_1r_2)
    )
    M_11122 = (
        -H_2_3_11111 - H_0_3_111 - 1/4 * (v_2_3_1 + v_2_1r_1) + 1/3 * (H_2_1s_111 + v_0_1s_1)
        + 1/6 * v_2_1s_1 - 1/2 * (H_2_1r_111 + v_0_1r_1)
    )
    M_11221 = (
        -H_2_3_11111 + H_2_1r_111 - H_0_3_111 + v_0_1r_1 - 1/4 * v_2_3_1 + 1/3 * (H_2_1s_111
        + v_0_1s_1) + 1/6 * v_2_1s_1 + 1/2 * v_2_1r_1
    )
    M_11222 = -H_2_3_11112 + H_2_1s_112 - H_0_3_112 + v_0_1s_2 - 1/4 * v_2_3_2 - 1/2 * v_2_1s_2
    M_12111 = H_2_3_11112 + H_2_1s_112 - 1/4 * v_2_3_2 + 1/2 * v_2_1s_2
    M_12112 = (
        -H_2_3_11111 - H_2_1r_111 + 1/4 * v_2_3_1 - 1/3 * H_2_1s_111 + 1/6 * v_2_1s_1
        + 1/2 * v_2_1r_1
    )
    M_12121 = (
        -H_2_3_11111 + 1/4 * (v_2_3_1 - v_2_1r_1) - 1/3 * H_2_1s_111 + 1/6 * v_2_1s_1
        + 1/2 * H_2_1r_111
    )
    M_12122 = (
        -H_2_3_11112 + 1/4 * (v_2_3_2 - v_2_1r_2) + 1/3 * H_2_1s_112 + 1/6 * v_2_1s_2
        - 1/2 * H_2_1r_112
    )
    M_12221 = (
        -H_2_3_11112 + H_2_1r_112 + 1/4 * v_2_3_2 + 1/3 * H_2_1s_112 + 1/6 * v_2_1s_2
        + 1/2 * v_2_1r_2
    )
    M_12222 = H_2_3_11111 - H_2_1s_111 - 1/4 * v_2_3_1 + 1/2 * v_2_1s_1
    M_22111 = -H_2_3_11111 - H_2_1s_111 + H_0_3_111 + v_0_1s_1 - 1/4 * v_2_3_1 - 1/2 * v_2_1s_1
    M_22112 = (
        -H_2_3_11112 - H_2_1r_112 + H_0_3_112 + v_0_1r_2 - 1/4 * v_2_3_2 - 1/3 * (H_2_1s_112
        - v_0_1s_2) + 1/6 * v_2_1s_2 + 1/2 * v_2_1r_2
    )
    M_22121 = (
        -H_2_3_11112 + H_0_3_112 - 1/4 * (v_2_3_2 + v_2_1r_2) - 1/3 * (H_2_1s_112 - v_0_1s_2)
        + 1/6 * v_2_1s_2 + 1/2 * (H_2_1r_112 - v_0_1r_2)
    )
    M_22122 = (
        H_2_3_11111 - H_0_3_111 + 1/4 * (v_2_3_1 + v_2_1r_1) - 1/3 * (H_2_1s_111 - v_0_1s_1)
        - 1/6 * v_2_1s_1 + 1/2 * (H_2_1r_111 - v_0_1r_1)
    )
    M_22221 = (
        H_2_3_11111 - H_2_1r_111 - H_0_3_111 + v_0_1r_1 + 1/4 * v_2_3_1 - 1/3 * (H_2_1s_111
        - v_0_1s_1) - 1/6 * v_2_1s_1 - 1/2 * v_2_1r_1
    )
    M_22222 = H_2_3_11112 - H_2_1s_112 - H_0_3_112 + v_0_1s_2 + 1/4 * v_2_3_2 + 1/2 * v_2_1s_2
    return [
        M_11111, M_11112, M_11121, M_11122, M_11221, M_11222, M_12111, M_12112, M_12121,
        M_12122, M_12221, M_12222, M_22111, M_22112, M_22121, M_22122, M_22221, M_22222,
    ]


# The closed forms are linear, so their values on the unit vectors are their matrices.
_DECOMPOSE = np.reshape(_entries(np.eye(18)), (18, 18)).T.copy()
_COMPOSE = np.reshape(_coefficients(np.eye(18)), (18, 18)).T.copy()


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
    "M": _Layout(
        order=5,
        places=[
            0, 1, 2, 3, 6, 7, 8, 9, 10, 11, 14, 15, 24, 25, 26, 27, 30, 31,
        ],
        fill=[
            1, 2, 3, 4, 3, 4, 5, 6, 7, 8, 9, 10, 9, 10, 11, 12, 7, 8, 9, 10, 9, 10, 11, 12, 13,
            14, 15, 16, 15, 16, 17, 18,
        ],
    ),
}
_HARMONICS = {
    5: _Layout(
        order=5,
        places=[
            0, 1,
        ],
        fill=[
            1, 2, 2, -1, 2, -1, -1, -2, 2, -1, -1, -2, -1, -2, -2, 1, 2, -1, -1, -2, -1, -2,
            -2, 1, -1, -2, -2, 1, -2, 1, 1, 2,
        ],
    ),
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
