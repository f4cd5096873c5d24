def test_tokens_and_roles(live):
    refused = live.web.get("/api/v1/stock")
    assert refused.status_code == 401
    assert refused.headers["content-type"] == "application/problem+json"
    assert live.web.get("/api/v1/stock", headers={"Authorization": "Bearer x"}).status_code == 401
    assert live.api_as("viewer").get("stock").status_code == 200
    assert live.api_as("viewer").post("links", json={}).status_code == 403
    assert live.api_as("field").post("plans").status_code == 403
    assert live.web.get("/health").status_code == 200


def test_a_token_in_the_address_becomes_a_cookie(live):
    assert live.web.get("/").status_code == 401
    assert live.web.get("/?token=wrong").status_code == 401
    page = live.web.get(f"/?token={live.tokens['coordinator']}", follow_redirects=True)
    assert (page.status_code, page.url.query) == (200, b"")
    assert "folium-map" in page.text
    assert "camp" in live.web.get("/api/v1/places").text
    assert live.web.post("/api/v1/plans").status_code == 403


def test_a_closed_link_changes_the_plan_until_it_reopens(live):
    link = {"warehouse": "west", "place": "camp"}
    live.api_as("field").post("links", json=link | {"reachable": False}).raise_for_status()
    cut_off = live.api.post("plans").json()
    assert {unmet["reason"] for unmet in cut_off["unmet"]} == {"unreachable"}

    live.api.post("links", json=link | {"reachable": True}).raise_for_status()
    assert all(dispatch["id"] for dispatch in live.api.post("plans").json()["dispatches"])
    assert live.api.get("plans/latest").json()["places"] == [{"id": "camp", "status": "partial"}]
    assert live.api.get(f"plans/{cut_off['id']}").json() == cut_off


def test_bad_requests_name_the_cause(live):
    assert (
        "atlantis" in live.api.post("links", json={"warehouse": "west", "place": "atlantis"}).text
    )
    assert "`place`" in live.api.post("links", json={"warehouse": "west"}).json()["detail"]
    assert live.api.post("links", content=b"\xff").status_code == 422
    assert live.api.get("stock?cursor=x").json()["detail"].startswith("cursor")
    assert live.api.get("plans/99").status_code == 404


def test_lists_come_in_pages(live):
    first = live.api.get("devices?limit=2").json()
    rest = live.api.get("devices", params={"cursor": first["next"]}).json()
    assert first["items"] + rest["items"] == live.items("devices")
    assert (len(first["items"]), rest["next"]) == (2, None)


def test_health_fails_when_the_cycle_has_stopped(live):
    live.gateway.cycle.stop()
    assert live.web.get("/health").status_code == 503


def test_openapi_describes_the_responses(live):
    schemas = live.web.get("/openapi.json").json()["components"]["schemas"]
    assert "on_hand" in schemas["StockLevel"]["properties"]
