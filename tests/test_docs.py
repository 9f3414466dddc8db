"""The manual's examples run, and its lists are whole."""

import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, intersafe

import sumo_intersafe
from sumo_intersafe import verification
from sumo_intersafe.recording.tables import TABLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text().lower(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path):
    shutil.copytree(ROOT / "networks", tmp_path / "networks")
    (tmp_path / "runs").mkdir()
    for path in filter(Path.is_file, (ROOT / "runs").iterdir()):
        shutil.copy(path, tmp_path / "runs")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for text in blocks(page, "toml"):
        (tmp_path / "plan.toml").write_text(text)
    for line in "".join(blocks(page, "console")).splitlines():
        intersafe(*shlex.split(line)[2:], cwd=tmp_path)
    code = "\n".join(blocks(page, "python"))
    for _ in range(2 if page.name == "README.md" else 1):  # its example can be run twice
        subprocess.run(
            [sys.executable, "-c", code], cwd=tmp_path, check=True, env=os.environ | {"PATH": path}
        )
    for language, command in ("toml", ["experiment", "--dry-run"]), ("json", ["verify"]):
        for text in blocks(page, language):
            (tmp_path / "example").write_text(text)
            intersafe(*command, "example", cwd=tmp_path)
    for name, heading in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists() and (not heading or heading in anchors(target)), (name, heading)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("files.md", [column.name for columns in TABLES.values() for column in columns]),
        (
            "python.md",
            [*sumo_intersafe.__all__, *inspect.signature(sumo_intersafe.attach).parameters],
        ),
        ("paper.md", verification.__all__),
    ],
)
def test_every_public_name_is_documented(page, names):
    text = (ROOT / "docs" / page).read_text()
    assert [name for name in names if f"`{name}" not in text] == []
