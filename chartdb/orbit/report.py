"""A fit as a report."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from chartdb.geo.distance import Floats
from chartdb.orbit.fitting import Fit, rms
from chartdb.rendering.report import Report, Section

_UNITS = {"gm": "m³/s²", "j2": "", "sunlight": "×", "along-track": "m/s²"}


def _plot(points: Sequence[Mapping[str, Any]], times: Floats, reach_m: float) -> str:
    """A rejected range is a cross, on the edge if it lies beyond."""
    marks = ['<path d="M70 10V130H590V10ZM70 70H590" fill="none" stroke="#999"/>']
    for point, x in zip(points, 80 + 500 * (times - times.min()) / (np.ptp(times) or 1), strict=True):
        y = 70 - 60 * np.clip(point["residual_m"] / reach_m, -1, 1)
        cross = f'<path d="M{x - 4:.1f} {y - 4:.1f}l8 8m0 -8l-8 8" stroke="#c00"/>'
        marks.append(
            cross if point["rejected"] else f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="#15608a"/>'
        )
    labels = [(64, 74 - 60 * side, f"{side * reach_m:.2f} m") for side in (-1, 0, 1)]
    labels += [(x, 146, pick(point["utc"] for point in points)[11:]) for x, pick in ((115, min), (590, max))]
    marks += [
        f'<text x="{x}" y="{y}" font-size="11" text-anchor="end">{text}</text>' for x, y, text in labels
    ]
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 152" width="600" height="152">{"".join(marks)}</svg>'  # noqa: E501


def _metres(vector: Floats | None, prefix: str = "") -> dict[str, float | None]:
    return {
        prefix + axis: None if vector is None else round(float(vector[i]), 4) for i, axis in enumerate("xyz")
    }


def orbit_report(fit: Fit, names: Mapping[str, str], shift: Floats | None, remarks: Sequence[str]) -> Report:
    stations: list[dict[str, Any]] = [
        {"id": id, "name": names[id], **_metres(xyz), **_metres(error, "sigma_"), "solved": error is not None}
        for id, (xyz, error) in fit.stations.items()
    ]
    passes: list[dict[str, Any]] = []
    plots, first, reach_m = [], 0, float(np.ceil(abs(fit.residuals[fit.used]).max() * 100 + 0.01) / 100)
    for each in fit.passes:
        part = slice(first, first := first + len(each.ranges))
        misses, used, start = fit.residuals[part], fit.used[part], str(each.start)
        points: list[dict[str, Any]] = [
            {"line": one.line, "utc": str(one.utc)[:19], "residual_m": round(miss, 4), "rejected": not kept}
            for one, miss, kept in zip(each.ranges, misses.tolist(), used.tolist(), strict=True)
        ]
        rms_m = round(rms(misses[used]), 4) if used.any() else None
        passes.append(
            {
                "station": each.station,
                "start": start,
                "ranges": int(used.sum()),
                "rms_m": rms_m,
                "residuals": points,
            }
        )
        figure = _plot(points, np.array([one.bounce for one in each.ranges]), reach_m)
        rows = [list(point.values()) for point in points]
        plots.append(
            Section(
                f"{each.station} · {start}", ("Line", "UTC", "Residual (m)", "Rejected"), rows, figure=figure
            )
        )
    rejected = [point for each in passes for point in each["residuals"] if point["rejected"]]
    terms = [
        (term, f"{value:.10g}", f"{error:.2g}", _UNITS[term]) for term, (value, error) in fit.terms.items()
    ]
    sections = [
        Section(
            "Stations, with standard errors (m)",
            ("Station", "Name", "X", "Y", "Z", "±X", "±Y", "±Z", "Solved"),
            [list(each.values()) for each in stations],
        ),
        Section(
            "Shift from the local datum (m)",
            ("X", "Y", "Z"),
            [] if shift is None else [list(_metres(shift).values())],
        ),
        Section("Terms of the forces", ("Parameter", "Estimate", "Standard error", "Unit"), terms),
        Section(
            "Satellite passes",
            ("Station", "UTC", "Ranges", "RMS (m)"),
            [list(each.values())[:4] for each in passes],
        ),
        Section(
            "Rejected ranges", ("Line", "UTC", "Residual (m)"), [list(each.values())[:3] for each in rejected]
        ),
    ]
    count = int(fit.used.sum())
    data = {
        "ranges": count,
        "rms_m": round(fit.rms_m, 4),
        "iterations": fit.iterations,
        "stations": stations,
        "shift_m": None if shift is None else _metres(shift),
        "terms": {term: {"value": value, "sigma": error} for term, (value, error) in fit.terms.items()},
        "rejected": rejected,
        "passes": passes,
        "notes": list(remarks),
    }
    summary = f"Ranges fitted: {count}, to {fit.rms_m:.4f} m RMS. Rejected: {len(rejected)}."
    return Report("Orbit fitted to laser ranges", [*sections, *plots], lambda: data, [summary, *remarks])
