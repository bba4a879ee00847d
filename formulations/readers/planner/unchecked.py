"""Telling the unused columns that look like rules from those that only inform a reader."""

import re

from formulations.readers.planner.loads import is_capacity
from pareto.files.tables.columns import simplified
from pareto.files.tables.records import Findings, Records
from pareto.files.tables.times import read_moment, read_spans


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?:^|_)(?:{'|'.join(words.split())})(?:e?s)?\d*(?:_|$)")


_INFORMS = _any_word(
    r"address adresse street \w*phone tel telefon mobile fax e?mail contact comment note remark "
    r"bemerkung description url website zip postcode postal plate registration vin invoice "
    r"created updated modified exported eta actual ordered order_date"
)
_LABELS = re.compile(r"_(?:name|id|ref|reference|no|nr|number|code)$")
_LOADS = _any_word(
    r"\w*pal+et\w* plt volume\w* vol m3 m2 cbm ft3 litre liter ldm loading_met\w+ cage crate box "
    r"parcel package carton case piece item unit keg container trolley tote bin bag roll\w* colli "
    r"seat passenger quantity qty demand load weight kg lb tonne ton menge \w*gewicht stuck"
)
_RULES = _any_word(
    r"max\w* min minimum limit\w* restrict\w* requir\w+ need must only allow\w* forbid\w* ban "
    r"banned exclu\w+ \w*compatib\w+ mandatory optional skill qualification licen[cs]e permit "
    r"prio\w* urgent penalty prize temp temperatur\w* chill\w* frozen refrigerat\w+ reefer "
    r"cool\w* cold kuhl\w* hazard\w* hazmat adr dangerous gefahrgut height width length axle hohe "
    r"tail_?lift lift\w* forklift crane ramp equipment access zone lez zez territory "
    r"\w*window \w*fenster tw slot earliest latest open\w* clos\w+ deadline due appointment hour "
    r"shift break lunch rest pause overtime \w*zeit start end departure depart releas\w+ available "
    r"availability day weekday frequency before after preced\w+ predecessor sequence pick_?up "
    r"collect\w* backhaul return reload trip depot range consumption "
    r"\w*verbrauch mpg \d*km kwh soc service setup wait\w* duration"
)
_ASSIGNMENTS = _any_word("vehicle truck van driver crew")  # rules only among the stops
# Of a vehicle, these would change what a plan costs or emits. Of a stop, they describe the order.
_PRICES = _any_word(r"cost \w*kosten price rate toll wage co2e? emission speed fuel")


def review(records: Records, findings: Findings, is_fleet: bool) -> None:
    """Warn of each unused column that looks like a rule, and note the others."""
    others = []
    for place, heading in records.spare.items():
        if (remedy := _remedy(records, place, heading, is_fleet)) is None:
            others.append(heading)
        else:
            findings.unchecked.append(heading)
            findings.warnings.append(
                f"{records.sheet.where}: the column {heading!r} looks like a rule, but it is NOT "
                f"CHECKED, so plans may break it. {remedy}"
            )
    records.note_unused(others)
    records.note_unheaded()


def _remedy(records: Records, place: int, heading: str, is_fleet: bool) -> str | None:
    """None if the column does not look like a rule."""
    text, cells = simplified(heading), records.filled(place)
    is_firm = re.match("(required|allowed|max)_", text)
    if not cells or (_INFORMS.search(text) and not is_firm):
        return None
    missing = [key for key in records.headings.columns if key not in records.found]
    if is_fleet and is_capacity(heading):
        return "It needs a column of the stops for the same load, as pallets for capacity_pallets."
    if meant := records.headings.resembled(heading, missing):
        return f"If it means {meant}, call it that."
    is_load = _LOADS.search(text) and not _LABELS.search(text)
    if is_load and not is_fleet and not _RULES.search(text):
        return f"If it is a load, give the fleet a column capacity_{text}."
    holds_times = all(read_moment(cell) or _is_window(str(cell)) for cell in cells)
    patterns = (_RULES, _PRICES if is_fleet else _ASSIGNMENTS)
    if is_load or holds_times or any(pattern.search(text) for pattern in patterns):
        return "Check the plans against it yourself, or remove it if it is no rule."
    return None


def _is_window(text: str) -> bool:
    return ":" in text and bool(read_spans(text))
