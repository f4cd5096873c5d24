import json
import shutil

import openpyxl
import pytest
from msgspec.structs import replace

from gateway.store.database import Store
from planner.files import read_operation
from sahay.cli import main
from sahay.sample import STARTER
from tests.support.gateway import furnish

SURAT = STARTER.with_name("surat")


def run(*arguments):
    with pytest.raises(SystemExit) as ending:
        main(list(map(str, arguments)))
    return ending.value.code


def test_plan_and_schedule_write_the_extra_formats(tmp_path):
    formats = [word for name in ("xlsx", "hxl", "kml", "gpx") for word in ("--format", name)]
    assert run("plan", STARTER, "--out", tmp_path, *formats) == 0
    assert run("schedule", "teams", SURAT, "--out", tmp_path, "--seconds", 0.1, *formats) == 0
    expected = {"plan.hxl.csv", "plan.kml", "routes.gpx", "schedule.xlsx", "schedule.hxl.csv"}
    assert expected < {file.name for file in tmp_path.iterdir()}
    dispatches = json.loads((tmp_path / "plan.json").read_text())["dispatches"]
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx").active.max_row == len(dispatches) + 1
    assert run("plan", STARTER, "--out", tmp_path, "--format", "pdf") == 2


@pytest.mark.parametrize(
    ("what", "name", "mark"),
    [("plan", "a.KML", "<kml"), ("routes", "a.gpx", "<trkpt"), ("stock", "a.csv", "#item+code")],
)
def test_the_ending_chooses_the_format(tmp_path, what, name, mark):
    assert run("export", what, STARTER, "--out", tmp_path / "new" / name) == 0
    assert mark in (tmp_path / "new" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_an_exported_operation_is_read_again(tmp_path, name):
    assert run("export", "operation", SURAT, "--out", tmp_path / name) == 0
    back, sample = read_operation(tmp_path / name), read_operation(SURAT)
    assert back.roads.startswith(str(tmp_path))
    assert replace(back, roads=sample.roads, notes=sample.notes) == sample


def test_a_gateways_stock_is_exported_from_its_data(tmp_path):
    with Store(tmp_path / "data") as store:
        furnish(store)
    assert run("export", "stock", "--data", tmp_path / "data", "--out", tmp_path / "s.csv") == 0
    assert "west,west,water,water,350,0,350" in (tmp_path / "s.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("plan flood --out plan.pdf", "ends in .xlsx"),
        ("stock flood --out flood/stock.csv", "part of the operation"),
        ("stock flood --data d --out s.csv", "not both"),
        ("stock --data nowhere --out s.csv", "no gateway"),
        ("operation flood --out all.kml", "as a folder"),
        ("operation flood --out other", "would mix"),
        ("operation other --out book.xlsx", "needs its own file"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(STARTER, "flood")
    shutil.copytree(SURAT, "other")
    (tmp_path / "roads.geojson").write_text("someone else's")
    before = {file: file.is_file() and file.read_bytes() for file in tmp_path.rglob("*")}
    assert run("export", *arguments.split()) == 2
    assert cause in capsys.readouterr().err
    assert before == {file: file.is_file() and file.read_bytes() for file in tmp_path.rglob("*")}
