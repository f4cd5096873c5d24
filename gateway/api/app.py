"""The routes put together."""

from importlib.metadata import version
from typing import Any

from fastapi import FastAPI

from gateway.api import advice, alerts, closures, health, map_page, plans, state, track
from gateway.api.context import Parts
from gateway.api.problems import report_errors_as_problems
from gateway.api.shapes import SCHEMAS


class Api(FastAPI):
    def openapi(self) -> dict[str, Any]:
        document = super().openapi()
        document["components"].setdefault("schemas", {}).update(SCHEMAS)
        return document


def create_app(parts: Parts) -> FastAPI:
    # FastAPI's own documentation pages are blank without the internet.
    app = Api(title="Sahay", version=version("sahay"), docs_url=None, redoc_url=None)
    app.state.parts = parts
    report_errors_as_problems(app)
    for module in (state, closures, alerts, plans, advice):
        app.include_router(module.router, prefix="/api/v1")
    for module in (health, track, map_page):
        app.include_router(module.router)
    return app
