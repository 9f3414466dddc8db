import gzip
import json

import pytest
from helpers import ROOT

from sumo_intersafe import IntersafeError
from sumo_intersafe.verification import read_state
from sumo_intersafe.verification.examples import three_vehicles

CLEAN = (ROOT / "runs" / "three_vehicles.json").read_text()


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(CLEAN.encode()),
        CLEAN.replace("0.005", '"0,005"').replace("min_speed", "Min Speed").encode(),
        CLEAN.replace('"id": "2"', '"ID": 2').replace("max_input", "maxInput").encode(),
    ],
    ids=["clean", "bom", "utf-16", "gzip", "typed", "other keys"],
)
def test_reads_as_people_save_it(tmp_path, data):
    (tmp_path / "s.json").write_bytes(data)
    assert read_state(tmp_path / "s.json") == three_vehicles()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"speed": 11}, "vehicle '2': speed must be from 8 to 10"),
        ({"position": float("nan")}, "vehicle '2': position must be a finite number"),
        ({"areas": {"1": [25, 20]}}, "vehicle '2': areas: '1' ends at 20"),
        ({"id": "1"}, "vehicle '1': the id is used twice"),
        ({"min_speed": 0}, "vehicle '2': min_speed must be"),
        ({"sped": 1}, "vehicle '2': there is no key 'sped'. Did you mean 'speed'"),
        ({"position": "1,250"}, "may mean 1250 or 1.250"),
    ],
)
def test_an_impossible_state_names_the_vehicle_and_the_field(tmp_path, change, message):
    state = json.loads(CLEAN)
    state["vehicles"][1] |= change
    (tmp_path / "s.json").write_text(json.dumps(state))
    with pytest.raises(IntersafeError, match=f"s.json: .*{message}"):
        read_state(tmp_path / "s.json")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN[:200], "cut off"),
        ("[" * 100_000, "nested deeper"),
        (json.dumps({"vehicles": [{}] * 1001}), "over the limit of 1000"),
        (CLEAN.replace('"speed": 10', '"speed": 10, "speed": 9'), "'speed' of '1' is given twice"),
    ],
    ids=["cut off", "nested", "too many", "repeated key"],
)
def test_a_broken_file_is_refused(tmp_path, text, message):
    (tmp_path / "s.json").write_text(text)
    with pytest.raises(IntersafeError, match=message):
        read_state(tmp_path / "s.json")
