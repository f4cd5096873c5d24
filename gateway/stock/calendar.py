"""Stock expires by the day, at the operation's midnight."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from sqlalchemy import Connection

from gateway.store.operation import SETTINGS


def day_of(db: Connection, time: float) -> date:
    return datetime.fromtimestamp(time, ZoneInfo(SETTINGS.get(db).timezone)).date()
