"""The OpenAPI document as a page that needs no internet and no script."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment
from markdown_it import MarkdownIt
from markupsafe import Markup

router = APIRouter(include_in_schema=False)


@router.get("/docs")
def get_docs(request: Request) -> HTMLResponse:
    document = request.app.openapi()
    groups = defaultdict(list)
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            groups[operation.get("tags", ["other"])[0]].append((method.upper(), path, operation))
    markdown = MarkdownIt("commonmark", {"html": False})
    pages = Environment(autoescape=True)
    pages.filters["markdown"] = lambda text: Markup(markdown.render(text or ""))
    pages.filters["shape"] = _shape
    template = Path(__file__).with_name("docs_page.html").read_text(encoding="utf-8")
    return HTMLResponse(pages.from_string(template).render(api=document, groups=groups))


def _shape(schema: dict[str, Any]) -> Markup:
    """A schema in a few words, with links to the named ones."""
    if not schema:
        return Markup("any")
    if "$ref" in schema:
        return Markup('<a href="#{0}">{0}</a>').format(schema["$ref"].rpartition("/")[2])
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        return Markup(" or ").join(map(_shape, choices))
    if "enum" in schema:
        return Markup(" or ").join(Markup("<code>{}</code>").format(v) for v in schema["enum"])
    if "prefixItems" in schema:
        return Markup("[{}]").format(Markup(", ").join(map(_shape, schema["prefixItems"])))
    if "items" in schema:
        return Markup("list of {}").format(_shape(schema["items"]))
    if isinstance(values := schema.get("additionalProperties"), dict):
        return Markup("map to {}").format(_shape(values))
    return Markup.escape(schema.get("format") or schema.get("type", "any"))
