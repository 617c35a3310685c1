"""Helpers that test modules share."""

import csv
import io
import os
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def shared(name):
    """The path of a real data file. Without it the test skips, except under CI."""
    folder = os.environ.get("CHARTDB_SAMPLES")
    if not folder or not (path := ROOT / folder / name).exists():
        reason = f"CHARTDB_SAMPLES names no folder that holds {name}; see CONTRIBUTING.md"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return path


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def feature(number, *rings, **properties):
    """A GeoJSON chart whose outline has each ring as a part."""
    geometry = {"type": "MultiPolygon", "coordinates": [[list(map(list, ring))] for ring in rings]}
    return {"type": "Feature", "properties": {"number": number, **properties}, "geometry": geometry}


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def names(hits):
    """`90` for a base chart and `90/1` for a plan, from hits or their JSON."""
    pairs = [(h["number"], h["plan"]) if isinstance(h, dict) else (h.number, h.plan) for h in hits]
    return [f"{number}/{plan}" if plan else number for number, plan in pairs]


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()
