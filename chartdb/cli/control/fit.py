from pathlib import Path
from typing import Annotated, Literal

import typer

from chartdb.charts.datums.register import plan_datum
from chartdb.cli.common import FileOptions, Writer, argument, command, option, tell_problems
from chartdb.control.fitting import datum_from, fit_report
from chartdb.control.pairs import read_pairs
from chartdb.errors import UsageError
from chartdb.formats.source import read_source
from chartdb.geo.datums import ellipsoid_named
from chartdb.geo.helmert import fit_helmert

commands = typer.Typer()


@command(commands, "fit")
def fit(
    call: Writer,
    reading: FileOptions,
    files: Annotated[
        list[Path], argument("A table of pairs, or a source and a target table.", "FILE [FILE]")
    ],
    parameters: Annotated[Literal["3", "7"], option("Translations only, or all seven (the default).")] = "7",
    chosen_set: Annotated[str | None, option("Use the rows of this set.", "--set", metavar="NAME")] = None,
    reverse: Annotated[bool, option("Fit from the second frame to the first.", "--reverse")] = False,
    ellipsoid: Annotated[str | None, option("The source's: bessel, GRS80, or a,1/f.", metavar="NAME")] = None,
    to_ellipsoid: Annotated[str, option("The target's; else WGS84.", metavar="NAME")] = "WGS84",
    convention: Annotated[
        Literal["position-vector", "coordinate-frame"], option("The sign of the rotations; else the first.")
    ] = "position-vector",
    save_as: Annotated[
        str | None, option("Keep it as a datum; the target is WGS 84.", metavar="NAME")
    ] = None,
) -> None:
    """Fit a Helmert transformation between two sets of positions."""
    if len(files) > 2:
        raise UsageError("Give one table of pairs, or two tables to join by id.")
    source, target = ellipsoid_named(ellipsoid) if ellipsoid else None, ellipsoid_named(to_ellipsoid)
    if save_as is not None and not (source and save_as.strip()):
        raise UsageError("--save-as needs a name and the datum's ellipsoid, like --ellipsoid bessel.")
    if save_as and target.semi_major_m != ellipsoid_named("WGS84").semi_major_m:
        raise UsageError(f"A datum leads to WGS 84, not to {to_ellipsoid}; leave out --to-ellipsoid.")
    pairs = read_pairs(list(map(read_source, files)), reading.options, (source, target), chosen_set, reverse)
    tell_problems(pairs.warnings)
    fitted = fit_helmert(pairs.source, pairs.target, int(parameters), pairs.has_heights)
    datum = None
    if save_as and source:
        datum = datum_from(save_as.strip(), pairs, fitted, source, " and ".join(file.name for file in files))
        with call.writing() as session:
            update = plan_datum(session, datum).apply(session, f"control fit --save-as {datum.name}")
        tell_problems(update.problems)
    call.show(fit_report(pairs, fitted, convention, datum))
