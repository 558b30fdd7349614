"""One measured process: `workers.py NAME ARGUMENT...`. It prints what `run.py` reads.

The peers run in an environment of their own, so each worker imports what it needs.
"""

import json
import sys
import time


def e3nn(formula):
    from e3nn import o3

    start = time.perf_counter()
    product = o3.ReducedTensorProducts(formula, **dict.fromkeys(formula.split("=")[0], "1o"))
    print(time.perf_counter() - start)
    return product


def cuequivariance(formula):
    import cuequivariance as cue

    start = time.perf_counter()
    letters = {c: cue.Irreps("O3", "1o") for c in formula.split("=")[0]}
    cue.reduced_tensor_product_basis(formula, layout=cue.ir_mul, **letters)
    print(time.perf_counter() - start)


def cgha(model):
    from cgha import derive

    start = time.perf_counter()
    derive(model, 3).render("json")
    print(time.perf_counter() - start)


def basis(model, path):
    """Save, for each order, the full tensors that cgha's components of that order span."""
    import numpy as np

    from cgha import derive

    law, module = derive(model, 3), {}
    exec(law.render("python"), module)
    orders = np.array([c.order for c in law.components for _ in range(2 * c.order + 1)])
    (layout,) = module["_TENSORS"].values()
    full = layout.unpack(module["compose_packed"](np.eye(len(orders)))).reshape(len(orders), -1)
    np.savez(path, **{str(order): full[orders == order] for order in law.structure})


def subspaces(formula, path):
    """The largest distance of a unit tensor of ours from e3nn's subspace of the same order."""
    import numpy as np
    import torch

    torch.set_default_dtype(torch.float64)
    product = e3nn(formula)
    theirs = product.change_of_basis.numpy().reshape(product.irreps_out.dim, -1)
    orders = np.array([ir.l for count, ir in product.irreps_out for _ in range(count * ir.dim)])
    ours, worst = np.load(path), 0.0
    assert {int(order) for order in ours} == set(orders)
    for order, tensors in ours.items():
        basis = np.linalg.qr(theirs[orders == int(order)].T)[0]
        own = np.linalg.qr(tensors.T)[0]
        assert own.shape == basis.shape, f"the dimensions of order {order} differ"
        worst = max(worst, np.linalg.norm(own - basis @ (basis.T @ own), 2))
    print(worst)


def packed(count):
    """The best times of `decompose_packed` and of a copy, on so many plane ela6 tensors."""
    import timeit

    import numpy as np

    sys.path.insert(0, "generated/python")
    from ela6 import decompose_packed

    field = np.random.default_rng(0).random((int(count), 21))
    calls = (lambda: decompose_packed(field), field.copy)
    rounds = [[timeit.timeit(call, number=1) for call in calls] for _ in range(30)]
    print(json.dumps(np.min(rounds, axis=0).tolist()))


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
