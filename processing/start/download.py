"""Fetching all the tiles along a dike, so that a run that was stopped goes on where it was."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from qgis.core import QgsProcessingUtils

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.language import Text
from ...core.progress import Progress
from ...core.terrain.line.polyline import Polyline
from ..layers.staging import Staging
from .blanks import Blanks
from .mosaic import write_mosaic
from .service import Service, ServiceError
from .tiles import SIDE, BadTileError, Heights, Tile, heights_in, tiles_along

#: Some 200 km of dike, and 2 GB to download.
MOST_TILES = 2000
#: Of the Netherlands, in RD New.
_SOUTH_WEST, _NORTH_EAST = (0.0, 300e3), (290e3, 630e3)
_FETCHING = 0.85  # of the progress bar


class Kept:
    """The replies so far, in a folder beside the raster. Each is checked again when it is read."""

    def __init__(self, raster: Path, address: str) -> None:
        # A temporary output has another folder in every run.
        temporary = Path(QgsProcessingUtils.tempFolder()).resolve()
        self.folder = (temporary if temporary in raster.parents else raster.parent) / f"{raster.name}.tiles"
        self._source = hashlib.sha256(address.encode()).hexdigest()[:8]

    def _file(self, tile: Tile) -> Path:
        return self.folder / f"{self._source}_{tile.east}_{tile.north}.tile"

    def get(self, tile: Tile) -> Heights | None:
        with suppress(FileNotFoundError, BadTileError):
            return heights_in(self._file(tile).read_bytes(), tile)
        return None

    def put(self, tile: Tile, content: bytes) -> None:
        self.folder.mkdir(exist_ok=True)
        self._file(tile).write_bytes(content)

    def levels(self, tile: Tile) -> Array:
        heights = self.get(tile)
        if heights is None:
            raise InputError("A tile in '{folder}' has gone or is damaged. Run again.", folder=self.folder)
        return heights.levels

    def clear(self) -> None:
        with suppress(OSError):  # what else the folder holds is the user's
            for file in self.folder.glob("*.tile"):
                file.unlink()
            self.folder.rmdir()


def plan(name: str, lines: Sequence[Polyline], reach: float) -> list[Tile]:
    """The tiles for the lines of the layer `name`, in RD New. Raises `InputError` before anything is asked."""
    if not lines:
        raise InputError("Layer '{layer}' holds no lines. Choose the layer with the dike's centre line.", layer=name)
    if not all(((line.xy >= _SOUTH_WEST) & (line.xy <= _NORTH_EAST)).all() for line in lines):
        raise InputError(
            "Layer '{layer}' lies outside the Netherlands, where the AHN ends. Check its CRS, or use a terrain model "
            "of your own.",
            layer=name,
        )
    length = sum(line.length for line in lines)
    tiles = tiles_along(lines, reach) if length <= MOST_TILES * SIDE else []
    if not 0 < len(tiles) <= MOST_TILES:
        raise InputError(
            "Layer '{layer}' has {length:,.0f} km of line, which takes more than the limit of {most:,} tiles. Select "
            "one trajectory, or lower REACH.",
            layer=name,
            length=length / 1000,
            most=MOST_TILES,
        )
    return tiles


def download(tiles: Sequence[Tile], service: Service, path: Path, accept_gaps: bool, progress: Progress) -> None:
    """Writes the raster only when every tile has come. Until then the tiles stay, for the next run."""
    kept = Kept(path, service.address)
    progress.info(Text("Fetching {count} tiles from {host}.", count=len(tiles), host=service.host))
    with Staging() as staging:
        blanks = _gather(tiles, service, kept, progress.part(0.0, _FETCHING))
        if len(blanks.empty) == len(tiles):
            kept.clear()
            raise InputError(
                "{host} has no heights along this line. Check the line's CRS and the address, or try again later.",
                host=service.host,
            )
        blanks.judge(accept_gaps, progress)
        write_mosaic(staging.place_for(path), tiles, kept.levels, progress.part(_FETCHING, 1.0))
        staging.commit()
    kept.clear()


def _gather(tiles: Sequence[Tile], service: Service, kept: Kept, progress: Progress) -> Blanks:
    blanks, reused = Blanks(), 0
    for number, tile in enumerate(tiles):
        progress.reach(number / len(tiles))
        heights = kept.get(tile)
        if heights is None or _is_suspect(heights):
            try:
                heights = _fetch(tile, service, kept)
            except ServiceError as error:
                raise InputError(
                    "{host} did not give the tile at {place}: {reason}. No raster was written. Check the address and "
                    "QGIS's network settings, and run again into the same file: it goes on from tile {number} of "
                    "{total}.",
                    host=service.host,
                    place=tile.place,
                    reason=error.args[0],
                    number=number + 1,
                    total=len(tiles),
                ) from None
        else:
            reused += 1
        blanks.add(tile, heights)
    if reused:
        progress.info(Text("Tiles that an earlier run had fetched: {count}.", count=reused))
    return blanks


def _is_suspect(heights: Heights) -> bool:
    """A server that cannot reach its own data may answer as it does for the sea."""
    return heights.is_blank or heights.was_filled


def _fetch(tile: Tile, service: Service, kept: Kept) -> Heights:
    content, heights = service.fetch(tile)
    if _is_suspect(heights):
        content, heights = service.fetch(tile)
    kept.put(tile, content)
    return heights
