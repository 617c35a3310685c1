"""Ranking a notice's charts as an editor would: by scale, and by what the office did nearby before."""

import json
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from sqlalchemy import select
from sqlalchemy.orm import Session, selectinload

from chartdb.charts.retrieval.hits import TIERS, Found, Hit
from chartdb.db.settings import setting
from chartdb.geo.plane import LONGEST_DEGREE_M, boxes_of, extent
from chartdb.geo.shapes import Shape
from chartdb.notices.content import Content
from chartdb.notices.models import Notice
from chartdb.rendering.language import Phrase

# Older choices were made for another catalogue.
_PRECEDENTS_LAST = timedelta(days=5 * 366)
_PRECEDENTS_NAMED = 3


class _Precedent(NamedTuple):
    label: str
    kept: dict[str, bool]


class Ranker:
    def __init__(self, session: Session, day: date, grounds: Mapping[str, BaseGeometry]) -> None:
        self._session, self._day, self._grounds = session, day, grounds
        self._limits = [1.0, *sorted(float(setting(session, f"tier-{tier}")) for tier in TIERS[1:3])]
        self._reach = float(setting(session, "precedent-miles")) / 60

    def ranked(self, content: Content, by_shape: Sequence[Found], found: Found) -> Found:
        """A chart takes its best tier over any part of any shape."""
        scales = {hit.name: hit.scale or self._estimated_scale(hit) for hit in found.charts}
        rivals: dict[str, int] = {}
        for shape, its in zip(content.shapes, by_shape, strict=True):
            for name, scale in self._weakest_rivals(
                shape, {hit.name: scales[hit.name] for hit in its.charts}
            ).items():
                rivals[name] = max(scale, rivals.get(name, 0))
        precedents = self._precedents_near(content) if found.charts else []
        return replace(
            found,
            charts=[
                self._with_tier(hit, scales[hit.name], rivals[hit.name], precedents) for hit in found.charts
            ],
        )

    def _estimated_scale(self, hit: Hit) -> int:
        """As if its outline were 1 m wide on paper."""
        west, south, east, north = extent(boxes_of(self._grounds[hit.name]))
        degrees = max((east - west) * math.cos(math.radians((south + north) / 2)), north - south)
        return max(1, int(float(f"{degrees * LONGEST_DEGREE_M:.2g}")))

    def _weakest_rivals(self, shape: Shape, scales: dict[str, int]) -> dict[str, int]:
        """For each panel, the largest scale at that part of the shape where this is least."""
        rivals = dict.fromkeys(scales, min(scales.values(), default=0))
        if (shape.kind == "point" and not shape.wider) or len(set(scales.values())) < 2:
            return rivals
        names = sorted(scales, key=scales.__getitem__)
        grounds = np.array([self._grounds[name] for name in names], object)
        left = shapely.union_all([each.drawn() for each in (shape, shape.wider) if each])
        for scale, group in groupby(range(len(names)), lambda at: scales[names[at]]):
            members = list(group)
            covered = shapely.union_all(grounds[members])
            part, left = left & covered, left - covered
            shapely.prepare(part)
            for at in np.flatnonzero(shapely.intersects(part, grounds[members[0] :])).tolist():
                rivals[names[members[0] + at]] = scale
            if left.is_empty:
                break
        return rivals

    def _with_tier(self, hit: Hit, scale: int, rival: int, precedents: Sequence[_Precedent]) -> Hit:
        step = sum(scale / rival > limit for limit in self._limits)
        reasons = [
            Phrase(
                "{ratio} times smaller than the largest scale there, {scale}",
                ratio=f"{scale / rival:,.2f}".rstrip("0").rstrip(".")
                if scale < 20 * rival
                else f"{scale / rival:,.0f}",
                scale=f"1:{rival:,}",
            )
            if step
            else Phrase("the largest scale there")
        ]
        if not hit.scale:
            reasons.append(Phrase("scale estimated from the outline as {scale}", scale=f"1:{scale:,}"))
        labels = defaultdict(list)
        for precedent in precedents:
            if hit.name in precedent.kept:
                labels[precedent.kept[hit.name]].append(precedent.label)
        for is_kept, words in ((True, "kept nearby in {notices}"), (False, "left out nearby in {notices}")):
            if named := labels[is_kept]:
                reasons.append(
                    Phrase(
                        words,
                        notices=", ".join(named[:_PRECEDENTS_NAMED])
                        + ", …" * bool(named[_PRECEDENTS_NAMED:]),
                    )
                )
        moved = (
            min(3, max(0, step + int(np.sign(len(labels[False]) - len(labels[True])))))
            if precedents
            else step
        )
        if moved != step:
            reasons.append(Phrase("so moved from {tier}", tier=Phrase(TIERS[step])))
        return replace(
            hit, tier=TIERS[moved], tier_reason=Phrase.joined("; ", reasons) if reasons[1:] else reasons[0]
        )

    def _precedents_near(self, content: Content) -> list[_Precedent]:
        precedents, owners, points = self._precedents
        near: set[int] = set()
        for position in (each for shape in content.shapes for each in shape.positions) if precedents else ():
            across = ((points[:, 1] - position.lon + 180) % 360 - 180) * math.cos(math.radians(position.lat))
            near.update(owners[np.hypot(across, points[:, 0] - position.lat) <= self._reach].tolist())
        return [precedents[at] for at in sorted(near) if precedents[at].label != content.id]

    @cached_property
    def _precedents(self) -> tuple[list[_Precedent], Any, Any]:
        """Newest first, and all their positions, each with its owner."""
        query = (
            select(Notice)
            .filter_by(state="published", is_imported=False)
            .where(
                Notice.published_on.between(
                    max(self._day, date.min + _PRECEDENTS_LAST) - _PRECEDENTS_LAST, self._day
                )
            )
            .options(selectinload(Notice.charts))
            .order_by(Notice.year.desc(), Notice.serial.desc())
        )
        precedents, owners, points = [], [], []
        for at, notice in enumerate(self._session.scalars(query) if self._reach else ()):
            precedents.append(
                _Precedent(notice.label, {row.name: row.choice != "removed" for row in notice.charts})
            )
            for shape in json.loads(notice.content).get("shapes", ()):
                for position in shape["positions"]:
                    owners.append(at)
                    points.append(
                        (position["lat"], position["lon"]) if isinstance(position, dict) else position[:2]
                    )
        return precedents, np.array(owners), np.array(points)
