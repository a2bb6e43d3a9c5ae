"""Substances and materials as network operators and people write them."""

from __future__ import annotations

import re

_SUBSTANCES = (
    ("water", r"water|riool|sewer|sewage|persleiding|warmte|heat|thermal|effluent"),
    ("gas", r"gas"),
)
#: Named after water or gas, and neither: these get the worse of the two.
_NEITHER = (("neither", r"waterstof|gasoil|gasoli|condensa|liqu[ei]f|liquidgas|vloeibaar"),)
_MATERIALS = (
    ("asbestos_cement", r"^abc$|^ac$|asbest|eternit"),
    ("ductile_iron", r"^(nc|ngij|ngy|dci|di|ggg)$|nodul|ductil|ductiel"),
    ("grey_cast_iron", r"^(gc|ggij|ggy|gij|gy|ci|gg)$|gietijzer|castiron"),
    ("pvc", r"pvc|polyvinyl"),
    ("pe", r"^(h|hd|ld|md|z)?pe(x|h|hd|sla|rc)?\d*(sdr\d+|rc)?$|polyeth"),
    ("steel", r"^(st|rvs)\d*$|^st(pur)?(pe|st)$|^grade[ab]$|staal|stalen|steel"),
)
_OUT_OF_USE = r"disused|decommissioned|abandoned|buiten(gebruik|bedrijf)(gesteld|genomen)?|verlaten|vervallen"
_DISUSED = (
    ("disused", rf"^\d*(definitief|permanent|permanently)?({_OUT_OF_USE})(leiding|pipe)?((in|sinds|since)?\d+)?$"),
)


def _find(text: str | None, patterns: tuple[tuple[str, str], ...]) -> str | None:
    """Of a URL, only its last part counts."""
    if text and "://" in text:
        text = re.split(r"[/#]", text.rstrip("/"))[-1]
    bare = re.sub(r"[^a-z0-9]", "", (text or "").lower())
    return next((name for name, pattern in patterns if re.search(pattern, bare)), None)


def substance(text: str | None) -> str | None:
    """`gas`, `water`, or None for anything else. Hydrogen is no water, whatever its Dutch name, and gas oil no gas.

    >>> substance("Aardgas"), substance("drinkwater"), substance("waterstof")
    ('gas', 'water', None)
    """
    return None if _find(text, _NEITHER) else _find(text, _SUBSTANCES)


def material(text: str | None) -> str | None:
    """One of the materials of the failure-rate tables, or None.

    >>> material("PE100"), material("GGIJ"), material("beton")
    ('pe', 'grey_cast_iron', None)
    """
    return _find(text, _MATERIALS)


def is_disused(text: str | None) -> bool:
    """Only a cell that says so and no more: a pipe that is left out must be out of use for certain.

    >>> [is_disused(text) for text in ("Buiten gebruik gesteld", "niet buiten gebruik", "tijdelijk buiten bedrijf")]
    [True, False, False]
    """
    return _find(text, _DISUSED) is not None


def network(text: str | None) -> str | None:
    """The kind of gas network, from a KLIC theme."""
    return _find(
        text, (("low_pressure", r"lagedruk|lowpressure"), ("transport", r"gevaarlijkeinhoud|petrochemie|transport"))
    )
