"""Asking a web coverage service (WCS 1.0.0) for one tile, through QGIS's network settings."""

from __future__ import annotations

import html
import re
import time
from dataclasses import dataclass
from http import HTTPStatus
from urllib.parse import parse_qsl, urlencode, urlsplit

from qgis.core import QgsBlockingNetworkRequest, QgsFeedback
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkRequest

from ...core.errors import CancelledError, InputError
from ...core.language import Text
from .tiles import CELLS, EPSG, BadTileError, Heights, Tile, heights_in, is_tiff

#: The terrain model. The first coverage that the service lists is the surface, with its trees and houses.
COVERAGE = "dtm_05m"
#: Seconds before each further try.
PAUSES = (1.0, 3.0, 9.0)
_LONGEST_PAUSE = 60.0  # s, whatever the server asks
_LARGEST_REPLY = 16 * 2**20  # bytes; a tile takes one or two MB
_OUR_KEYS = {"service", "version", "request", "coverage", "crs", "bbox", "width", "height", "format", "resx", "resy"}
_WORTH_RETRYING = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
_REFUSAL = re.compile(r"<(?:\w+:)?(?:ExceptionText|ServiceException)(?:\s[^>]*)?>(?:\s*<!\[CDATA\[)?([^<]*)")
_LONGEST_REFUSAL = 300  # characters


class ServiceError(Exception):
    """Why the service gave no tile. It is `final` when asking again would get the same answer."""

    def __init__(self, reason: Text, final: bool = False, wait: float = 0.0) -> None:
        super().__init__(reason)
        self.final, self.wait = final, wait


@dataclass(frozen=True)
class Service:
    address: str
    feedback: QgsFeedback

    def __post_init__(self) -> None:
        url = QUrl(self.address, QUrl.ParsingMode.StrictMode)
        if not url.isValid() or url.scheme() not in ("http", "https") or not url.host():
            raise InputError("URL: '{address}' is no web address. It starts with https://.", address=self.address)

    @property
    def host(self) -> str:
        return str(QUrl(self.address).host())

    def fetch(self, tile: Tile) -> tuple[bytes, Heights]:
        """The reply and what it holds. Raises `ServiceError` when the last try has failed too."""
        for pause in PAUSES:
            try:
                return self._try(tile)
            except ServiceError as error:
                if error.final:
                    raise
                self._rest(min(max(pause, error.wait), _LONGEST_PAUSE))
        return self._try(tile)

    def _try(self, tile: Tile) -> tuple[bytes, Heights]:
        content = self._get(self._request_for(tile))
        try:
            return content, heights_in(content, tile)
        except BadTileError as error:
            raise ServiceError(error.args[0]) from None

    def _request_for(self, tile: Tile) -> QUrl:
        """An address that is copied from a catalogue ends in a request of its own, which is left out."""
        parts = urlsplit(self.address)
        query = {key: value for key, value in parse_qsl(parts.query) if key.lower() not in _OUR_KEYS}
        query |= {"SERVICE": "WCS", "VERSION": "1.0.0", "REQUEST": "GetCoverage", "COVERAGE": COVERAGE}
        query |= {"CRS": f"EPSG:{EPSG}", "BBOX": ",".join(f"{edge:.0f}" for edge in tile.box)}
        query |= {"WIDTH": str(CELLS), "HEIGHT": str(CELLS), "FORMAT": "GEOTIFF"}
        return QUrl(parts._replace(query=urlencode(query, safe=":,/"), fragment="").geturl())

    def _get(self, url: QUrl) -> bytes:
        asking = QgsBlockingNetworkRequest()
        # Past QGIS's cache, which would give a bad reply again.
        outcome = asking.get(QNetworkRequest(url), True, self.feedback)
        self._rest(0)
        reply = asking.reply()
        content, status = bytes(reply.content()), reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute)
        if len(content) > _LARGEST_REPLY:
            raise ServiceError(Text("its reply is far larger than a tile"), final=True)
        if outcome == QgsBlockingNetworkRequest.ErrorCode.NoError and is_tiff(content):
            return content
        status, wait = int(status or 0), bytes(reply.rawHeader(b"Retry-After"))
        is_final = status in range(HTTPStatus.BAD_REQUEST, HTTPStatus.INTERNAL_SERVER_ERROR)
        raise ServiceError(
            _reason(content, status, asking.errorMessage()),
            is_final and status not in _WORTH_RETRYING,
            float(wait) if wait.isdigit() else 0.0,
        )

    def _rest(self, seconds: float) -> None:
        """Raises `CancelledError` as soon as the user asks."""
        end = time.monotonic() + seconds
        while not self.feedback.isCanceled():
            if time.monotonic() >= end:
                return
            time.sleep(0.05)
        raise CancelledError


def _reason(content: bytes, status: int, network_error: str) -> Text:
    """A server refuses in XML, also with the status of a success."""
    refusal = _REFUSAL.search(content[: 2**16].decode("utf-8", "replace"))
    if refusal:
        said = " ".join(html.unescape(refusal[1]).replace("]]>", "").split())
        return Text("it answers '{said}'", said=said[:_LONGEST_REFUSAL])
    if status >= HTTPStatus.BAD_REQUEST:
        return Text("it answers with HTTP status {status}", status=status)
    if network_error:
        return Text("the connection failed, with '{error}'", error=network_error)
    return Text("its reply is no GeoTIFF, but perhaps the page of a proxy that wants a login")
