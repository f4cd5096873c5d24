"""Who is asking, and whether they may."""

from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request
from fastapi.responses import RedirectResponse
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from gateway.api.context import Live, Parts
from gateway.store.accounts import Role, User, user_with_token

COOKIE = "sahay_token"

Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def signed_in(request: Request, live: Live, bearer: Bearer) -> User:
    # A browser sends its cookie unasked, so the cookie alone can only read.
    cookie = request.cookies.get(COOKIE) if request.method == "GET" else None
    return _user(live, bearer.credentials if bearer else cookie)


Anyone = Annotated[User, Depends(signed_in)]


def _with_role(*roles: Role) -> Any:
    async def check(user: Anyone) -> User:
        if user.role not in roles:
            raise HTTPException(403, f"This needs the role {' or '.join(roles)}, not {user.role}.")
        return user

    return Depends(check)


Coordinator = Annotated[User, _with_role("coordinator")]
Reporter = Annotated[User, _with_role("coordinator", "field")]


def swap_token_for_cookie(request: Request, live: Parts, token: str) -> RedirectResponse:
    """Takes the token out of the address bar, where it would be seen and shared."""
    _user(live, token)
    response = RedirectResponse(request.url.path, 303)
    secure = request.url.scheme == "https"
    response.set_cookie(COOKIE, token, httponly=True, samesite="lax", secure=secure)
    return response


def _user(live: Parts, token: str | None) -> User:
    with live.store.read() as db:
        user = user_with_token(db, token) if token else None
    if user is None:
        cause = "This token is not valid." if token else "This needs a token."
        advice = "`sahay user add` makes one. Send it as a Bearer token, or open /?token=TOKEN."
        raise HTTPException(401, f"{cause} {advice}", {"WWW-Authenticate": "Bearer"})
    return user
