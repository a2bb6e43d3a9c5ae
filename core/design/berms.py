"""One berm, built onto all the profiles of a table."""

from __future__ import annotations

import numpy as np

from ..checks.piping.site import Site
from ..table import Table
from ..terrain.berms import built


def with_berm(site: Site, thickness: float, length: float) -> Table:
    """Its top lies `thickness` above the toe, and it reaches `length` behind it; it fills any ditch in its way."""
    return built(site.reader, *(np.full(len(site.method), size) for size in (thickness, length)))
