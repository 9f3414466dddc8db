"""The words of count sheets, and what a heading or a label says with them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_SIDES = {
    "east": 0, "northeast": 45, "north": 90, "northwest": 135, "west": 180, "southwest": 225,
    "south": 270, "southeast": 315,
}  # fmt: skip
_SHORT = dict(zip(("e", "ne", "n", "nw", "w", "sw", "s", "se"), _SIDES, strict=True))


def _table(**words: str) -> dict[str, str]:
    return {word: meaning for meaning, text in words.items() for word in text.split()}


_TURNS = _table(
    left="left l lt lft lefts", straight="straight through thru ahead t th thr st str",
    right="right r rt rgt rights", u_turn="uturn uturns u ut",
)  # fmt: skip
_CLASSES = _table(
    car="car cars light lights passenger auto autos", van="van vans lgv",
    bus="bus buses busses psv",
    truck="truck trucks heavy heavies hgv hv lorry lorries medium mediums ogv1",
    trailer="trailer trailers articulated ogv2", tram="tram trams",
    motorcycle="motorcycle motorcycles motorbike motorbikes mcl",
    bicycle="bicycle bicycles bike bikes cyclists pcl",
)  # fmt: skip
_ROLES = _table(
    origin="from approach arm leg origin entry",
    direction="direction dir bound",
    target="to exit destination",
    movement="turn turns turning movement movements mvmt manoeuvre maneuver",
    count="count counts volume volumes vol flow vehicles veh vehs demand",
    total="total totals sum subtotal",
    people="ped peds pedestrian pedestrians crosswalk",
    time="time interval period hour datetime timestamp",
    start="start begin beginning starting",
    end="end ending stop finish",
    date="date",
    kind="class type classification mode",
    site="intid id location site intersection junction station node",
    record="recordname",
    ignore="ignore",
    aside="name street road lon lng lat longitude latitude weather px comment comments note notes",
)
_FILLERS = {"edge", "of", "the", "in", "app", "appr", "int", "traffic", "vehicle", "all", "grand"}
_HOURLY = r"\b(veh\w*|cars?)? ?(/|per ) ?(h|hr|hour)\b|\bvph\b|\bhourly\b"
_DAILY = (
    r"\b(veh\w*|cars?)? ?(/|per ) ?(d|day|24 ?h)\b|\bvpd\b|\bdaily\b|\ba?adt\b|\b24 ?h(ours?)?\b"
)
_MINUTES = r"\b(?:veh\w* ?)?(?:/|per )? ?(\d+)[ -]?min(?:ute)?s?\b"


class Place(NamedTuple):
    """One side of a junction, as a file names it."""

    text: str
    angle: float | None = None
    """Anticlockwise from east; None if it is an edge's id."""
    travel: bool = False
    """The angle is that in which traffic goes, not that of the arm."""
    end: str = ""
    """`from` or `to`, if that word stands before it."""


class Phrase(NamedTuple):
    places: tuple[Place, ...] = ()
    turn: str = ""
    kind: str = ""
    roles: tuple[str, ...] = ()
    seconds: float | None = None
    """The time that a count is for, if a unit is given."""
    unknown: tuple[str, ...] = ()


def unit_in(text: str) -> tuple[float | None, str]:
    """Return the seconds that a unit in the text stands for, and the text without it."""
    text = unicodedata.normalize("NFKC", text).lower().replace("_", " ")
    text = re.sub(r"\b(km|mi|m) ?/ ?h\b", "kph", text)
    for pattern, seconds in (_DAILY, 86400.0), (_HOURLY, 3600.0), (_MINUTES, 0.0):
        if found := re.search(pattern, text):
            return seconds or 60.0 * int(found[1]) or None, text.replace(found[0], " ")
    return None, text


def _words(text: str) -> list[str]:
    text = re.sub(r"\bu[ -]?turn", "uturn", text)
    text = re.sub(r"\b(north|south)[ -](east|west)(?=[ -]?bound)", r"\1\2", text)
    text = re.sub(r"[ -]bound\b", "bound", text)
    text = re.sub(
        r"\b([nsew]b|[ns][ew])([ltru])\b",
        lambda m: f"{m[1][:2]}{'b' * (m[1][1] != 'b')} {m[2]}",
        text,
    )
    return re.findall(r"[^\W_]+|%", text)


def _place(word: str, before: str) -> Place | None:
    side = re.sub(r"(bound|b)$", "", word)
    angle = _SIDES.get(_SHORT.get(side, side))
    return (
        None
        if angle is None
        else Place(word, angle, side != word, before * (before in ("from", "to")))
    )


@lru_cache(maxsize=4096)
def read_phrase(text: str, edges: frozenset[str] = frozenset(), s_is_south: bool = False) -> Phrase:
    """An edge's id comes before any other meaning. A lone S may be south or straight."""
    named = edges & {text} or {edge for edge in edges if edge.lower() == text.lower()}
    if len(named) == 1:
        return Phrase((Place(min(named)),))
    seconds, rest = unit_in(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text))
    phrase, words = Phrase(seconds=seconds), _words(rest)
    for index, word in enumerate(words):
        straight = word == "s" and not s_is_south and (index or len(words) == 1)
        if (turn := "straight" if straight else _TURNS.get(word)) and phrase.turn in ("", turn):
            phrase = phrase._replace(turn=turn)
        elif place := _place(word, ["", *(w for w in words[:index] if w != "the")][-1]):
            phrase = phrase._replace(places=(*phrase.places, place))
        elif (kind := _CLASSES.get(word)) and phrase.kind in ("", kind, "trailer"):
            phrase = phrase._replace(kind=phrase.kind or kind)
        elif word in _ROLES:
            phrase = phrase._replace(roles=(*phrase.roles, _ROLES[word]))
        elif word not in _FILLERS:
            phrase = phrase._replace(unknown=(*phrase.unknown, word))
    return phrase


def without_street(text: str, edges: frozenset[str], s_is_south: bool) -> Phrase:
    """Read a label that may also name a street: `Main St (Northbound)`, or `Left to Mill Rd`."""
    phrase = read_phrase(text, edges, s_is_south)
    if not phrase.unknown or "ignore" in phrase.roles:
        return phrase
    before = read_phrase(re.split(r"(?i)\s(?:in|on)?to\s", text)[0], edges, s_is_south)
    if before.turn and not before.unknown:
        return before
    for start in re.finditer(r"(?<=[\s(\[/])\w", text):  # the direction comes after the street
        own = read_phrase(text[start.start() :], edges, s_is_south)
        leads = read_phrase(re.split(r"\W", text[start.start() :])[0]).places
        if not (own.unknown or phrase.kind != own.kind) and leads and leads[0].travel:
            return own
    return phrase
