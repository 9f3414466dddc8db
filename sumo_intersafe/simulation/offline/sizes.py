"""The size of each vehicle type that a scenario defines, with SUMO's own defaults."""

import tempfile
from pathlib import Path
from typing import NamedTuple

from sumo_intersafe.bundled import bundled_scenarios
from sumo_intersafe.reading import scan_xml, with_includes
from sumo_intersafe.simulation.running.launch import launched
from sumo_intersafe.simulation.running.scenario import Scenario, write_config
from sumo_intersafe.simulation.sensing.kinds import tractor_length
from sumo_intersafe.writing import element, write_xml

_OF_SIZE = "id", "refId", "vClass", "guiShape", "length", "width", "mass"


class Size(NamedTuple):
    length: float
    width: float
    mass: float
    jointed: bool
    bicycle: bool


def type_sizes(files: list[Path]) -> dict[str, Size]:
    """SUMO loads the types alone, on a bundled network, and makes no step."""
    types = {}

    def note(tag: str, values: dict[str, str]) -> None:
        if tag == "vType":
            types[values["id"]] = element(tag, **{k: values[k] for k in _OF_SIZE if k in values})

    for path in with_includes(files):
        scan_xml(path, note)
    with tempfile.TemporaryDirectory() as scratch:
        write_xml(additional := Path(scratch, "types.add.xml"), "additional", types.values())
        network = bundled_scenarios()["crossroads"].with_suffix(".net.xml")
        options = {"net-file": str(network), "additional-files": str(additional)}
        config = write_config(Path(scratch, "types.sumocfg"), options)
        with launched(Scenario(config), Path(scratch, "log")) as sumo:
            api = sumo.vehicletype
            return {
                name: Size(
                    api.getLength(name), api.getWidth(name), api.getMass(name),
                    tractor_length(api, name) > 0, api.getVehicleClass(name) == "bicycle",
                )
                for name in api.getIDList()
            }  # fmt: skip
