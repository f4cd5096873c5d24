from gateway.exports import live_operation
from gateway.store.database import Store
from gateway.tables.reload import load_operation
from planner.export.operation import operation_as_xlsx
from planner.files import read_operation
from planner.model import Operation, Place, Resource

NOW = 1_786_000_000.0


def test_a_place_with_no_need_gains_none_on_the_way_back(tmp_path):
    operation = Operation(
        resources=(Resource("water", "consumable", per_person=15),),
        places=(Place("camp", 21.2, 72.8, people=100),),
    )
    with Store(tmp_path / "data") as store, store.write() as db:
        load_operation(db, operation, NOW)
        (tmp_path / "live.xlsx").write_bytes(operation_as_xlsx(live_operation(db, NOW)))
    assert sum(need.quantity for need in read_operation(tmp_path / "live.xlsx").needs) == 0
