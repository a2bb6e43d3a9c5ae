"""Every message that a note can hold, a file per topic. Importing them here fills `DECLARED`."""

from . import assembly, cells, data, general, growth, overtopping, pipelines, piping, remedies, soil, stability, terrain
from .message import DECLARED, Level, Message, Said, codes_in, recognised

__all__ = [
    "DECLARED",
    "Level",
    "Message",
    "Said",
    "assembly",
    "cells",
    "codes_in",
    "data",
    "general",
    "growth",
    "overtopping",
    "pipelines",
    "piping",
    "recognised",
    "remedies",
    "soil",
    "stability",
    "terrain",
]
