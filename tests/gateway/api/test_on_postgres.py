"""The other tests of the API use SQLite. This is one day's work on PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor

from tests.support.gateway import PALLETS, live_gateway, tag_read


def test_water_goes_from_a_receipt_to_a_part_delivery(tmp_path, postgres):
    with live_gateway(tmp_path, database_url=postgres.migrated_database()) as live:

        def post(route, key=None, **body):
            headers = {"Idempotency-Key": key} if key else {}
            return live.api.post(route, json=body, headers=headers).raise_for_status().json()

        def confirm(route):
            return live.api_as("coordinator").post(f"{route}/confirm").status_code

        first_event = live.api.get("events?follow=false").text.split()[1]
        for _ in range(2):
            level = post("stock/receipts", "one", warehouse="west", resource="water", quantity=50)
        assert level["on_hand"] == 400

        plans = [post("plans")["dispatches"] for _ in range(2)]
        rivals = [f"dispatches/{d['id']}" for p in plans for d in p if d["resource"] == "water"]
        with ThreadPoolExecutor() as pool:
            routes = dict(zip(pool.map(confirm, rivals), rivals, strict=True))
        assert sorted(routes) == [200, 409]

        post(f"{routes[200]}/depart")
        live.device("west-door").send(*(tag_read(n, tag, "out") for n, tag in enumerate(PALLETS)))
        post(f"{routes[200]}/deliver", quantity=370)
        assert post(f"{routes[200]}/return")["loaded"] == 300

        stock = live.items("stock")
        assert [row["on_hand"] for row in stock if row["resource"] == "water"] == [30]
        assert post("stock/rebuild")["items"] == stock
        assert live.items("needs")[0]["open"] == 630
        assert sum(line["change"] or 0 for line in live.items("ledger?resource=water")) == 30
        assert live.items("audit?limit=1")[0]["action"] == "POST /api/v1/stock/rebuild"
        missed = live.api.get("events", params={"after": first_event, "follow": False}).text
        assert '"status":"returned"' in missed
