"""Tables and progress bars. Users' text is printed as it is, never as markup."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import click
from rich.console import Console
from rich.progress import Progress, TimeElapsedColumn


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.4f}" if 0 < abs(value) < 0.01 else f"{value:.2f}"
    return "-" if value is None else str(value)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Align text to the left and numbers to the right. Lines are never cut or wrapped."""
    body = list(rows)
    cells = [list(map(_cell, row)) for row in (header, *body)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    texts = [isinstance(value, str) for value in (body[0] if body else header)]
    for row in cells:
        columns = zip(row, widths, texts, strict=True)
        click.echo("  ".join(c.ljust(w) if text else c.rjust(w) for c, w, text in columns).rstrip())


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float], None]]:
    """Yield a function that takes the work done and in all. Only a terminal shows the bar."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    # SUMO's messages are diverted from the error stream, so the bar gets its own copy of it.
    with (
        os.fdopen(os.dup(sys.stderr.fileno()), "w", encoding=sys.stderr.encoding) as terminal,
        Progress(
            *Progress.get_default_columns(), TimeElapsedColumn(), console=Console(file=terminal),
            transient=True, redirect_stdout=False, redirect_stderr=False,
        ) as bar,
    ):  # fmt: skip
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(
            task, completed=done, total=total if total < float("inf") else None
        )
