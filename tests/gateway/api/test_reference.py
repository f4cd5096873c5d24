import re
from pathlib import Path

REFERENCE = Path(__file__).parents[3] / "docs" / "api.md"


def spelt_one_way(method, path):
    return method.upper(), re.sub(r"\{\w+\}", "{}", path.removeprefix("/api/v1/"))


def test_the_reference_lists_exactly_the_routes_that_exist(live):
    paths = live.web.get("/openapi.json").json()["paths"]
    served = {spelt_one_way(method, path) for path in paths for method in paths[path]}
    rows = "\n".join(line for line in REFERENCE.read_text().splitlines() if line.startswith("|"))
    listed = re.findall(r"`(GET|POST|PUT|PATCH|DELETE) ([^`?]+)", rows)
    assert {spelt_one_way(*route) for route in listed} == served
