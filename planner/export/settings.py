"""The settings that differ from the defaults, as a sheet or as settings.toml."""

import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from msgspec import structs

from planner.export.sheet import Sheet
from planner.settings import Section, Settings

Path = tuple[str, ...]


def settings_sheet(settings: Settings) -> Sheet:
    rows = [
        (".".join(path), value.isoformat() if isinstance(value, datetime) else value)
        for path, value in _changes(settings, Settings())
    ]
    return Sheet("settings", ("key", "value"), rows)


def settings_as_toml(settings: Settings) -> bytes:
    sections: dict[Path, list[str]] = {(): []}
    for path, value in _changes(settings, Settings()):
        lines = sections.setdefault(path[:-1], [f"\n[{'.'.join(map(_key, path[:-1]))}]\n"])
        lines.append(f"{_key(path[-1])} = {_value(value)}\n")
    return "".join(line for lines in sections.values() for line in lines).encode(errors="replace")


def _changes(value: Any, default: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    if isinstance(value, Section):
        value, default = structs.asdict(value), structs.asdict(default)
    if isinstance(value, dict):
        for name, part in value.items():
            yield from _changes(part, (default or {}).get(name), (*path, name))
    elif value != default:
        yield path, value


def _key(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else _value(name)


def _value(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat()
    # JSON's spelling is TOML's too, but for this one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
