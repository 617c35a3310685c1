"""Shapefiles, whose column names have 10 characters, whose cells have 254, and whose encoding is a doubt."""

from collections.abc import Mapping

from chartdb.charts.files.exchange import gdal
from chartdb.charts.files.exchange.adding import Record, headings_in, warn, warn_of
from chartdb.charts.files.exchange.bundles import members, shapefiles_among
from chartdb.charts.files.exchange.layers import add_layer, has_charts
from chartdb.charts.files.features import INCIDENTAL_KEYS
from chartdb.charts.maintenance.entries import CATALOGUE, Batch
from chartdb.errors import ChartdbError, Place
from chartdb.formats.archives import damaged
from chartdb.formats.rows import ReadOptions
from chartdb.formats.source import Source
from chartdb.text import squash

_NAME_LENGTH, _CELL_LENGTH = 10, 254
_CODE_PAGE_AT, _NO_CODE_PAGE = 29, (b"\0", b"\x57")  # The second means "this computer's".
_LENGTH_IN_WORDS = slice(24, 28)
_BETWEEN = "\n|\n"


def read_zip(source: Source, options: ReadOptions, batch: Batch) -> None:
    shapefiles, others = shapefiles_among(members(source))
    if not shapefiles:
        raise damaged(source, "its .shp file is no Shapefile")
    layers = [(parts[".shp"], layer_of(parts, options, batch)) for parts in shapefiles]
    wanted = [shp for shp, layer in layers if has_charts(layer, options)] or [layers[0][0]]
    for shp, layer in layers:
        if shp in wanted:
            add_layer(layer, Place(shp.name, unit="feature"), options, batch)
        else:
            warn(batch, Place(shp.name), "This layer was not read: it has no chart numbers.")
    warn_of(batch, source.name, "Not read", (each.name.removeprefix(f"{source.name}/") for each in others))


def read(parts: Mapping[str, Source], options: ReadOptions, batch: Batch) -> None:
    add_layer(layer_of(parts, options, batch), Place(parts[".shp"].name, unit="feature"), options, batch)


def layer_of(parts: Mapping[str, Source], options: ReadOptions, batch: Batch) -> gdal.Layer:
    shp = parts[".shp"]
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise ChartdbError(
            f"{shp.name} is a Shapefile without its {' and '.join(missing)}. "
            "Keep its parts side by side, or zip them together."
        )
    # GDAL would give the lost features no geometry, without a word.
    if len(shp.content) < 2 * int.from_bytes(shp.content[_LENGTH_IN_WORDS]):
        raise damaged(shp, "it is cut short")
    code_page = parts[".dbf"].content[_CODE_PAGE_AT : _CODE_PAGE_AT + 1]
    is_declared = not options.encoding and (".cpg" in parts or code_page not in _NO_CODE_PAGE)
    with gdal.folder_for(shp, {f"layer{suffix}": part.content for suffix, part in parts.items()}) as folder:
        encoding = None if is_declared else "ISO-8859-1"  # Which keeps every byte.
        layer = gdal.read_layer(shp, folder / "layer.shp", "ESRI Shapefile", encoding=encoding)
    if ".prj" in parts and not layer.crs:
        raise ChartdbError(f"{parts['.prj'].name} declares no projection that can be read; save it again.")
    records = layer.records if is_declared else _decoded(layer.records, parts[".dbf"], options, batch)
    names = {heading: _in_full(heading, options) for heading in (records[0] if records else ())}
    names = {short: short if full in names else full for short, full in names.items()}
    records = [{names[heading]: cell for heading, cell in record.items()} for record in records]
    cut = []
    for at, (record, shape) in enumerate(zip(records, layer.shapes, strict=True), 1):
        if shape and len(text := str(record.get("outline"))) >= _CELL_LENGTH - 1 and text[-2:] != "))":
            record["outline"] = None
            cut.append(str(at))
    warn_of(batch, shp.name, "The column outline is cut short, so the geometry stands in for features", cut)
    return layer._replace(records=records)


def _decoded(records: list[Record], dbf: Source, options: ReadOptions, batch: Batch) -> list[Record]:
    """By the same rules as a CSV file, with all the text as evidence."""
    texts = (each for record in records for pair in record.items() for each in pair if isinstance(each, str))
    if not (raw := list(dict.fromkeys(text for text in texts if not text.isascii()))):
        return records
    content = _BETWEEN.join(raw).encode("latin-1")
    text = Source(dbf.name, content).text(options.encoding)
    if len(decoded := text.split(_BETWEEN)) != len(raw):
        raise ChartdbError(f"The text of {dbf.name} cannot be read; name its encoding with --encoding.")
    if not options.encoding and text.encode() != content:
        message = f"No encoding is declared, so it was guessed. If {decoded[0]!r} is wrong, give --encoding."
        warn(batch, Place(dbf.name), message)
    meant = dict(zip(raw, decoded, strict=True))
    return [{meant.get(key, key): meant.get(cell, cell) for key, cell in each.items()} for each in records]


def _in_full(heading: str, options: ReadOptions) -> str:
    """The field of which `edition_da` or `chart_numb` is the start, if there is just one."""
    is_whole = len(heading) != _NAME_LENGTH or heading in (*options.mapping.values(), *options.ignore)
    if is_whole or headings_in([heading], ReadOptions()):
        return heading
    known = {**CATALOGUE.fields, **dict.fromkeys(INCIDENTAL_KEYS, ())}
    meant = {
        field: name
        for field, synonyms in known.items()
        for name in reversed((field, *synonyms))
        if squash(name).startswith(squash(heading))
    }
    return next(iter(meant.values())) if len(meant) == 1 else heading
