"""Phones as trackers. Any reply but 2xx jams an app's queue, so nonsense gets 200 too."""

from base64 import b64decode
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from starlette.requests import ClientDisconnect

from gateway.api.context import Live, Parts
from gateway.ingest import phones
from gateway.ingest.record import record
from gateway.store.accounts import device_with_secret

router = APIRouter(
    prefix="/track",
    tags=["phones"],
    responses={
        401: {"description": "The secret is wrong."},
        503: {"description": "Nothing was stored. Send it again."},
    },
)


async def _bounded_body(request: Request) -> bytes:
    """Stops just past the limit, so that the decoder can tell that there was more."""
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > phones.MAX_BODY_BYTES:
                break
    except ClientDisconnect:
        raise HTTPException(400, "The message was cut short.") from None
    return bytes(body)


Body = Annotated[bytes, Depends(_bounded_body)]


@router.post("/owntracks")
def track_owntracks(request: Request, live: Live, body: Body) -> list[str]:
    """OwnTracks in HTTP mode. Basic authentication, with the device's id and secret."""
    name, secret = _basic_login(request)
    if _device(live, secret) != name:
        raise _refusal()
    _commit(
        live, phones.PhoneMessage(name, secret, "POST", "", body, live.clock()), phones.owntracks
    )
    return []


@router.get("/osmand/{secret}", response_class=Response)
@router.post("/osmand/{secret}", response_class=Response)
@router.get("/osmand/{secret}/", include_in_schema=False)  # These apps follow no redirect.
@router.post("/osmand/{secret}/", include_in_schema=False)
def track_osmand(secret: str, request: Request, live: Live, body: Body) -> Response:
    """Traccar Client by POST (query, JSON or form), and OsmAnd by GET."""
    device = _device(live, secret)
    query = request.scope["query_string"].decode(errors="replace")
    message = phones.PhoneMessage(device, secret, request.method, query, body, live.clock())
    _commit(live, message, phones.osmand)
    return Response(headers={"Cache-Control": "no-store"})


def _basic_login(request: Request) -> tuple[str, str]:
    scheme, _, encoded = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "basic":
        raise _refusal()
    try:
        name, _, secret = b64decode(encoded).decode().partition(":")
    except ValueError:
        raise _refusal() from None
    return name, secret


def _device(live: Parts, secret: str) -> str:
    with live.store.read() as db:
        device = device_with_secret(db, secret)
    if device is None:
        raise _refusal()
    return device


def _commit(live: Parts, message: phones.PhoneMessage, form: phones.Form) -> None:
    entry = phones.decode_phone(message, form)
    with live.store.write() as db:
        stored = record(db, [entry])
    if not stored:
        raise _refusal()


def _refusal() -> HTTPException:
    detail = "No device has this login. `sahay device add` prints an app's settings."
    return HTTPException(401, detail, {"WWW-Authenticate": 'Basic realm="Sahay"'})
