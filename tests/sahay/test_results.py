import pytest

import sahay
from sahay.results import left_from_earlier
from sahay.sample import STARTER


@pytest.fixture(scope="module")
def planned():
    operation = sahay.read_operation(STARTER)
    return operation, sahay.plan_supplies(operation)


def test_an_older_plans_routes_are_pointed_out(planned, tmp_path):
    first = sahay.write_results(*planned, tmp_path, ["gpx"])
    assert left_from_earlier(first) == []
    assert left_from_earlier(sahay.write_results(*planned, tmp_path)) == [tmp_path / "routes.gpx"]


def test_an_unknown_format_or_job_names_the_choices(planned, tmp_path):
    with pytest.raises(ValueError, match="'pdf' is not one of xlsx"):
        sahay.write_results(*planned, tmp_path, ["pdf"])
    with pytest.raises(ValueError, match="not one of supplies"):
        sahay.read_operation(STARTER, "supply")
