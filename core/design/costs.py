"""What measures and profiles cost, in euros per metre of dike."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..settings import Settings


def wells(spacing: Array, screen_length: Array, cover: Array, prices: Settings) -> Array:
    """Miranda (2014), section 3.8."""
    return (prices.well_price + prices.well_metre_price * (screen_length + cover)) / spacing


def berm(thickness: Array, length: Array, land_price: Array, prices: Settings, fill: Array | float = 0.0) -> Array:
    """Miranda (2014), section 3.8. `fill` is the area of ditches and hollows under it."""
    return prices.berm_price * (thickness * length + fill) + land_price * length


def renewals(life: Array | float, prices: Settings) -> Array:
    """The present value of one euro, spent now and again each time that the life ends within the horizon.

    >>> round(float(695.59 * renewals(20, Settings())), 2)
    1633.73
    """
    times, discount = np.ceil(prices.horizon / np.asarray(life) - 1e-9), (1 + prices.discount_rate / 100) ** -life
    return times if prices.discount_rate == 0 else (1 - discount**times) / (1 - discount)


def break_even_life(investment: Array, rival: Array, prices: Settings) -> Array:
    """The fewest whole years that wells must last to cost no more than a rival's present value; NaN if none do."""
    lives = np.arange(1.0, np.ceil(prices.horizon) + 1)
    cheaper = investment[:, None] * renewals(lives, prices) <= rival[:, None]
    return np.where(cheaper.any(axis=1), lives[cheaper.argmax(axis=1)], np.nan)


def profile(
    height: Array,
    crest_width: float,
    outer: Array,
    inner: float,
    stone: Array,
    berm_height: Array,
    berm_width: Array,
    prices: Settings,
) -> Array:
    """Van Loon (2014), table 4.7. Slopes are horizontal per vertical."""
    body = height * (crest_width + (outer + inner) * height / 2)
    footprint = crest_width + (outer + inner) * height + berm_width
    rock = 1.5 * stone * height * np.hypot(1, outer)
    earthworks = prices.dike_price * body + prices.fill_price * berm_height * berm_width
    return earthworks + prices.footprint_price * footprint + prices.rock_price * rock
