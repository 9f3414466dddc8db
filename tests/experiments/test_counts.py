import datetime
import json

import openpyxl
import pytest
from helpers import CROSSROADS, intersafe

from sumo_intersafe import IntersafeError
from sumo_intersafe.experiments.counts.flows import read_counts
from sumo_intersafe.experiments.jobs import jobs_of
from sumo_intersafe.experiments.plans import read_plan
from sumo_intersafe.experiments.turns import find_turns
from sumo_intersafe.geometry.network import read_network

TURNS = find_turns(read_network(CROSSROADS), "C")
FLOWS = {("SC", "CW"): 80, ("SC", "CN"): 400, ("EC", "CS"): 40}
LAYOUTS = {
    "edge ids": "from,to,count\nSC,CW,80\nsc,cn,400\nEC,CS,40",
    "long names": "Approach,Left Turn,Straight ahead,Right Turn\nNorthbound,80,400,\nWB,40,-,0",
    "abbreviations": "Leg;LT;TH;RT;Total\nFrom South;80;400;0;480\nEast arm;40;0;0;40\n"
    "Total;120;400;0;520",
    "S for straight": "arm,L,S,R\nS,80,400,0\nE,40,0,0",
    "S for south": "from,to,count\nS,W,80\nS,N,400\nE,S,40",
    "codes": "movement\tvolume (veh/h)\nNBL\t80\nNBT\t400\nWBL\t40",
    "matrix": "From \\ To,North,South,West\nSouth,400,0,80\nEast,,40,",
    "matrix without a corner": ",CN,CS,CW\nSC,400,0,80\nEC,,40,",
    "a day": "from,to,veh/day\nSC,CW,1920\nSC,CN,9600\nEC,CS,960",
    "one quarter": "Time,NB Left,NB Thru,WB Left\n7:45-8:00 AM,20,100,10",
    "quarters by row": "start,dir,turn,count\n0700,NB,L,30\n0700,NB,T,200\n"
    "0715,NB,L,10\n0715,WB,L,20",
    "two header rows": ",Northbound,,,Westbound,,\nStart,Left,Thru,Peds,Left,Thru,App Total\n"
    "11:45 AM,20,100,7,10,0,10\n12:00 PM,20,100,3,10,0,10",
    "classes": "approach,movement,cars,trucks\nNB,left,70,10\nNB,through,400,0\nWB,left,40,0",
    "Synchro": "[Network]\nRECORDNAME,DATA\nMetric,0\n\n[Lanes]\nLane Group Data\n"
    "RECORDNAME,INTID,NBL,NBT,WBL,PED\nLanes,4,1,2,1,\nVolume,4,80,400,40,\n\n[Phases]\nRECORDNAME,INTID,D1\nMinGreen,4,5",
    "SUMO": '<data><interval begin="0" end="1800"><edgeRelation from="SC" to="CW" count="40"/>'
    '<edgeRelation from="SC" to="CN" count="200"/>'
    '<edgeRelation from="EC" to="CS" count="20"/></interval></data>',
    "German Excel": "Zählung;;\r\n;;\r\nFrom;To;Count\r\nSC;CW;80,0\r\n;;\r\n"
    "SC;CN;400\r\nEC;CS;40\r\n",
}


def flows_in(path):
    return {(t.approach, t.exit): flow for t, flow in read_counts(path, TURNS).flows.items()}


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_every_layout_gives_the_same_flows(tmp_path, text, encoding):
    (tmp_path / "c").write_bytes(text.encode(encoding))
    assert flows_in(tmp_path / "c") == pytest.approx(FLOWS)


def test_a_workbook_with_merged_headings_and_times(tmp_path):
    book = openpyxl.Workbook()
    for row in ([None, "Northbound", None, "Westbound"], ["Start", "Left", "Thru", "Left"]):
        book.active.append(row)
    for minute in 0, 15:
        book.active.append([datetime.time(7, minute), 20, 100.0, 10])
    book.active.merge_cells("B1:C1")
    book.save(tmp_path / "c.xlsx")
    assert flows_in(tmp_path / "c.xlsx") == pytest.approx(FLOWS)
    book.active["B3"] = "=10+10"
    book.save(tmp_path / "c.xlsx")
    with pytest.raises(IntersafeError, match=r"line 3: .*=10\+10"):
        flows_in(tmp_path / "c.xlsx")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2", "found no header"),
        ("approach,left,trough,right\nNB,1,2,3", "line 1: the column 'trough' is not understood"),
        ("approach,left,,right\nNB,1,2,3", "column 3, which has no heading"),
        ("from,to,count (pcu/h)\nSC,CN,5", "pcu/h.* is not understood"),
        ("approach,turn,vehicles,trucks\nNB,L,9,1", "'vehicles' may or may not include"),
        ("direction,left,right\nNorth,1,2", "line 2: .*may be the arm or the way of travel"),
        ("time,NBL\n07:00,5", "length of its interval is unknown"),
        ("start,end,NBL\n7:00,8:00,5\n7:30,8:30,5", "overlap"),
        ("time,NBL\nsoon,5", "line 2: 'soon' is not a time"),
        ("INTID,NBL\n1,5\n2,6", "several sites"),
        ("NBL,NBT\n5,*", r"line 2: .*'\*'"),
        ("from;to;count\nSC;CN;1.200", "line 2: .*may be 1200"),
        ("from,to,count\nSC,CN,90,5", "line 2: has 4 cells"),
        ("from,to,count\nXC,CN,5", "line 2: 'XC' is not an approach"),
        ("from,to,count\nSC,CS,5", "line 2: no way leads"),
        ("from,to,count\nSC,CN,5\nSC,CN,6", "line 3: .*given twice"),
        ("from,to,count\nSC,CN,-5", "line 2: the count must be"),
        (
            '<a><interval begin="0" end="9">'
            '<edgeRelation from="SC" to="CN" probability="1"/></interval></a>',
            "probability",
        ),
        ("PK\x03\x04", "cannot be read as an .xlsx"),
    ],
)
def test_what_is_not_understood_is_named(tmp_path, text, message):
    (tmp_path / "c.csv").write_text(text)
    with pytest.raises(IntersafeError, match=f"c.csv: .*{message}"):
        flows_in(tmp_path / "c.csv")


def test_intervals_and_classes_shape_a_plans_demand_and_are_shown(tmp_path):
    (tmp_path / "c.csv").write_text("time,NBT cars,NBT buses,peds\n7:00,40,10,3\n7:15,140,10,4")
    (tmp_path / "p.toml").write_text('network = "crossroads"\ncounts = "c.csv"')
    (job,) = jobs_of(read_plan(tmp_path / "p.toml"))
    shaped = [job.point[key] for key in ("volume", "seconds", "peak", "fleet")]
    assert shaped == [400, 1800, "0.5 1.5", "car=0.9 bus=0.1"]
    shown = intersafe("experiment", tmp_path / "p.toml", "--dry-run")
    assert "400.00" in shown and "'peds' was left out" in shown and "1 run." in shown
    (flow,) = json.loads(
        intersafe("counts", tmp_path / "c.csv", "--network", "crossroads", "--json")
    )["flows"]
    assert flow == {"from": "SC", "to": "CN", "turn": "straight", "veh_per_hour": 400}
