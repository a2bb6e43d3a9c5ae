"""The mechanisms that another program can give a result for, and their shares of the norm."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ...columns.column import MECHANISMS
from ...columns.headers import split
from ...columns.topics.assembly import ADDED, OWN_NAME, title_of
from ...language import Text, listed
from ...settings import Settings

__all__ = ["KINDS", "OWN_NAME", "Kind", "kind_of", "share_of_norm", "title_of"]

#: The standard budget of WBI 2017, beyond what the settings hold. Mechanisms of one group never lend more together.
_GROUPS = {"revetment": 0.10, "structures": 0.08}


@dataclass(frozen=True)
class Kind:
    key: str  # in the names of columns
    title: Text
    spellings: str = ""
    #: The share of the norm that it brings where the settings have none.
    omega: float = 0.0
    group: str = ""
    #: Whether it is a thing at one place, of which a section that has one is wholly covered.
    is_local: bool = False


def _ours(key: str, spellings: str, group: str = "") -> Kind:
    return Kind(key, title_of(key), spellings, group=group)


def _structure(key: str, spellings: str, omega: float) -> Kind:
    return Kind(key, ADDED[key], spellings, omega, "structures", is_local=True)


def _revetment(key: str, spellings: str, omega: float) -> Kind:
    return Kind(key, ADDED[key], spellings, omega, "revetment")


# fmt: off
KINDS = {kind.key: kind for kind in (
    _ours("piping", "stph"),
    _ours("stability", "stbi inner_slope_stability stability_inner macrostability macro_stability stabiliteit "
          "macrostabiliteit macrostabiliteit_binnenwaarts stabiliteit_binnenwaarts binnenwaartse_stabiliteit"),
    _ours("overtopping", "gekb overslag golfoverslag hoogte grasbekleding_erosie_kruin_en_binnentalud"),
    _ours("armour", "rock_armour breuksteen", "revetment"),
    _revetment("revetment", "revetments bekleding bekledingen", 0.10),
    _revetment("grass_revetment", "gebu grasbekleding grasbekleding_erosie_buitentalud", 0.05),
    _revetment("stone_revetment", "zst steenzetting stabiliteit_steenzetting", 0.03),
    _revetment("asphalt_revetment", "agk asfaltbekleding golfklappen_op_asfaltbekleding", 0.02),
    _structure("structures", "structure kunstwerk kunstwerken", 0.08),
    _structure("structure_height", "htkw hoogte_kunstwerk", 0.0),
    _structure("closure", "bskw betrouwbaarheid_sluiting_kunstwerk niet_sluiten", 0.04),
    _structure("structure_piping", "pkw piping_bij_kunstwerk", 0.02),
    _structure("structure_strength", "stkwp sterkte_en_stabiliteit_puntconstructies", 0.02),
    Kind("outer_stability", ADDED["outer_stability"], "stbu macrostabiliteit_buitenwaarts"),
    Kind("dunes", ADDED["dunes"], "da duinafslag"),
    Kind("remaining", ADDED["remaining"], "overige_mechanismen overige_faalmechanismen", 0.30),
)}
# fmt: on
_SPELLED = {word: kind for kind in KINDS.values() for word in (kind.key, split(kind.title)[0], *kind.spellings.split())}


def kind_of(name: str) -> Kind:
    """A name that we do not know adds a mechanism. What stands in brackets must agree with what is before them.

    >>> [kind_of(name).key for name in ("STBI", "Piping (STPH)", "Piping (kunstwerk)", "Zettingsvloeiing")]
    ['stability', 'piping', 'other_piping_kunstwerk', 'other_zettingsvloeiing']
    """
    words = [word for word in (split(part)[0] for part in split(name)) if word]
    known = {_SPELLED.get(word) for word in words}
    kind = known.pop() if len(known) == 1 else None
    return kind or Kind(OWN_NAME + "_".join(words), listed([" ".join(name.replace(",", " ").split())]))


def share_of_norm(covered: list[str], given: Mapping[str, float], settings: Settings) -> float:
    """What these mechanisms bring together. `given` are the shares that the user set for added ones."""
    total = sum(given[key] for key in covered if key in given)
    grouped: dict[str, float] = {}
    for kind in (KINDS[key] for key in covered if key in KINDS and key not in given):
        omega = settings.budgets[kind.key].omega if kind.key in MECHANISMS else kind.omega
        grouped[kind.group] = grouped.get(kind.group, 0.0) + omega
    most = _GROUPS | {"revetment": max(_GROUPS["revetment"], settings.omega_armour if "armour" in covered else 0.0)}
    return min(1.0, total + sum(min(omega, most.get(group, 1.0)) for group, omega in grouped.items()))
