"""A station's position and velocity, from a table of its solutions."""

import numpy as np

from chartdb.control.cells import COORDINATES, EPOCHS, figure, read_vector, warnings_of
from chartdb.control.computing import metres
from chartdb.errors import Problem
from chartdb.formats.source import Source
from chartdb.formats.tables import Layout, ReadOptions, read_tables
from chartdb.geo.cartesian import WGS84
from chartdb.geo.distance import Floats
from chartdb.geo.motion import fit_motion
from chartdb.rendering.report import Report, Section

_LAYOUT = Layout(
    {"epoch": ("year", "decimal year", "t", "元期"), **COORDINATES},
    required=[("epoch", "x", "y", "z"), ("epoch", "lat", "lon", "height_m")],
)


def read_series(source: Source, options: ReadOptions) -> tuple[Floats, Floats, list[Problem]]:
    """The epochs, the positions and any warnings."""
    tables = read_tables(source, _LAYOUT, options)
    rows = [row for table in tables for row in table]
    epochs = [figure(row, "epoch", EPOCHS, required=True) for row in rows]
    positions = [read_vector(row, WGS84) for row in rows]
    warnings = warnings_of(tables)
    return np.array(epochs), np.array(positions), warnings


def series_report(epochs: Floats, positions: Floats, epoch: float | None) -> Report:
    """By default at the mean epoch, where the position is best known."""
    if epoch is None:
        epoch = round(float(epochs.sum()) / max(len(epochs), 1), 2)
    motion = fit_motion(epochs, positions, epoch)
    vectors = {
        "position_m": ("Position (m)", motion.position),
        "position_error_m": ("Its standard error", motion.position_errors),
        "velocity_m_per_year": ("Velocity (m a year)", motion.velocity),
        "velocity_error_m_per_year": ("Its standard error", motion.velocity_errors),
    }
    figures = {key: None if v is None else v.round(5).tolist() for key, (_, v) in vectors.items()}
    rows = [(vectors[key][0], *vector) for key, vector in figures.items() if vector]
    residuals = [
        {"epoch": at, **metres(miss)} for at, miss in zip(epochs.tolist(), motion.residuals, strict=True)
    ]
    sections = [
        Section(f"At {epoch}", ("Item", "X", "Y", "Z"), rows),
        Section("Residuals (m)", ("Epoch", "X", "Y", "Z"), [list(each.values()) for each in residuals]),
    ]
    notes = ["Two solutions fit exactly, so there are no standard errors."] if len(epochs) == 2 else []
    return Report(
        "Position and velocity", sections, lambda: {"epoch": epoch, **figures, "residuals": residuals}, notes
    )
