import datetime
import json

import openpyxl
import pytest
from helpers import CROSSROADS, built, intersafe

from sumo_intersafe import IntersafeError
from sumo_intersafe.experiments.counts.flows import read_counts
from sumo_intersafe.experiments.counts.hints import Hints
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
    "a speed limit": "Speed limit: 50 km/h\nTime,NBL,NBT,WBL\n7:00,20,100,10\n7:15,20,100,10",
    "a title against the times": "Daily count\nTime,NBL,NBT,WBL\n7:00,20,100,10\n7:15,20,100,10",
    "a title with a figure": "Peak 15 min: 07:45\nAADT,12400\nNBL,NBT,WBL\n80,400,40",
    "a title that is the unit": "15 Minute Counts\nNBL,NBT,WBL\n20,100,10",
    "two peak hours": "Hour Beginning,NBL,NBT,WBL\n08:00,80,400,40\n17:00,80,400,40",
    "empty intervals": "Time,NBL,NBT,WBL\n7:00,20,100,10\n7:15,,,\n7:30,20,100,10",
    "ends that are included": "Time,NBL,NBT,WBL\n7:00-7:14,20,100,10",
    "over one o'clock": "Time,NBL,NBT,WBL\n12:45-1:00,20,100,10",
    "blocks and summaries": "AM\nTime,NBL,NBT,WBL\n7:00,20,100,10\n7:15,20,100,10\n\nPM Peak\n"
    "Time,NBL,NBT,WBL\n16:00,20,100,10\nPeak Hour,80,400,40\nPHF,1,1,1\n16:00,20,100,10",
    "a footer": "Approach,Left,Thru\nNB,80,400\nWB,40,0\n\nPHF,0.9,0.9\nCounted by hand",
    "a matrix with exits in its rows": ",From South,From East\nTo West,80,0\nTo North,400,0\n"
    "To South,0,40",
    "streets": ",Main St (Northbound),,Oak Ave WB\nTime,Left to Oak Ave,Thru,Left\n"
    "7:00-8:00,80,400,40",
    "U-turns that the network lacks": "Approach,Left,Thru,U-Turn\nNB,80,400,3\nWB,40,0,n/a",
    "numbered rows and cyclists": "_id,time,NBL,NBT,WBL,n_appr_bike\n1,7:00,20,100,10,3\n"
    "2,7:15,20,100,10,3",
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
        ("a,b\n1,2", "found no header.*--label"),
        ("approach,left,trough,right\nNB,1,2,3", "line 1: the column 'trough' is not understood"),
        ("approach,left,,right\nNB,1,2,3", "column 3, which has no heading"),
        ("from,to,count (pcu/h)\nSC,CN,5", "pcu/h.* is not understood"),
        ("approach,turn,vehicles,trucks\nNB,L,9,1", "'vehicles' may or may not include"),
        ("direction,left,right\nNorth,1,2", "line 2: .*may be the arm or the way of travel"),
        ("time,NBL\n07:00,5", "length of its intervals is unknown.*--interval"),
        ("time,NBL\n08:00,5\n17:00,5", "length of its intervals is unknown.*--interval"),
        ("hour starting,NBL\n07:00,5\n07:15,5", "rolling totals"),
        ("Survey in 15 min blocks\nNBL,NBT\n5,5", "may or may not give the unit.*--interval"),
        ("date,NBL\n2025-03-01,5\n2025-03-02,5", "several dates.*--interval"),
        ("Direction,North,,South,\nTime,L,R,L,R\n7:00-8:00,1,2,3,4", "may be the arm.*--label"),
        ("approach,left,right\nNB,n/a,2", "line 2: the count .* is missing"),
        ("approach,left,right\nNB,1,2\nSothbound,1,2", "line 3: 'Sothbound' is not an approach"),
        ("start,end,NBL\n7:00,8:00,5\n7:30,8:30,5", "overlap"),
        ("time,NBL\nsoon,5", "line 2: 'soon' is not a time"),
        ("INTID,NBL\n1,5\n2,6", "several sites.*--site"),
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


@pytest.mark.parametrize("times", ["23:30 23:45 00:00 00:15", "12:30 12:45 1:00 1:15"])
def test_rows_keep_the_files_order(tmp_path, times):
    rows = (f"{time},{100 * n}" for n, time in enumerate(times.split(), 1))
    (tmp_path / "c.csv").write_text("\n".join(["Time,NBT", *rows]))
    found = read_counts(tmp_path / "c.csv", TURNS)
    assert (found.profile, found.notes) == ([400, 800, 1200, 1600], [])


def test_a_long_series_is_averaged(tmp_path):
    rows = (f"2025-03-0{d},{m // 60:02}:{m % 60:02},5" for d in range(1, 8) for m in range(1440))
    (tmp_path / "c.csv").write_text("\n".join(["Date,Time,NBT", *rows]))
    assert read_counts(tmp_path / "c.csv", TURNS).profile == pytest.approx([300] * 5000)


def test_options_settle_what_a_sheet_leaves_open(tmp_path):
    (tmp_path / "c.csv").write_text(
        "Site,Zeit,Arm,links,geradeaus,PCU\n7,08:00,A,40,200,9\n7,08:00,B,20,0,9\n8,08:00,A,1,1,1"
    )
    labels = {"Zeit": "time", "links": "left", "geradeaus": "through", "PCU": "ignore"}
    labels |= {"A": "south", "B": "EC"}
    options = [word for pair in labels.items() for word in ("--label", "=".join(pair))]
    options += ["--interval", 30, "--site", 7, "--network", "crossroads", "--json"]
    found = json.loads(intersafe("counts", tmp_path / "c.csv", *options))
    assert {(f["from"], f["to"]): f["veh_per_hour"] for f in found["flows"]} == FLOWS
    table = ", ".join(f'{text} = "{meaning}"' for text, meaning in labels.items())
    (tmp_path / "p.toml").write_text(
        'network = "crossroads"\ncounts = "c.csv"\ncounts_interval = 30\ncounts_site = 7\n'
        f"counts_labels = {{ {table} }}"
    )
    (job,) = jobs_of(read_plan(tmp_path / "p.toml"))
    assert (job.point["volume"], job.point["seconds"]) == (520, 1800)


def test_a_sheet_can_be_chosen_and_a_formatted_cell_costs_nothing(tmp_path):
    book = openpyxl.Workbook()
    for name, count in ("AM", 100), ("PM", 200):
        for row in ["from", "to", "count"], ["NC", "CS", count]:
            (book[name] if name in book else book.create_sheet(name)).append(row)
    book["PM"].cell(90_000, 30).number_format = "0"
    book.save(tmp_path / "c.xlsx")
    with pytest.raises(IntersafeError, match=r"several sheets \(AM, PM\).*--sheet"):
        flows_in(tmp_path / "c.xlsx")
    found = read_counts(tmp_path / "c.xlsx", TURNS, hints=Hints(sheet="PM"))
    assert list(found.flows.values()) == [200]


def relations(path, counts):
    rows = "".join(f'<edgeRelation from="{a}" to="{b}" count="{n}"/>' for a, b, n in counts)
    path.write_text(f'<data><interval begin="0" end="3600">{rows}</interval></data>')
    return path


def test_counts_may_cover_other_junctions_and_name_any_edge_of_an_arm(tmp_path):
    nodes = {"V": (-300, 0), "W": (-200, 0), "P": (0, 0), "Q": (200, 0), "E": (400, 0)}
    nodes |= {"S": (0, -200), "N": (200, 200)}
    network = read_network(
        built(tmp_path, nodes, dict.fromkeys(["VW", "WP", "PQ", "QE", "SP", "QN"], ""))
    )
    path = relations(tmp_path / "c.xml", [("WP", "PQ", 400), ("PQ", "QE", 450)])
    found = read_counts(path, find_turns(network, "P"), "P", network)
    assert list(found.flows.values()) == [400] and "'PQ' were left out" in found.notes[0]
    found = read_counts(
        relations(path, [("WP", "QE", 90)]), find_turns(network, None), None, network
    )
    assert {turn[:2]: flow for turn, flow in found.flows.items()} == {("VW", "QE"): 90}
