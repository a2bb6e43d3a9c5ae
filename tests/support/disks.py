"""A disk that fills up, Windows' rules for open files, and what a folder holds."""

import errno
import os
import resource
import shutil
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

from osgeo import gdal


class SmallDisk:
    """A tmpfs of our own. Where the machine allows no mounting, a limit on each file's size stands in for it."""

    def __init__(self, folder):
        self.folder = folder
        command = ["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", str(folder)]
        self.is_real = bool(shutil.which("mount")) and subprocess.run(command, capture_output=True).returncode == 0

    def close(self):
        if self.is_real:
            subprocess.run(["umount", "--lazy", str(self.folder)], check=True)

    @contextmanager
    def with_free(self, room):
        filler, limits = self.folder / "filler", resource.getrlimit(resource.RLIMIT_FSIZE)
        try:
            if self.is_real:
                filler.write_bytes(bytes(shutil.disk_usage(self.folder).free - room))
            else:
                resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
            filler.unlink(missing_ok=True)


class Windows:
    """An open file can be neither renamed, replaced nor deleted, and a rename replaces nothing.

    A file is open when this process really has it open, or when it is in `held`. `opens` is a file that another program
    opens just as we come to replace or move it.
    """

    def __init__(self, monkeypatch, links=True):
        self.held, self.opens = set(), None
        for name in ("rename", "replace", "unlink", "remove"):
            monkeypatch.setattr(os, name, self._guarded(name, getattr(os, name)))
        if not links:
            monkeypatch.setattr(os, "link", self._no_links)

    @staticmethod
    def _no_links(*_, **__):
        raise OSError(errno.EINVAL, "Incorrect function")

    def _guarded(self, name, original):
        def guarded(*given, dir_fd=None, **options):
            folder = Path.cwd() if dir_fd is None else Path(f"/proc/self/fd/{dir_fd}").readlink()
            paths = {folder / path for path in given}
            if self.opens in paths and len(paths) == 2:
                self.held.add(self.opens)
            if paths & (self.held | _open_here()):
                raise PermissionError(errno.EACCES, "The file is being used by another process", str(given[-1]))
            if name == "rename" and len(paths) == 2 and Path(given[1]).exists():
                raise FileExistsError(errno.EEXIST, "The file exists", str(given[1]))
            return original(*given, **options, **({} if dir_fd is None else {"dir_fd": dir_fd}))

        return guarded


def _open_here():
    found = set()
    for handle in Path("/proc/self/fd").iterdir():
        with suppress(OSError):
            found.add(handle.readlink())
    return found


def stored(folder):
    """Every file's bytes, and every folder, hidden ones too. QGIS writes a raster's statistics whenever it likes."""
    paths = (path for path in folder.iterdir() if not path.name.endswith(".aux.xml"))
    return {path.name: path.read_bytes() if path.is_file() else None for path in paths}


def layers_in(path):
    """Per layer its CRS and its rows, as GDAL reads them. The time of the run is left out."""
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    found = {}
    for layer in (dataset.GetLayer(number) for number in range(dataset.GetLayerCount())):
        crs = layer.GetSpatialRef() and layer.GetSpatialRef().GetName()
        rows = [row.items() | {"shape": row.geometry() and row.geometry().ExportToWkt()} for row in layer]
        found[layer.GetName()] = (crs, [{k: v for k, v in row.items() if k != "run"} for row in rows])
    found.pop("layer_styles", None)
    return found


def rows_in(path, layer=None):
    found = layers_in(path)
    return found[layer or next(iter(found))][1]
