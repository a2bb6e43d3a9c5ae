"""What the dialog says before a run: what would stop it, what is lacking, and what else to know."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from qgis.core import QgsMapLayer

from ...core.columns.mapping import problems
from ...core.language import Text, marked, tr
from ...core.settings import Settings
from ..layers import RASTERS
from ..notices import caution, plain, problem
from ..preflight import Look
from .lacks import Lack, elsewhere, lacks, quantities_in
from .offers import offers_for
from .pickers import INPUTS

#: Before an input's name, the address of the link by which the user does without its removed layer.
WITHOUT = "without/"
#: Before a quantity's name, that of the link by which the user types its value.
TYPE = "type/"


@dataclass
class Findings:
    #: Each with its links, as captions by address.
    stoppers: list[tuple[str, dict[str, str]]] = field(default_factory=list)
    lacks: list[Lack] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    wants_polder_level: bool = False
    #: The name of the file whose results a run would replace.
    replaces: str = ""

    def stop(self, *texts: str) -> None:
        self.stoppers += [(text, {}) for text in texts]

    def add_contents(self, look: Look, chosen: Mapping[str, QgsMapLayer], settings: Settings) -> None:
        stoppers, warnings = problems(look.tables, False, True, True)
        self.stop(*stoppers)
        # That check names what it misses too, but knows neither soil layers nor the remedy.
        self.warnings += [text for text in warnings if not marked(text).template.startswith("No layer gives")]
        empty = (table.name for table in look.tables.values() if not len(table))
        self.warnings += [Text("Layer '{layer}' has no rows.", layer=name) for name in empty]
        if not stoppers:
            self.lacks, given = lacks(look, chosen, settings), quantities_in(look)
            self.warnings += elsewhere(look)
            self.wants_polder_level = "aquifer_top" in given and "polder_level" not in given

    def html(self) -> str:
        said = [self.stoppers_html()]
        if self.lacks:
            said.append(plain(tr("Data are lacking. Without them the map is grey, wholly or in part.")))
        elif not self.stoppers:
            said.append(plain(tr("Ready to run. The green hatching on the map shows the land side.")))
        said += [caution(lack.text, _links(lack.roles)) for lack in self.lacks]
        if self.wants_polder_level:
            text = Text("No layer gives the polder level, so ditches count as empty. That can be far too cautious.")
            said.append(caution(text, {TYPE + "polder_level": tr("Type one for the whole dike")}))
        said += [caution(text) for text in dict.fromkeys(self.warnings)]
        if self.replaces and not self.stoppers:
            text = Text("This replaces the results in {file}. To keep those, choose another file.", file=self.replaces)
            said.append(plain(tr(text)))
        return "".join(said)

    def stoppers_html(self) -> str:
        return "".join(problem(text, links) for text, links in self.stoppers)


def of_layers(chosen: Mapping[str, QgsMapLayer], lost: Mapping[str, str]) -> Findings:
    """All that can be said without reading them."""
    found = Findings()
    for role, name in lost.items():
        text = Text(
            "Layer '{layer}' has been removed from the project. Choose another under '{input}'.",
            layer=name,
            input=marked(INPUTS[role].label),
        )
        found.stoppers.append((text, {} if role == "TRAJECTORY" else {WITHOUT + role: tr("Go on without it")}))
    if "TRAJECTORY" not in {*chosen, *lost}:
        found.stop(Text("Choose the dike trajectory."))
    for role, layer in chosen.items():
        if not layer.isValid():
            found.stop(Text("Layer '{layer}' cannot be opened. Repair its data source.", layer=layer.name()))
        elif role in RASTERS and layer.providerType() != "gdal":
            text = Text("Layer '{layer}' is a web service, and the checks need a file.", layer=layer.name())
            found.stoppers.append((text, _links([role])))
    return found


def _links(roles: Iterable[str]) -> dict[str, str]:
    return {offer.key: tr(offer.caption) for offer in offers_for(*roles)}
