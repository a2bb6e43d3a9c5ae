"""Units that a header may carry, as factors to the unit each quantity is held in."""

from __future__ import annotations

DAY = 86400.0  # s
YEAR = 365.25  # days
FOOT = 0.3048  # m

_LENGTHS = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "um": 1e-6, "mu": 1e-6, "km": 1e3}
_LENGTHS |= {"meter": 1.0, "meters": 1.0, "metres": 1.0, "micron": 1e-6}
_LENGTHS |= dict.fromkeys(("ft", "feet", "foot", "voet"), FOOT) | dict.fromkeys(("inch", "in", '"'), FOOT / 12)
_LEVELS = {
    spelling: _LENGTHS[length]
    for length in ("m", "cm", "mm", "meter", "ft", "feet")
    for datum in ("", "nap", "taw", "abovedatum")
    for spelling in (length + datum, f"{length}+{datum}", f"{length}tov{datum}", datum + length, f"{datum}+{length}")
}
_FACTORS: dict[str, dict[str, float]] = {
    "m": _LENGTHS | {"m-mv": 1.0, "cm-mv": 0.01},
    "mm": {unit: round(1e3 * factor, 9) for unit, factor in _LENGTHS.items()},
    "m above datum": _LEVELS | {"nap": 1.0},
    "m/s": {"m/s": 1.0, "cm/s": 0.01, "m/d": 1 / DAY, "m/day": 1 / DAY, "m/dag": 1 / DAY, "ft/d": FOOT / DAY},
    "m2/day": {"m2/day": 1.0, "m2/d": 1.0, "m2/dag": 1.0, "m2/s": DAY},
    "days": {"d": 1.0, "day": 1.0, "days": 1.0, "dag": 1.0, "dagen": 1.0, "s": 1 / DAY, "years": YEAR},
    "kN/m3": {"kn/m3": 1.0, "n/m3": 1e-3, "kg/m3": 9.81e-3},
    "bar": {"bar": 1.0, "barg": 1.0, "mbar": 1e-3, "pa": 1e-5, "kpa": 0.01, "mpa": 10.0, "mwk": 0.1, "mwc": 0.1},
    "kPa": {"kpa": 1.0, "kn/m2": 1.0, "pa": 1e-3, "mpa": 1e3},
    "degrees": {"degrees": 1.0, "deg": 1.0, "°": 1.0, "graden": 1.0, "rad": 57.29577951308232},
    "hours": {"hours": 1.0, "h": 1.0, "u": 1.0, "uur": 1.0, "d": 24.0, "days": 24.0, "dagen": 24.0, "s": 1 / 3600},
    "s": {"s": 1.0, "sec": 1.0},
    "l/s/m": {"l/s/m": 1.0, "l/m/s": 1.0, "m3/s/m": 1e3},
    "kg/m3": {"kg/m3": 1.0, "t/m3": 1e3},
    "1/m/year": {"1/m/year": 1.0, "1/m/jaar": 1.0, "1/km/year": 1e-3, "1/km/jaar": 1e-3},
    "years": {"years": 1.0, "year": 1.0, "jaar": 1.0, "j": 1.0, "jr": 1.0, "1/year": 1.0, "1/jaar": 1.0, "-": 1.0},
    "1/year": {"1/year": 1.0, "1/jaar": 1.0, "1/j": 1.0, "-": 1.0},
    "EUR/m2": {"eur/m2": 1.0, "€/m2": 1.0, "eur/ha": 1e-4, "€/ha": 1e-4},
    "-": {"-": 1.0, "%": 0.01, "w/d": 1.0, "pct": 0.01, "procent": 0.01},
}
_FACTORS["bar"]["psi"] = 0.0689476
#: At the end of a name these may as well stand for design, inner, mean and the like.
_NO_UNIT_IN_A_NAME = {"d", "s", "h", "u", "j", "in", "mu"}
_SPELLING = str.maketrans({"µ": "u", "μ": "u", "³": "3", "²": "2", "^": None, " ": None, ".": None})


def factor(given: str, held: str) -> float | None:
    """What to multiply by to go from the given unit to the held one; None when they do not convert.

    >>> factor("mm", "m")
    0.001
    """
    return 1.0 if given == held else _FACTORS.get(held, {}).get(_plain(given))


def _plain(unit: str) -> str:
    return " ".join(unit.lower().split()).replace(" per ", "/").replace("per ", "1/").translate(_SPELLING)


def is_unit(text: str) -> bool:
    """Of any quantity."""
    return any(factor(text, held) is not None for held in _FACTORS)


def in_words(words: list[str], held: str) -> str:
    """The unit that the last words of a name spell; empty if they spell none.

    >>> in_words(["m", "d"], "m/s"), in_words(["in", "cm"], "m"), in_words(["max"], "m")
    ('m/d', 'cm', '')
    """
    words = [word for word in (words[1:] if words[:1] == ["in"] else words) if word != "per"]
    spelled = (between.join(words) for between in ("/", ""))
    return next((unit for unit in spelled if unit not in _NO_UNIT_IN_A_NAME and factor(unit, held)), "")


def choices(held: str) -> list[str]:
    """One spelling of each unit that converts."""
    spelled = {1.0: held}
    for unit, size in _FACTORS.get(held, {}).items():
        spelled.setdefault(size, unit)
    return list(spelled.values())
