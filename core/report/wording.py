"""Numbers as a report writes them, in the user's language."""

from __future__ import annotations

import math
import re

from .. import notes
from ..language import Text, local_number, tr
from ..messages import Level

_SMALLEST = 1e-9
_SCIENTIFIC = r"\d[.,]\de[-+]\d+"
#: For the options whose code is no word of the trade.
_OPTIONS = {
    "one_plus": Text("1 + a L / b"),
    "at_least_one": Text("a L / b, and at least 1"),
    "smallest": Text("the smaller of the two"),
    "independent": Text("independent sections"),
    "length_effect": Text("from the worst cross-section"),
    "water_level": Text("fails above that level"),
    "certain": Text("fails for certain"),
    "computed": Text("computed probability"),
    "required": Text("required probability"),
    "skip": Text("leave out"),
    "check": Text("check as any other"),
    "both": Text("Bishop and Uplift-Van"),
    "bishop": Text("Bishop only"),
    "uplift_van": Text("Uplift-Van only"),
    "none": Text("none (cautious)"),
    "associated": Text("associated, as in classic Bishop"),
    "n_cross": Text("the requirement at a cross-section"),
    "miranda": Text("as in Miranda (2014)"),
}


def number(value: float, decimals: int = 0, grouped: bool = True) -> str:
    """Empty for one that is not known.

    >>> number(12345.678, 1), number(math.nan)
    ('12,345.7', '')
    """
    return local_number(format(value, f"{',' * grouped}.{decimals}f")) if math.isfinite(value) else ""


def odds(pf: float, digits: int = 2) -> str:
    """A probability as one in so many, rounded so that it never looks smaller than it is.

    >>> odds(1 / 157), odds(1 / 2999), odds(1 / 3000), odds(0.7), odds(8e-8), odds(0.0)
    ('1/150', '1/2,900', '1/3,000', '1/1.4', '1/12 million', '< 1/1 billion')
    """
    if math.isnan(pf):
        return ""
    if pf < _SMALLEST:
        return tr("< 1/1 billion")
    years = max(1 / pf, 1.0) * (1 + 1e-9)
    step = 10.0 ** (math.floor(math.log10(years)) + 1 - digits)
    years = math.floor(years / step) * step
    if years >= 1e6:
        return tr("1/{millions:,g} million", millions=years / 1e6)
    return "1/" + local_number(f"{years:,g}")


def least_odds(pf: float) -> str:
    """To follow "at least". A bound that is too small to write says nothing, and must not read as a safe dike.

    >>> least_odds(1 / 157), least_odds(1e-12)
    ('1/150', '0')
    """
    return "0" if pf < _SMALLEST else odds(pf)


def shortened(name: str, most: int = 45) -> str:
    """Names that are alike tend to differ at an end.

    >>> shortened("Waalbandijk, part 12", 12)
    'Waalba…rt 12'
    """
    return name if len(name) <= most else f"{name[: most // 2]}…{name[most // 2 + 1 - most :]}"


def stretch(start: float, end: float) -> str:
    """
    >>> stretch(100, 1250.4)
    '100 - 1250'
    """
    return f"{start:.0f} - {end:.0f}"


def out_of(part: int, count: int) -> str:
    """No template, since one so short would also fit stored texts that it was not made for."""
    return f"{part} {tr('out of')} {count}"


def capital(text: str) -> str:
    """Not of a symbol or a column's name.

    >>> capital("the sand"), capital("d70 is small")
    ('The sand', 'd70 is small')
    """
    return text if re.match(r"\w*[\d_]", text) else text[:1].upper() + text[1:]


def in_odds(conclusion: str, pf: float = math.nan, is_least: bool = False) -> str:
    """A stored verdict with its probability as odds. `pf` is that probability with all its digits.

    >>> in_odds("Dike 1.1e-03 fails: at least 7.3e-03 a year against a norm of 1/3000.")
    'Dike 1.1e-03 fails: at least 1/130 a year against a norm of 1/3,000.'
    """
    found = re.search(rf"({_SCIENTIFIC})(\D+)1/([1-9]\d*)\.", conclusion)
    if found is None:
        return conclusion
    pf = float(found[1].replace(",", ".")) if math.isnan(pf) else pf
    figures = f"{least_odds(pf) if is_least else odds(pf)}{found[2]}{odds(1 / int(found[3]), 6)}."
    return conclusion[: found.start()] + figures + conclusion[found.end() :]


def word(code: str) -> str:
    """One of our own words from a cell.

    >>> word("inner_slope")
    'inner slope'
    """
    return tr(code).replace("_", " ") if code else ""


def option(code: str) -> str:
    """The value of a setting."""
    return tr(_OPTIONS.get(code, code))


def said(entry: notes.Entry, with_step: bool = True) -> str:
    """In the user's language, and with a probability as odds. A message writes no other figure as `.1e`."""
    text, template = entry.shown() if with_step else tr(entry.text), entry.text.template
    if ":.1e}" not in template:
        return text
    written = least_odds if "at least {" in template else odds
    return re.sub(_SCIENTIFIC, lambda figure: written(float(figure[0].replace(",", "."))), text, count=1)


def warnings_in(note: object) -> list[str]:
    """What a note warns of: the reasons for no result first, then the doubts."""
    order = (Level.NO_RESULT, Level.DOUBT, Level.WARNING)
    return [said(entry) for level in order for entry in notes.entries_of(note) if entry.level is level]
