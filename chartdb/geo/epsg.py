"""Datums from the EPSG register that pyproj carries, each pinned to its operations.

Left to itself pyproj chooses an operation for each point, and falls back on a shift of zero without a word.
"""

import re
import warnings
from dataclasses import replace
from functools import cache
from typing import Any

from pyproj import CRS
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.transformer import TransformerGroup

from chartdb.errors import BadValueError
from chartdb.geo.datums import NO_SHIFT, Datum, Region
from chartdb.geo.positions import Position, metres_apart
from chartdb.text import squash

# The register's figure for an accuracy that nobody knows.
_UNKNOWN_ACCURACY_M = 999


def epsg_name(text: str) -> str | None:
    """The register's name for a geographic system that is given by name, by its datum's name or by code."""
    key = squash(text)
    code = _systems().get(key.removeprefix("epsg")) or _by_datum_name().get(key)
    code = code or _by_datum_name().get(re.sub("(?=[0-9]{4}$)", "datum", key))
    return CRS.from_epsg(code).name if code else None


def is_epsg_name(text: str) -> bool:
    """Whether it is a system's own name or code. This is quick, as it leaves out the datums' longer names."""
    return squash(text).removeprefix("epsg") in _systems()


@cache
def epsg_datum(name: str, operation_code: str | None = None) -> Datum:
    """With no operation named, each place takes the most accurate that serves it, then the most local."""
    code = _systems()[squash(name)]
    crs = CRS.from_epsg(code)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of better operations whose grids are not installed.
        offered = TransformerGroup(crs, 4326, allow_ballpark=False).transformers
    in_degrees = crs.axis_info[0].direction == "north" and crs.axis_info[0].unit_name == "degree"
    usable = [
        each
        for each in offered
        if in_degrees and 0 <= each.accuracy < _UNKNOWN_ACCURACY_M and "grids=" not in each.definition
    ]
    if operation_code:
        usable = [each for each in usable if re.sub(r"\D", "", operation_code) in _codes(each)]
        if not usable:
            raise BadValueError(f"{operation_code} is no operation from {name} to WGS 84 that needs no grid.")
    if not usable:
        return Datum(name, source=f"EPSG:{code}, with no operation to WGS 84 that works offline")
    widest = max(map(_size, usable))
    main = _region(
        min((each for each in usable if _size(each) >= widest / 2), key=lambda each: each.accuracy)
    )
    regions = tuple(map(_region, sorted(usable, key=lambda each: (each.accuracy, _size(each)))))
    datum = Datum(name, main.operation, main.accuracy_m, f"EPSG:{code} by operation {main.code}", main.area)
    # NAD83 is within its own accuracy of WGS 84 wherever it is used, the Pacific islands too.
    if main.operation == NO_SHIFT and all(_is_within_its_accuracy(region) for region in regions):
        return replace(datum, area=None)
    if len(regions) == 1:
        return datum
    return replace(
        datum, source=f"EPSG:{code} by the best of {len(regions)} operations for each place", regions=regions
    )


def _region(transformer: Any) -> Region:
    codes = " and ".join(f"EPSG:{each}" for each in _codes(transformer))
    return Region(_area(transformer), str(transformer.to_proj4()), transformer.accuracy, codes)


def _is_within_its_accuracy(region: Region) -> bool:
    west, south, east, north = region.area
    middle = Position((south + north) / 2, ((west + east) / 2 + 180) % 360 - 180)
    return metres_apart(Datum("", region.operation).to_wgs84(middle), middle) <= max(region.accuracy_m, 3)


def _codes(transformer: Any) -> list[str]:
    whole = transformer.to_json_dict()
    return [str(step["id"]["code"]) for step in whole.get("steps", [whole]) if "id" in step]


def _area(transformer: Any) -> tuple[float, float, float, float]:
    west, south, east, north = transformer.area_of_use.bounds
    return west, south, east + 360 * (east < west), north


def _size(transformer: Any) -> float:
    west, south, east, north = _area(transformer)
    return (east - west) * (north - south)


@cache
def _systems() -> dict[str, str]:
    """The code for each name and code. A current system outranks a deprecated one of the same name."""
    found = query_crs_info("EPSG", PJType.GEOGRAPHIC_2D_CRS, allow_deprecated=True)
    found.sort(key=lambda system: not system.deprecated)
    return {key: system.code for system in found for key in (system.code, squash(system.name))}


@cache
def _by_datum_name() -> dict[str, str]:
    datums = {
        code: CRS.from_epsg(code).datum for code in sorted(set(_systems().values()), key=int, reverse=True)
    }
    return {squash(datum.name.removesuffix(" ensemble")): code for code, datum in datums.items() if datum}
