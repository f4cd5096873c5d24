import shutil

import pytest

from planner.errors import InputError
from planner.files import inspect_path, read_operation
from planner.model import Need, Place, Resource, Stock, Warehouse
from sahay.cli import main

CLEAN = {
    "resources": "id,kind,name\nwater,consumable,Drinking water\nrice,consumable,\n",
    "warehouses": "id,lat,lon,name\nwest,21.2,72.8,West Depot\n",
    "stock": "warehouse,resource,quantity\nwest,water,10\nwest,rice,5\n",
    "places": "id,lat,lon,name,people\na,21.1,72.7,Adajan,100\nb,21.15,72.75,Bhatar,30\n",
    "needs": "place,resource,quantity\na,water,20\na,rice,3\nb,water,4\n",
}
NEAR = CLEAN["places"] + "c,21.12,72.8,,\nd,21.2,72.7,,\n"
ROWS = "a,21.1,72.7,Adajan,100\nb,21.15,72.75,Bhatar,30\n"


@pytest.fixture
def read(tmp_path_factory):
    def read(settings="", **changes):
        folder = tmp_path_factory.mktemp("operation")
        (folder / "settings.toml").write_text(settings)
        for name, text in (CLEAN | changes).items():
            if text is not None:
                (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        return read_operation(folder)

    return read


@pytest.fixture
def problem(read):
    def problem(**changes):
        with pytest.raises(InputError) as raised:
            read(**changes)
        (only,) = raised.value.problems
        return only

    return problem


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("places", "Sites,,\nName:,Flood\n\n ID ,LATITUDE,Long,Site Name,Individuals\n" + ROWS),
        ("places", "Pcode,Lat (dd),Lng,Village,Population\n" + ROWS + "TOTAL,,,,130\n"),
        ("places", "id,lat,lon,name,people\n" + ROWS + ",,,Grand total:,130\n"),
        ("places", "A,B,C,D,E\n#loc+code,#geo +lat,#geo+lon,#loc+name+i_en,#affected+ind\n" + ROWS),
        ("places", "#loc_id,#lat_deg,#lon_deg,#loc,#aff_num\n" + ROWS),
        ("places", 'id,GPS,name,people\na,"21.1, 72.7",Adajan,100\nb,21.15 72.75,Bhatar,30\n'),
        ("stock", "Depot,Item Name,Qty\nwest  depot,DRINKING WATER,10\n WEST ,Rice,5\nTotal,,15\n"),
        ("stock", "Depot,Item Code,Item Name,Qty\nwest,,water,10\nwest,rice,Basmati,5\n"),
        ("stock", CLEAN["stock"] + "west,Subtotal,15\n"),
        ("stock", "Warehouse,Water (litres),Rice,Total\nwest,10,5,15\nTotal,10,5,15\n"),
        ("needs", "Site:,all\nSite,Drinking water,RICE,Remarks\nAdajan,20,3,wet\nB,4,NA,\n"),
    ],
)
def test_a_table_as_people_keep_it_reads_as_the_clean_one(read, table, text):
    assert getattr(read(**{table: text}), table) == getattr(read(), table)


@pytest.mark.parametrize(
    ("table", "text", "row", "column", "cause"),
    [
        (
            "places",
            "id,lat,lon,Persons,Population\na,21,72.8,1,2\nb,21,72.8,1,2",
            1,
            "Persons",
            "both",
        ),
        ("places", CLEAN["places"] + "A ,21,72.7,,\n", 4, "id", "repeated from row 2"),
        ("places", "id,GPS\na,21.1 72.7\nb,the hill\n", 3, "GPS", "not a latitude and"),
        ("places", NEAR + "e,72.7,21.1,,\n", 6, "lat", "swapped: write 21.1, 72.7"),
        ("places", NEAR + "e,21.1,-72.7,,\n", 6, "lon", "sign looks wrong"),
        ("places", NEAR + "e,0,0,,\n", 6, "lat", "true position"),
        ("places", NEAR + "e,31.1,72.7,,\n", 6, "lat", "far from the rest"),
        ("places", NEAR + "e,125.5,-8.5,,\n", 6, "lat", "swapped"),
        ("stock", "Depot,Item,Qty\nwest,water,lots\n", 2, "Qty", "not a number"),
        ("stock", "Depot,Item,Qty\nwset,water,1\n", 2, "Depot", "mean 'west'?"),
        ("stock", "Depot,Item,Qty,UOM\nwest,rice,1,kg\nwest,rice,1,sacks\n", 3, "UOM", "one unit"),
        ("needs", "place,water,rice\na,1,some\n", 2, "rice", "not a number"),
        ("needs", "place,watr,rice\na,1,2\n", 1, "watr", "mean 'water'?"),
        ("needs", CLEAN["needs"] + "ADAJAN,Water,1\n", 5, "place", "repeated from row 2"),
    ],
)
def test_a_problem_names_the_column_as_the_file_does(problem, table, text, row, column, cause):
    found = problem(**{table: text})
    assert (found.file, found.row, found.column) == (f"{table}.csv", row, column)
    assert cause in found.message


def test_an_exact_name_wins_and_a_mapping_settles_the_rest(read, problem):
    places = "id,lat,lon,Individuals,people,Nb\na,21.1,72.7,1,2,3\nb,21.1,72.7,1,2,3\n"
    assert read(places=places).places[0].people == 2
    assert read('[columns.places]\npeople = "nb"', places=places).places[0].people == 3
    absent = problem(settings='[columns.places]\npriority = "Urg"', places=places)
    assert "'Urg', which is not here" in absent.message
    assert 'write people = "Nb"' in problem(settings='[columns.places]\nNb = "people"').message
    assert "mean 'places'?" in problem(settings='[columns.place]\nid = "Nb"').message


def test_a_tag_for_part_of_the_people_is_not_the_head_count(read):
    places = "#loc+code,#geo+lat,#geo+lon,#affected+f\na,21.1,72.7,5\nb,21.1,72.7,5\n"
    assert read(places=places).places[0].people is None


def test_a_place_called_total_stays(read):
    operation = read(
        places="Name,Lat,Lon\nTotal,21.1,72.7\n", needs="place,resource,quantity\ntotal,rice,1\n"
    )
    assert operation.places == (Place("Total", 21.1, 72.7, "Total"),)
    assert operation.needs == (Need("Total", "rice", 1),)


def test_a_name_that_two_rows_share_is_not_chosen_between(problem):
    found = problem(
        places=CLEAN["places"] + "c,21.1,72.7,adajan,1\n",
        needs="place,resource,quantity\nAdajan,rice,1\n",
    )
    assert "write the id of one: 'a', 'c'" in found.message


def test_tasks_follow_others_by_name_or_in_any_case(read):
    tasks = "id,name,minutes,after\nt1,Dig,5,\nt2,,5,\nt3,,5,dig:0.5;T2\n"
    assert read(tasks=tasks).tasks[2].after == "t1:0.5;t2"


def test_head_counts_fill_in_for_needs_that_are_not_stated(read):
    resources = "id,kind,per_person\nwater,consumable,15\nrice,consumable,0.07\n"
    operation = read(resources=resources, needs="place,resource,quantity\na,water,0\n")
    assert operation.needs == (
        Need("a", "water", 0),
        Need("a", "rice", 7),
        Need("b", "water", 450),
        Need("b", "rice", 3),
    )
    assert len(read(resources=resources, needs=None).needs) == 4


def test_needs_are_asked_for_where_they_cannot_be_worked_out(problem):
    found = problem(needs=None)
    assert "needs" in found.file
    assert "per_person" in found.message


def test_a_stock_list_gives_its_warehouses_and_resources(read, problem):
    stock = (
        "Depot,Lat,Lon,Item,Qty,Kind\nWest,21.2,72.8,water,10,\nwest,,,Water,5,\n"
        "west,,,rice,1,reusable\n"
    )
    operation = read(stock=stock, warehouses=None, resources=None)
    assert operation.warehouses == (Warehouse("West", 21.2, 72.8),)
    assert operation.resources == (Resource("water", "consumable"), Resource("rice", "reusable"))
    assert operation.stock[:2] == (Stock("West", "water", 10), Stock("West", "water", 5))
    assert any("taken as consumable" in note for note in operation.notes)
    moved = problem(stock=stock + "west,21.3,72.8,rice,1,\n", warehouses=None)
    assert (moved.row, moved.column) == (5, "Lat")


def test_spread_out_operations_are_accepted(read):
    hub = read(places=NEAR, warehouses=CLEAN["warehouses"] + "dubai,25.0,55.2,\n")
    assert any("warehouses.csv: row 3 is" in note for note in hub.notes)
    assert len(read("accept_far_points = true", places=NEAR + "e,31.1,72.7,,\n").places) == 5
    fiji = "id,lat,lon\na,-16.8,179.9\nb,-16.8,-179.9\nc,-16.7,179.8\nd,-16.9,179.95\n"
    assert read(places=fiji, warehouses="id,lat,lon\nwest,-16.8,179.7\n").notes == ()


def test_the_nepal_sites_need_only_a_stock_list_and_two_corrections(public_data, tmp_path):
    folder = tmp_path / "nepal"
    folder.mkdir()
    sites = folder / "nepal-2015-idp-sites.csv"
    shutil.copyfile(public_data / "sheets" / sites.name, sites)
    (folder / "stock.csv").write_text(
        "Warehouse,Lat,Lon,Item,Unit,Qty\nAirport,27.70,85.36,Water,litres,200000\n"
    )
    problems = inspect_path(folder).problems
    assert [(p.row, p.column) for p in problems] == [(2, "Latitude"), (18, "Latitude")]
    text = sites.read_text().replace("85.2906,27.6811", "27.6811,85.2906")
    sites.write_text(text.replace("85.4073,27.6732", "27.6732,85.4073"))
    operation = read_operation(folder)
    assert len(operation.places) == 34
    assert operation.needs[0] == Need("KTM001", "Water", 45_000)
    with pytest.raises(SystemExit, match="0"):
        main(["plan", str(folder), "--out", str(tmp_path / "out")])
    assert "KTM001" in (tmp_path / "out" / "dispatches.csv").read_text()


def test_na_in_an_optional_reference_is_empty_unless_it_is_an_id(read):
    vehicles = "id,warehouse,resource\nvan,west,NA\n"
    assert read(vehicles=vehicles).vehicles[0].resource is None
    resources = CLEAN["resources"] + "NA,reusable,\n"
    assert read(vehicles=vehicles, resources=resources).vehicles[0].resource == "NA"


def test_a_totals_row_may_add_up_the_coordinates_too(read):
    assert read(places=CLEAN["places"] + "Total,42.25,145.45,,130\n").places == read().places
