"""Make sense of keys and numbers as people type them, and write times as they read them."""

import math
import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import Any

from sumo_intersafe.errors import IntersafeError, suggestion

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def plain_word(text: object) -> str:
    """Fold letter case, spacing and hyphens."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", str(text)).strip().lower())


def known_keys(values: object, known: Collection[str], where: str) -> dict[str, Any]:
    """Return a table with its keys in plain form, having refused unknown and repeated ones."""
    if not isinstance(values, Mapping):
        raise IntersafeError(f"{where} must be a table of names and values")
    plain: dict[str, Any] = {}
    for key, value in values.items():
        word = plain_word(key)
        if word not in known:
            word = plain_word(re.sub(r"(?<=[a-z])(?=[A-Z])", "_", key))
        if word not in known:
            raise IntersafeError(f"{where}: there is no key {key!r}. {suggestion(word, known)}")
        if word in plain:
            raise IntersafeError(f"{where}: {word} is given twice")
        plain[word] = value
    return plain


def to_number(value: object, where: str) -> float:
    """Read a finite number, also from text with a decimal comma or grouped digits."""
    number = math.nan
    if isinstance(value, str):
        number = _from_text(value, where)
    elif isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        number = float(value)
    if not math.isfinite(number):
        raise IntersafeError(f"{where} must be a finite number, not {str(value)[:40]!r}")
    return number


def _from_text(value: str, where: str) -> float:
    text = unicodedata.normalize("NFKC", value).strip().replace("\u2212", "-")
    text = re.sub(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))", "", text)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        whole, part = text.replace(",", ""), text.replace(",", ".")
        raise IntersafeError(f"{where}: {value!r} may mean {whole} or {part}; write one of those")
    if re.fullmatch(r"[+-]?\d{1,3}(,\d{3})+\.\d*", text):
        text = text.replace(",", "")
    elif re.fullmatch(r"[+-]?\d{1,3}(\.\d{3})+,\d*", text):
        text = text.replace(".", "")
    text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else math.nan


def clock(seconds: float, digits: int = 0) -> str:
    """Write a simulation time as hours, minutes and seconds. The hours go on past 24."""
    minutes, rest = divmod(round(abs(seconds), digits), 60)
    sign, width = "-" if seconds < 0 else "", 2 + (digits and digits + 1)
    return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{rest:0{width}.{digits}f}"


def to_chances(text: str, where: str) -> float | dict[str, float]:
    """Read a number, or a list such as `overlook=0.02 red_light=0.01`."""
    if "=" not in text:
        return to_number(text, where)
    pairs = re.findall(r"([^\s,=]*)\s*=\s*([^\s=]*?),?(?=\s|,[^\d]|$)", text)
    if len(dict(pairs)) != text.count("="):
        raise IntersafeError(f"{where}: {text!r} must name each kind once, as in overlook=0.02")
    return {plain_word(key): to_number(value, f"{where}: {key}") for key, value in pairs}
