"""Builds the plugin's zip: `package.py FOLDER`."""

from __future__ import annotations

import sys
import zipfile
from configparser import ConfigParser
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CONTENTS = (
    "*.py",
    "metadata.txt",
    "LICENSE",
    "README.md",
    "core/**/*.py",
    "notebook/**/*.py",
    "processing/**/*.py",
    "ui/**/*.py",
    "resources/**/*.*",
    "docs/**/*.*",
)


def build(folder: Path) -> Path:
    metadata = ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"dikescan-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(file for pattern in CONTENTS for file in ROOT.glob(pattern)):
            archive.write(file, Path("dikescan") / file.relative_to(ROOT))
    return path


if __name__ == "__main__":
    print(build(Path(sys.argv[1])))
