"""SUMO's own format for turning counts: `edgeRelation` elements in intervals."""

from pathlib import Path

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.counts.entries import Entry, Interval
from sumo_intersafe.experiments.counts.words import Place
from sumo_intersafe.reading import scan_xml
from sumo_intersafe.settings import check_number
from sumo_intersafe.simulation.backends.options import seconds


def read_relations(path: Path) -> list[Entry]:
    """An entry's line is 0, as its two edges name it."""
    entries, interval, rooted = list[Entry](), Interval(), False

    def visit(tag: str, values: dict[str, str]) -> None:
        nonlocal interval, rooted
        if tag == "interval":
            interval = Interval("", seconds(values["begin"]), seconds(values["end"]))
        elif tag == "edgeRelation":
            if strange := sorted(values.keys() - {"from", "to", "count"}):
                raise ValueError(f"the attribute {strange[0]!r} is not understood; only count is")
            if interval.start is None:
                raise ValueError("it is in no <interval>")
            try:
                count = check_number("the count", float(values["count"]), 0, 1e6)
            except IntersafeError as error:
                raise ValueError(str(error)) from None
            entries.append(
                Entry(0, Place(values["from"]), Place(values["to"]), "", interval, None, count)
            )
        elif rooted:
            raise ValueError("only <interval> and <edgeRelation> are understood")
        rooted = True

    scan_xml(path, visit)
    return entries
