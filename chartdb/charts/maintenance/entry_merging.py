"""What a chart becomes under a file's entries. The duplicate and pair checks are made on the way.

A field that the file has no column for keeps its value; a blank cell clears it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

from chartdb.charts.datums.names import datum_key
from chartdb.charts.maintenance.entries import Entry, read_rectangle
from chartdb.charts.records import ChartRecord, Edition, Overprint, Panel, Published
from chartdb.charts.retrieval.hits import panel_name
from chartdb.formats.dates import Day
from chartdb.geo.plane import folded
from chartdb.text import natural_key

_CHART_FIELDS = ("category", "int_number", "sheet_size")
_PANEL_DEFAULTS: dict[str, Any] = {
    field.name: field.default for field in fields(Panel) if field.name != "plan"
}
_OTHER_EDITIONS = ("superseded", "forthcoming")


@dataclass(frozen=True)
class Rules:
    """`whole`: a chart that is named is in force. `keep_others`: panels that are not named stay."""

    today: date
    whole: bool = False
    keep_others: bool = False


def merged(chart: ChartRecord | None, entries: Sequence[Entry], rules: Rules) -> ChartRecord | None:
    """None where the entries make no chart; their rows then say why."""
    entries = _without_duplicates(_with_main_panel(chart, entries, rules.today) if chart else entries)
    if chart is None:
        entries = [replace(entry, given=entry.if_new | entry.given) for entry in entries]
    if all(entry.partial for entry in entries):
        rules = replace(rules, keep_others=True)
    own = [entry for entry in entries if not entry.overprint]
    bases = [entry for entry in own if not entry.plan]
    if chart is None and not bases:
        first = entries[0]
        what = "overprint" if first.overprint else "plan"
        message = f"The {what} has no sheet. Add a row for chart {first.number} with no plan or overprint."
        first.row.refuse(what, message, "pair")
        return None
    chart = chart or ChartRecord(number=entries[0].number)
    bases.sort(key=lambda entry: not _edition_key(entry))  # The current edition's row has the last word.
    given = {name: value for entry in bases for name, value in entry.given.items()}
    chart = replace(
        chart,
        **{name: given[name] for name in _CHART_FIELDS if name in given},
        editions=_editions(chart, own, rules),
        deleted=False,
    )
    chart = replace(chart, type=given.get("type") or _likely_type(chart, rules.today))
    lists_overprints = bool(bases) and bases[0].row.has("overprint") and not rules.keep_others
    return _with_overprints(chart, [entry for entry in entries if entry.overprint], lists_overprints, rules)


def _with_main_panel(chart: ChartRecord, entries: Sequence[Entry], today: date) -> Sequence[Entry]:
    """Raster files number the main panel like the plans. One like the base chart stands for it."""
    edition = chart.edition_on(today)
    base = edition.panels[0]

    def is_base(entry: Entry) -> bool:
        outline, scale = entry.given.get("outline"), entry.given.get("scale")
        if not (entry.partial and entry.plan and outline and base.outline) or edition.panel(entry.plan):
            return False
        mine, its = folded(outline.geometry()), folded(base.outline.geometry())
        is_alike = not (scale and base.scale) or 0.67 < scale / base.scale < 1.5
        return is_alike and bool((mine & its).area > 0.6 * (mine | its).area)

    main = next(filter(is_base, entries), None)
    sheets = [entry for entry in entries if not entry.plan and not entry.overprint]
    if not main or any(sheet.given.get("outline") for sheet in sheets):
        return entries
    given = main.given | {name: value for sheet in sheets for name, value in sheet.given.items()}
    others = [entry for entry in entries if entry is not main and entry not in sheets]
    return [replace(main, plan=None, given=given), *others]


def _edition_key(entry: Entry) -> tuple[Any, ...]:
    """Rows belong to one edition, unless their status sets them apart as past or future ones."""
    if entry.given.get("status") not in _OTHER_EDITIONS:
        return ()
    return tuple(entry.given.get(name) for name in ("status", "edition", "edition_date", "in_force_from"))


def _without_duplicates(entries: Iterable[Entry]) -> list[Entry]:
    firsts: dict[tuple[Any, ...], Entry] = {}
    for entry in entries:
        first = firsts.setdefault((entry.plan, entry.overprint, _edition_key(entry)), entry)
        if first is not entry:
            name = panel_name(entry.number, entry.plan) + (
                f" overprint {entry.overprint}" * bool(entry.overprint)
            )
            message = f"Chart {name} is also at {first.row.place}. Remove one, or number it as a plan."
            entry.row.refuse("number", message, "duplicate")
        elif entry.plan and entry.overprint:
            entry.row.refuse(
                "overprint", "An overprint belongs to the sheet, not to a plan; clear one.", "pair"
            )
    return list(firsts.values())


def _likely_type(chart: ChartRecord, today: date) -> int:
    base, *plans = chart.edition_on(today).panels
    if chart.type in (2, 3):
        return chart.type if not (base.outline or base.scale) and plans else 1
    return 2 if chart.type == 1 and plans and not (base.outline or base.scale) else chart.type


def _with_overprints(chart: ChartRecord, entries: list[Entry], only_these: bool, rules: Rules) -> ChartRecord:
    codes = list(dict.fromkeys(entry.overprint or "" for entry in entries))
    lattice = chart.lattice if chart.type == 4 and not only_these else None
    if chart.type == 4 and codes and not lattice and not chart.overprint(codes[0]):
        lattice = codes[0]
    if not only_these:
        codes = list(dict.fromkeys([overprint.code for overprint in chart.overprints] + codes))
    overprints = []
    for code in codes:
        if code == lattice:
            continue
        named = [entry for entry in entries if entry.overprint == code]
        for entry in named:
            if entry.given.get("outline"):
                message = "An overprint shares its base chart's outline; the one in this row is not used."
                entry.row.warn("overprint", message, "relation")
        overprint = chart.overprint(code) or Overprint(code=code)
        overprints.append(replace(overprint, editions=_editions(overprint, named, rules)))
    return replace(chart, lattice=lattice, overprints=tuple(overprints))


def _editions(owner: Published, entries: Sequence[Entry], rules: Rules) -> tuple[Edition, ...]:
    groups = defaultdict(list)
    for entry in entries:
        groups[_edition_key(entry)].append(entry)

    def age(key: tuple[Any, ...]) -> tuple[int, date]:
        day = key and (key[3] or key[2])
        return (1 if not key else 0 if key[0] == "superseded" else 2), day.date if day else date.min

    for key in sorted(groups, key=age):
        owner = Published(editions=_with_group(owner, groups[key], rules))
    return owner.editions


def _with_group(owner: Published, group: Sequence[Entry], rules: Rules) -> tuple[Edition, ...]:
    """The editions once the rows of one edition are applied."""
    editions = list(owner.editions)
    head = next((entry for entry in group if not entry.plan), None)
    if head is None and (not editions or _edition_key(group[0])):
        group[0].row.refuse("plan", "The plan has no sheet in this edition. Add the sheet's row.", "pair")
        return owner.editions
    lead = head or group[0]
    label, published = lead.given.get("edition"), lead.given.get("edition_date")
    for entry in group:
        theirs = entry.given.get("edition"), entry.given.get("edition_date")
        if theirs[0] not in (None, label) or theirs[1] not in (None, published):
            entry.row.warn("edition", "A plan takes its sheet's edition; this one is not used.", "relation")

    sequence = _sequence_meant(owner, lead, rules.today)
    if sequence is None:
        edition = _next_edition(owner, lead, rules.today)
        editions.append(edition)
        sequence = len(editions) - 1
    else:
        edition = _completed(editions[sequence], label, published)
    edition = _with_events(edition, lead, rules)
    if not lead.overprint:
        if head is None and not rules.keep_others:
            message = "The file has no row for this plan's sheet, so the chart's other panels are kept."
            lead.row.warn("plan", message, "pair")
        lists_plans = any(entry.plan or entry.row.has("plan") for entry in group)
        keep_others = rules.keep_others or head is None or not lists_plans
        edition = replace(edition, panels=_panels(edition.panels, group, keep_others))

    if owner.editions and sequence < owner.sequence_on(rules.today) and not _edition_key(lead):
        message = f"This edition is superseded by edition {owner.edition_on(rules.today).name}."
        if edition == editions[sequence]:
            lead.row.warn("edition", message, "relation")
        else:
            lead.row.refuse("edition", f"{message} To correct it, set its status to superseded.", "relation")
    editions[sequence] = edition
    return tuple(editions)


def _sequence_meant(owner: Published, entry: Entry, today: date) -> int | None:
    """Which known edition a row speaks of; None for a new one."""
    label, published = entry.given.get("edition"), entry.given.get("edition_date")
    if not owner.editions:
        return None
    if not label and not published:
        unnamed = [at for at, edition in enumerate(owner.editions) if not edition.name]
        return (unnamed[0] if unnamed else None) if _edition_key(entry) else owner.sequence_on(today)
    matches = []
    for at, edition in enumerate(owner.editions):
        agreements = [edition.label == label] if edition.label and label else []
        if edition.published and published:
            shorter, longer = sorted((str(edition.published), str(published)), key=len)
            agreements.append(longer.startswith(shorter))
        if agreements and all(agreements):
            matches.append((len(agreements), at))
    return max(matches)[1] if matches else None


def _completed(edition: Edition, label: str | None, published: Day | None) -> Edition:
    """A known edition with what a row adds to its name."""
    if published and len(str(published)) > len(str(edition.published or "")):
        edition = replace(edition, published=published, in_force_from=published.date)
    return replace(edition, label=edition.label or label)


def _next_edition(owner: Published, entry: Entry, today: date) -> Edition:
    label, published = entry.given.get("edition"), entry.given.get("edition_date")
    stated = entry.given.get("in_force_from") or published
    if not owner.editions:
        event = "new" if label in (None, "1") else "new edition"
        return Edition(label, published, event, stated.date if stated else None)
    last = owner.editions[-1]
    starts = stated.date if stated else today
    if published and published == last.published and starts < today and not entry.given.get("in_force_from"):
        # Taken at its word, the date would wipe the last edition from every past day.
        entry.row.warn(
            "edition_date", "The new edition has the last one's date, so it holds from today.", "relation"
        )
        starts = today
    numbered = label and last.label and label.isdecimal() and last.label.isdecimal()
    if (last.published and starts < last.published.date) or (
        numbered and int(label or 0) < int(last.label or 0) and not (published and last.published)
    ):
        entry.row.refuse(
            "edition_date" if published else "edition",
            f"The publications are out of order: this one is older than edition {last.name}. "
            "Give a later edition, or correct that one with `chartdb chart edit`.",
            "relation",
        )
    return Edition(
        label, published, "new edition", max(starts, last.in_force_from or starts), panels=last.panels
    )


def _with_events(edition: Edition, entry: Entry, rules: Rules) -> Edition:
    given, withdrawn = entry.given, edition.withdrawn
    if not entry.plan:
        edition = replace(
            edition,
            event=given.get("event") or edition.event,
            reprinted=given.get("reprinted", edition.reprinted),
        )
    if "withdrawn" in given and not entry.plan:
        undated = withdrawn or Day(rules.today, "day")
        withdrawn = undated if given["withdrawn"] is True else given["withdrawn"]
    elif withdrawn and withdrawn.date <= rules.today:
        if rules.whole:
            withdrawn = None
        elif not rules.keep_others:
            message = "The chart stays withdrawn. To bring it back, run `chartdb chart restore`."
            entry.row.warn("number", message, "relation")
    return replace(edition, withdrawn=withdrawn)


def _panels(known: Sequence[Panel], group: Sequence[Entry], keep_others: bool) -> tuple[Panel, ...]:
    before = {panel.plan: panel for panel in known}
    after = dict(before) if keep_others else {}
    for entry in group:
        after[entry.plan] = _panel(before.get(entry.plan) or Panel(entry.plan), entry)
    return tuple(sorted(after.values(), key=lambda panel: natural_key(panel.plan or "")))


def _panel(before: Panel, entry: Entry) -> Panel:
    given = {name: value for name, value in entry.if_blank.items() if not getattr(before, name)} | entry.given
    if some := given.get("limits"):
        if before.outline and (kept := before.outline.limits):
            given = given | {"outline": read_rectangle(entry.row, kept._asdict() | some)}
        else:
            entry.row.refuse(
                min(some), "Give all four limits or an outline: there is no rectangle to adjust."
            )
    panel = replace(
        before, **{name: given[name] or blank for name, blank in _PANEL_DEFAULTS.items() if name in given}
    )
    if entry.plan and given.get("withdrawn"):
        entry.row.warn(
            "plan", "A plan is withdrawn only with its sheet. To drop it, remove its row.", "relation"
        )
    reshaped = panel.outline != before.outline
    if reshaped and before.outline and not panel.outline and not entry.row.failed:
        entry.row.warn(None, "This takes away the outline that the chart had.", "relation")
    if reshaped and before.datum and "datum" not in given and datum_key(before.datum) != "wgs84":
        entry.row.warn(
            None, f"No datum is given, so the new outline is taken to be on {before.datum}.", "relation"
        )
    flagged = panel.irregular and ("irregular" in given or not reshaped)
    return replace(panel, irregular=bool(panel.outline and (flagged or panel.outline.is_irregular)))
