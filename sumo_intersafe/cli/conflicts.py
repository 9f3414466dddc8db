"""`intersafe conflicts`."""

from pathlib import Path

import click

from sumo_intersafe.analysis.figures import check_picture_name, new_axes, save
from sumo_intersafe.analysis.maps import draw_junction
from sumo_intersafe.bundled import own_or_bundled
from sumo_intersafe.cli.display import counted, print_table, progress_bar
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.geometry.areas import Area, conflict_areas, write_polygons
from sumo_intersafe.geometry.flaws import Flaw, flaws_of
from sumo_intersafe.geometry.network import Junction, read_network
from sumo_intersafe.geometry.passages import Body
from sumo_intersafe.settings import check_number


def _row(area: Area) -> tuple[object, ...]:
    (one, other), (first, second) = area.movements, area.intervals
    return area.junction.id, area.kind, one.id, *first, other.id, *second


def _print_flaws(flaws: list[Flaw]) -> None:
    click.echo(
        f"\n{counted(len(flaws), 'flaw')} of the network. A vehicle that waits there sticks into "
        "another's way:"
    )
    rows = (
        (move.junction.id, move.junction.name, move.id, one.passing.id, *one.place, one.overlap,
         one.remedy)
        for one in flaws
        for move in [one.waiting]
    )  # fmt: skip
    header = "junction", "streets", "waiting", "passing", "x", "y", "overlap (m)", "remedy"
    print_table(header, rows)


def conflicts(
    net: Path,
    junctions: tuple[str, ...],
    length: float,
    width: float,
    picture: Path | None,
    polygons: Path | None,
) -> None:
    body = Body(check_number("length", length, 0.5, 200), check_number("width", width, 0.2, 10))
    net = own_or_bundled(net, ".net.xml")
    if picture:
        check_picture_name(picture)
    if polygons and polygons.resolve() == net.resolve():
        raise IntersafeError(f"{polygons}: this is the network; give the polygons another name")
    network = read_network(net)
    chosen = sorted(network.select(junctions or None), key=lambda junction: junction.id)
    found: dict[Junction, list[Area]] = {}
    flaws: list[Flaw] = []
    with progress_bar("Sweeping bodies") as progress:
        for junction in chosen:
            found[junction] = conflict_areas(junction, body)
            flaws += flaws_of(junction, body)
            progress(len(found), len(chosen))
    areas = [area for own in found.values() for area in own]
    if polygons:
        write_polygons(polygons, areas)
    if picture and not found:
        raise IntersafeError(f"{net}: has no junction with conflicts to draw")
    listed, drawn = areas, ""
    if picture:
        busiest = max(found, key=lambda junction: len(found[junction]))
        save(draw_junction(network, busiest, found[busiest], new_axes(7, 7)), picture)
        listed, drawn = areas if len(found) == 1 else [], f" {picture} shows junction {busiest.id}."
    if listed or not picture:
        header = [
            "junction",
            "kind",
            "movement",
            "alpha",
            "beta",
            "other movement",
            "alpha",
            "beta",
        ]
        print_table(header, map(_row, listed))
        click.echo("\nAlpha and beta are the front's distance past the stop line, in m.")
    junction_count = counted(sum(map(bool, found.values())), "junction")
    click.echo(f"{counted(len(areas), 'conflict area')} at {junction_count}.{drawn}")
    if flaws:
        _print_flaws(flaws)
