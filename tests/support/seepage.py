"""Steady seepage through a dike on a tight base, by finite volumes in two dimensions."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

#: Above the phreatic line the permeability falls by a factor e over this height [m].
_FRINGE = 0.08


def finite_volumes(corners, level, cover=0.0, contrast=1.0, dx=0.35, dz=0.1):
    """Offsets, and the head at the top of the saturated core, or at the base where the cover fills the toe.

    The base is at level 0, and the water at the left. A cover thinner than a cell is a resistance on the surface.
    """
    offsets, levels = np.transpose(corners)
    x, z = np.arange(offsets[0] + dx / 2, offsets[-1], dx), np.arange(dz / 2, levels.max(), dz)[:, None]
    surface = np.interp(x, offsets, levels)
    inside, in_core = z < surface, z < surface - cover
    number = np.where(inside, np.cumsum(inside).reshape(inside.shape) - 1, -1)
    k = np.where(in_core | (cover < dz), 1.0, 1 / contrast)[inside]
    cell_x, cell_z = (x + 0 * z)[inside], (z + 0 * x)[inside]
    pairs = [(number[:, :-1], number[:, 1:], dz / dx), (number[:-1], number[1:], dx / dz)]
    first, second, shape = np.hstack([np.stack([a, b, a * 0 + s])[:, (a >= 0) & (b >= 0)] for a, b, s in pairs])
    first, second = first.astype(int), second.astype(int)
    saturated = shape * 2 / (1 / k[first] + 1 / k[second])
    on_top = (inside & ~np.vstack([inside[1:], np.zeros(len(x), dtype=bool)]))[inside]
    to_outside = on_top * dx / (dz / 2 / k + (cover < dz) * cover * contrast)
    flooded = (cell_x < offsets[levels.argmax()]) & (cell_z + dz / 2 < level)
    outside = np.where(flooded, level, cell_z + dz / 2)
    head, wet, seeps = np.full(len(k), float(level)), np.ones(len(k)), on_top & (outside < level)
    for _ in range(150):
        link = saturated * np.where(head[first] > head[second], wet[first], wet[second])
        leak = to_outside * (flooded | seeps)
        links = sparse.coo_matrix((link, (first, second)), shape=(len(k), len(k)))
        links += links.T
        matrix = sparse.diags(np.ravel(links.sum(axis=1)) + leak) - links
        before, head = head, spsolve(matrix.tocsc(), leak * outside)
        seeps = head > outside
        wet = wet**0.7 * np.exp(0.3 * np.clip((head - cell_z) / _FRINGE, -9, 0))
        if np.abs(head - before)[head > cell_z].max() < 0.002:
            break
    heads = np.where(inside, head[number], -np.inf)
    under_water = (in_core | (z < dz)) & (heads >= z)
    has_water = under_water.any(axis=0)
    top = len(z) - 1 - under_water[::-1].argmax(axis=0)
    return x[has_water], heads[top, np.arange(len(x))][has_water]
