"""Files that belong together: the parts of a Shapefile, a cell and its updates, and what a zip holds."""

import re
from collections.abc import Iterable
from pathlib import Path, PurePath, PureWindowsPath

from chartdb.formats.archives import unpacked
from chartdb.formats.kinds import ZIP_START, Kind
from chartdb.formats.source import Source

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
# Indexes and a GIS's own notes.
_SHAPEFILE_EXTRAS = (".sbn", ".sbx", ".qix", ".fix", ".qpj", ".qmd", ".shp.xml")
_NUMBERED = re.compile(r"\.\d{3}")


def companions(path: Path) -> list[Path]:
    """The files beside a Shapefile or a cell that are part of it."""
    is_cell = path.suffix == ".000"
    if not (is_cell or path.suffix.lower() in SHAPEFILE_PARTS) or not path.is_file():
        return []
    alike = [file for file in path.parent.iterdir() if file.stem.lower() == path.stem.lower()]
    return sorted(
        file
        for file in alike
        if (is_numbered(file.name) if is_cell else file.suffix.lower() in SHAPEFILE_PARTS) and file.is_file()
    )


def is_numbered(name: str) -> bool:
    """Whether it is named like a cell, an update or CATALOG.031."""
    return bool(_NUMBERED.fullmatch(PurePath(name).suffix))


def is_zip(source: Source) -> bool:
    return source.content.startswith(ZIP_START)


def is_of_exchange_set(source: Source) -> bool:
    """An encrypted cell has only its name to go by."""
    is_encrypted = is_numbered(source.name) and source.kind is Kind.UNKNOWN
    return is_encrypted or (source.kind in (Kind.S57_CATALOGUE, Kind.S57_CELL) and not is_zip(source))


def members(source: Source) -> list[Source]:
    """The files in a zip, but for the shadows that macOS adds."""
    with unpacked(source) as archive:
        return [
            Source(f"{source.name}/{member.filename}", archive.read(member))
            for member in archive.infolist()
            if not member.is_dir() and not file_name(member.filename).startswith(".")
        ]


def file_name(name: str) -> str:
    return PureWindowsPath(name).name  # It knows both kinds of slash.


def shapefiles_among(sources: Iterable[Source]) -> tuple[list[dict[str, Source]], list[Source]]:
    """Each Shapefile's parts by their suffixes, and the other files."""
    sources = list(sources)
    shapefiles: dict[str, dict[str, Source]] = {
        source.name.lower().removesuffix(".shp"): {}
        for source in sources
        if source.suffix == ".shp" and source.kind is Kind.SHAPEFILE and not is_zip(source)
    }
    others = []
    for source in sources:
        name = source.name.lower()
        suffix = next(filter(name.endswith, (*SHAPEFILE_PARTS, *_SHAPEFILE_EXTRAS)), "")
        if not suffix or (parts := shapefiles.get(name.removesuffix(suffix))) is None:
            others.append(source)
        elif suffix in SHAPEFILE_PARTS:
            parts[suffix] = source
    return list(shapefiles.values()), others
