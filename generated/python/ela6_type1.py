# Harmonic decomposition in 2D, derived and checked exactly by cgha.
#
# Model: ela6-type1
# Title: Sixth-order tensor of strain-gradient elasticity, Type I
# Tensor A: (i(jk)|l(mn))
# Basis: stretch-rotation
# Regenerate with: cgha derive ela6-type1 --basis stretch-rotation --dim 2 --format python
#
# The coefficients, in order. They are tensor components, with no Voigt factor.
# A_111111 A_111112 A_111122 A_111211 A_111212 A_111222 A_112112 A_112122 A_112211 A_112212
#   A_112222 A_122122 A_122211 A_122212 A_122222 A_211211 A_211212 A_211222 A_212212 A_212222
#   A_222222
#
# The entries, counted from 0. |T|^2 is the sum of weight * |component|^2, in the norms of the
#   full tensors.
# 0-1: H_3_3[111111 111112], weight 1
# 2: alpha_3_3[], weight 1/2
# 3-4: H_3_1s[1111 1112], weight 8/3
# 5-6: h_3_1s[11 12], weight 8/3
# 7-8: H_3_1r[1111 1112], weight 3
# 9-10: h_3_1r[11 12], weight 3
# 11-12: h_1s_1s[11 12], weight 16/9
# 13: alpha_1s_1s[], weight 8/9
# 14-15: h_1s_1r[11 12], weight 4
# 16: alpha_1s_1r[], weight 2
# 17: beta_1s_1r[], weight 2
# 18-19: h_1r_1r[11 12], weight 9/4
# 20: alpha_1r_1r[], weight 9/8
"""Harmonic components of a tensor, and back. Every function takes leading batch axes."""

import numpy as np

DIM = 2
COEFFICIENTS = [
    "111111", "111112", "111122", "111211", "111212", "111222", "112112", "112122", "112211",
    "112212", "112222", "122122", "122211", "122212", "122222", "211211", "211212", "211222",
    "212212", "212222", "222222",
]
ENTRIES = [
    "H_3_3[111111]", "H_3_3[111112]", "alpha_3_3[]", "H_3_1s[1111]", "H_3_1s[1112]",
    "h_3_1s[11]", "h_3_1s[12]", "H_3_1r[1111]", "H_3_1r[1112]", "h_3_1r[11]", "h_3_1r[12]",
    "h_1s_1s[11]", "h_1s_1s[12]", "alpha_1s_1s[]", "h_1s_1r[11]", "h_1s_1r[12]",
    "alpha_1s_1r[]", "beta_1s_1r[]", "h_1r_1r[11]", "h_1r_1r[12]", "alpha_1r_1r[]",
]
# The order of each component, and its weight in the squared norm.
COMPONENTS = {
    "H_3_3": (6, 1),
    "alpha_3_3": (0, 1/2),
    "H_3_1s": (4, 8/3),
    "h_3_1s": (2, 8/3),
    "H_3_1r": (4, 3),
    "h_3_1r": (2, 3),
    "h_1s_1s": (2, 16/9),
    "alpha_1s_1s": (0, 8/9),
    "h_1s_1r": (2, 4),
    "alpha_1s_1r": (0, 2),
    "beta_1s_1r": (-1, 2),
    "h_1r_1r": (2, 9/4),
    "alpha_1r_1r": (0, 9/8),
}


def _entries(x):
    """The entries of the components, from the coefficients."""
    (
        A_111111, A_111112, A_111122, A_111211, A_111212, A_111222, A_112112, A_112122,
        A_112211, A_112212, A_112222, A_122122, A_122211, A_122212, A_122222, A_211211,
        A_211212, A_211222, A_212212, A_212222, A_222222,
    ) = x
    H_3_3_111111 = (
        1/32 * (A_111111 + A_122122 - A_211211 - A_222222) - 1/16 * (A_111122 - A_211222)
        - 1/8 * (A_111212 + A_112112 + A_112211 - A_112222 - A_122212 - A_212212)
    )
    H_3_3_111112 = (
        1/8 * (A_111112 - A_112122 - A_211212 + A_212222) + 1/16 * (A_111211 - A_111222
        - A_122211 + A_122222) - 1/4 * A_112212
    )
    alpha_3_3 = (
        1/4 * (A_111111 + A_122122 + A_211211 + A_222222) - 1/2 * (A_111122 + A_211222)
        - A_111212 + A_112112 + A_112211 - A_112222 + A_122212 + A_212212
    )
    H_3_1s_1111 = (
        3/32 * (A_111111 + A_222222) - 1/16 * (A_111122 + A_211222) - 1/8 * (A_111212
        + A_112112 + A_112211 + A_112222 + A_122212 + A_212212) - 1/32 * (A_122122 + A_211211)
    )
    H_3_1s_1112 = 1/4 * (A_111112 - A_212222) + 1/8 * (A_111211 - A_122222)
    h_3_1s_11 = (
        3/16 * (A_111111 - A_222222) - 1/8 * (A_111122 - A_211222) - 1/4 * (A_111212 - A_112112
        - A_112211 - A_112222 + A_122212 + A_212212) - 1/16 * (A_122122 - A_211211)
    )
    h_3_1s_12 = (
        1/4 * (A_111112 + A_112122 + A_211212 + A_212222) + 1/8 * (A_111211 + A_122211
        + A_122222) - 3/8 * A_111222 + 1/2 * A_112212
    )
    H_3_1r_1111 = (
        1/12 * (A_111122 - A_111212 - A_112211 - A_112222 - A_122122 - A_122212 - A_211211
        + A_211222) + 1/6 * (A_112112 + A_212212)
    )
    H_3_1r_1112 = -1/12 * (A_111112 - A_111211 + A_122222 - A_212222) + 1/4 * (A_112122 - A_211212)
    h_3_1r_11 = (
        1/6 * (A_111122 - A_111212 + A_112211 + A_112222 - A_122122 - A_122212 + A_211211
        - A_211222) - 1/3 * (A_112112 - A_212212)
    )
    h_3_1r_12 = (
        1/6 * (A_111112 - A_111211 + A_112122 - A_122222 + A_211212 + A_212222)
        - 2/3 * A_112212 + 1/3 * A_122211
    )
    h_1s_1s_11 = (
        9/32 * (A_111111 - A_222222) + 3/16 * (A_111122 - A_211222) + 3/8 * (A_111212
        - A_112222) - 1/8 * (A_112112 + A_112211 - A_122212 - A_212212) + 1/32 * (A_122122
        - A_211211)
    )
    h_1s_1s_12 = (
        3/8 * (A_111112 + A_212222) + 3/16 * (A_111211 + A_122222) + 9/16 * A_111222
        + 1/8 * (A_112122 + A_211212) + 1/4 * A_112212 + 1/16 * A_122211
    )
    alpha_1s_1s = (
        9/16 * (A_111111 + A_222222) + 3/8 * (A_111122 + A_211222) + 3/4 * (A_111212
        + A_112222) + 1/4 * (A_112112 + A_112211 + A_122212 + A_212212) + 1/16 * (A_122122
        + A_211211)
    )
    h_1s_1r_11 = (
        1/4 * (A_111122 - A_111212 + A_112222 - A_211222) + 1/6 * (A_112112 - A_212212)
        - 1/12 * (A_112211 - A_122122 - A_122212 + A_211211)
    )
    h_1s_1r_12 = (
        -1/4 * (A_111112 - A_111211 - A_122222 + A_212222) + 1/12 * (A_112122 + A_211212)
        - 1/3 * A_112212 + 1/6 * A_122211
    )
    alpha_1s_1r = (
        1/2 * (A_111122 - A_111212 - A_112222 + A_211222) - 1/3 * (A_112112 + A_212212)
        + 1/6 * (A_112211 + A_122122 + A_122212 + A_211211)
    )
    beta_1s_1r = -1/2 * (A_111112 - A_111211 + A_112122 + A_122222 - A_211212 - A_212222)
    h_1r_1r_11 = -2/9 * (A_112112 - A_122122 + A_211211 - A_212212) + 4/9 * (A_112211 - A_122212)
    h_1r_1r_12 = -4/9 * (A_112122 - A_112212 - A_122211 + A_211212)
    alpha_1r_1r = 4/9 * (A_112112 + A_122122 + A_211211 + A_212212) - 8/9 * (A_112211 + A_122212)
    return [
        H_3_3_111111, H_3_3_111112, alpha_3_3, H_3_1s_1111, H_3_1s_1112, h_3_1s_11, h_3_1s_12,
        H_3_1r_1111, H_3_1r_1112, h_3_1r_11, h_3_1r_12, h_1s_1s_11, h_1s_1s_12, alpha_1s_1s,
        h_1s_1r_11, h_1s_1r_12, alpha_1s_1r, beta_1s_1r, h_1r_1r_11, h_1r_1r_12, alpha_1r_1r,
    ]


def _coefficients(y):
    """The coefficients, from the entries of the components."""
    (
        H_3_3_111111, H_3_3_111112, alpha_3_3, H_3_1s_1111, H_3_1s_1112, h_3_1s_11, h_3_1s_12,
        H_3_1r_1111, H_3_1r_1112, h_3_1r_11, h_3_1r_12, h_1s_1s_11, h_1s_1s_12, alpha_1s_1s,
        h_1s_1r_11, h_1s_1r_12, alpha_1s_1r, beta_1s_1r, h_1r_1r_11, h_1r_1r_12, alpha_1r_1r,
    ) = y
    A_111111 = (
        H_3_3_111111 + h_3_1s_11 + h_1s_1s_11 + 1/8 * alpha_3_3 + 2 * H_3_1s_1111
        + 1/2 * alpha_1s_1s
    )
    A_111112 = (
        H_3_3_111112 + 4/3 * H_3_1s_1112 + 1/3 * (h_3_1s_12 + h_1s_1s_12) - 1/2 * (H_3_1r_1112
        + h_1s_1r_12) + 1/4 * (h_3_1r_12 - beta_1s_1r)
    )
    A_111122 = (
        -H_3_3_111111 + H_3_1r_1111 + h_1s_1r_11 - 1/8 * alpha_3_3 - 2/3 * H_3_1s_1111
        - 1/3 * (h_3_1s_11 - h_1s_1s_11) + 1/2 * (h_3_1r_11 + alpha_1s_1r) + 1/6 * alpha_1s_1s
    )
    A_111211 = (
        H_3_3_111112 + H_3_1r_1112 + h_1s_1r_12 + 4/3 * H_3_1s_1112 + 1/3 * (h_3_1s_12
        + h_1s_1s_12) - 1/2 * (h_3_1r_12 - beta_1s_1r)
    )
    A_111212 = (
        -H_3_3_111111 - 1/8 * alpha_3_3 - 2/3 * H_3_1s_1111 - 1/3 * (h_3_1s_11 - h_1s_1s_11)
        - 1/2 * (H_3_1r_1111 + h_1s_1r_11) - 1/4 * (h_3_1r_11 + alpha_1s_1r)
        + 1/6 * alpha_1s_1s
    )
    A_111222 = -H_3_3_111112 - h_3_1s_12 + h_1s_1s_12
    A_112112 = (
        -H_3_3_111111 + H_3_1r_1111 + 1/8 * (alpha_3_3 + alpha_1r_1r) - 2/3 * H_3_1s_1111
        + 1/3 * (h_3_1s_11 + h_1s_1r_11) - 1/2 * h_3_1r_11 - 1/9 * h_1s_1s_11
        + 1/18 * alpha_1s_1s - 1/6 * alpha_1s_1r - 1/4 * h_1r_1r_11
    )
    A_112122 = (
        -H_3_3_111112 + 1/3 * h_3_1s_12 + 3/2 * H_3_1r_1112 + 1/4 * (h_3_1r_12 - beta_1s_1r)
        + 1/9 * h_1s_1s_12 + 1/6 * h_1s_1r_12 - 1/2 * h_1r_1r_12
    )
    A_112211 = (
        -H_3_3_111111 + 1/8 * alpha_3_3 - 2/3 * H_3_1s_1111 + 1/3 * h_3_1s_11
        - 1/2 * (H_3_1r_1111 - h_1r_1r_11) + 1/4 * (h_3_1r_11 - alpha_1r_1r) - 1/9 * h_1s_1s_11
        + 1/18 * alpha_1s_1s - 1/6 * h_1s_1r_11 + 1/12 * alpha_1s_1r
    )
    A_112212 = (
        -H_3_3_111112 + 1/3 * (h_3_1s_12 - h_1s_1r_12) - 1/2 * h_3_1r_12 + 1/9 * h_1s_1s_12
        + 1/4 * h_1r_1r_12
    )
    A_112222 = (
        H_3_3_111111 - 1/8 * alpha_3_3 - 2/3 * H_3_1s_1111 + 1/3 * (h_3_1s_11 - h_1s_1s_11)
        - 1/2 * (H_3_1r_1111 - h_1s_1r_11) + 1/4 * (h_3_1r_11 - alpha_1s_1r)
        + 1/6 * alpha_1s_1s
    )
    A_122122 = (
        H_3_3_111111 - h_3_1r_11 + h_1r_1r_11 + 1/8 * alpha_3_3 - 2/3 * (H_3_1s_1111
        - h_1s_1r_11) - 1/3 * (h_3_1s_11 - alpha_1s_1r) - 2 * H_3_1r_1111 + 1/9 * h_1s_1s_11
        + 1/18 * alpha_1s_1s + 1/2 * alpha_1r_1r
    )
    A_122211 = (
        -H_3_3_111112 + h_3_1r_12 + h_1r_1r_12 + 1/3 * h_3_1s_12 + 1/9 * h_1s_1s_12
        + 2/3 * h_1s_1r_12
    )
    A_122212 = (
        H_3_3_111111 + 1/8 * alpha_3_3 - 2/3 * H_3_1s_1111 - 1/3 * h_3_1s_11
        - 1/2 * (H_3_1r_1111 + h_1r_1r_11) - 1/4 * (h_3_1r_11 + alpha_1r_1r) + 1/9 * h_1s_1s_11
        + 1/18 * alpha_1s_1s + 1/6 * h_1s_1r_11 + 1/12 * alpha_1s_1r
    )
    A_122222 = (
        H_3_3_111112 - H_3_1r_1112 + h_1s_1r_12 - 4/3 * H_3_1s_1112 + 1/3 * (h_3_1s_12
        + h_1s_1s_12) - 1/2 * (h_3_1r_12 + beta_1s_1r)
    )
    A_211211 = (
        -H_3_3_111111 + h_3_1r_11 - h_1r_1r_11 + 1/8 * alpha_3_3 - 2/3 * (H_3_1s_1111
        + h_1s_1r_11) + 1/3 * (h_3_1s_11 + alpha_1s_1r) - 2 * H_3_1r_1111 - 1/9 * h_1s_1s_11
        + 1/18 * alpha_1s_1s + 1/2 * alpha_1r_1r
    )
    A_211212 = (
        -H_3_3_111112 + 1/3 * h_3_1s_12 - 3/2 * H_3_1r_1112 + 1/4 * (h_3_1r_12 + beta_1s_1r)
        + 1/9 * h_1s_1s_12 + 1/6 * h_1s_1r_12 - 1/2 * h_1r_1r_12
    )
    A_211222 = (
        H_3_3_111111 + H_3_1r_1111 - h_1s_1r_11 - 1/8 * alpha_3_3 - 2/3 * H_3_1s_1111
        + 1/3 * (h_3_1s_11 - h_1s_1s_11) - 1/2 * (h_3_1r_11 - alpha_1s_1r) + 1/6 * alpha_1s_1s
    )
    A_212212 = (
        H_3_3_111111 + H_3_1r_1111 + 1/8 * (alpha_3_3 + alpha_1r_1r) - 2/3 * H_3_1s_1111
        - 1/3 * (h_3_1s_11 + h_1s_1r_11) + 1/2 * h_3_1r_11 + 1/9 * h_1s_1s_11
        + 1/18 * alpha_1s_1s - 1/6 * alpha_1s_1r + 1/4 * h_1r_1r_11
    )
    A_212222 = (
        H_3_3_111112 - 4/3 * H_3_1s_1112 + 1/3 * (h_3_1s_12 + h_1s_1s_12) + 1/2 * (H_3_1r_1112
        - h_1s_1r_12) + 1/4 * (h_3_1r_12 + beta_1s_1r)
    )
    A_222222 = (
        -H_3_3_111111 - h_3_1s_11 - h_1s_1s_11 + 1/8 * alpha_3_3 + 2 * H_3_1s_1111
        + 1/2 * alpha_1s_1s
    )
    return [
        A_111111, A_111112, A_111122, A_111211, A_111212, A_111222, A_112112, A_112122,
        A_112211, A_112212, A_112222, A_122122, A_122211, A_122212, A_122222, A_211211,
        A_211212, A_211222, A_212212, A_212222, A_222222,
    ]


# The closed forms are linear, so their values on the unit vectors are their matrices.
_DECOMPOSE = np.reshape(_entries(np.eye(21)), (21, 21)).T.copy()
_COMPOSE = np.reshape(_coefficients(np.eye(21)), (21, 21)).T.copy()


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
    "A": _Layout(
        order=6,
        places=[
            0, 1, 3, 4, 5, 7, 9, 11, 12, 13, 15, 27, 28, 29, 31, 36, 37, 39, 45, 47, 63,
        ],
        fill=[
            1, 2, 2, 3, 4, 5, 5, 6, 2, 7, 7, 8, 9, 10, 10, 11, 2, 7, 7, 8, 9, 10, 10, 11, 3, 8,
            8, 12, 13, 14, 14, 15, 4, 9, 9, 13, 16, 17, 17, 18, 5, 10, 10, 14, 17, 19, 19, 20,
            5, 10, 10, 14, 17, 19, 19, 20, 6, 11, 11, 15, 18, 20, 20, 21,
        ],
    ),
}
_HARMONICS = {
    6: _Layout(
        order=6,
        places=[
            0, 1,
        ],
        fill=[
            1, 2, 2, -1, 2, -1, -1, -2, 2, -1, -1, -2, -1, -2, -2, 1, 2, -1, -1, -2, -1, -2,
            -2, 1, -1, -2, -2, 1, -2, 1, 1, 2, 2, -1, -1, -2, -1, -2, -2, 1, -1, -2, -2, 1, -2,
            1, 1, 2, -1, -2, -2, 1, -2, 1, 1, 2, -2, 1, 1, 2, 1, 2, 2, -1,
        ],
    ),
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
    -1: _Layout(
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
