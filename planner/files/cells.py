"""Text cells as typed values.

A parser raises ValueError with the rest of a sentence that begins with the cell.
"""

import re
import unicodedata
from datetime import date
from typing import Any

import msgspec
from msgspec import inspect

from planner.files.columns import Column
from planner.files.findings import quote, suggest
from planner.files.moments import minutes_from_start
from planner.settings import Settings

NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")
THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
TRUTH = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


def convert_column(
    cells: list[str], column: Column, settings: Settings
) -> tuple[list[Any], dict[int, str]]:
    """The values, with None for each bad cell, and what is wrong with those, by index."""
    if (numbers := _plain_numbers(cells, column)) is not None:
        return numbers, {}
    # Ids repeat, so each spelling is parsed once and its rows share one object.
    values: dict[str, Any] = dict.fromkeys(cells)
    faults: dict[str, str] = {}
    for cell in values:
        try:
            values[cell] = _convert_cell(_tidy(cell), column, settings)
        except ValueError as error:
            faults[cell] = f"{quote(cell.strip()) if cell.strip() else 'the cell'} {error}"
    by_index = {i: faults[cell] for i, cell in enumerate(cells) if cell in faults} if faults else {}
    return list(map(values.__getitem__, cells)), by_index


def _plain_numbers(cells: list[str], column: Column) -> list[Any] | None:
    """The fast path: a column of faultless numbers, converted in one call."""
    whole = isinstance(column.kind, inspect.IntType) and "".join(cells).isdecimal()
    if not whole and not isinstance(column.kind, inspect.FloatType):
        return None
    filled = list(filter(None, cells))
    try:
        numbers: list[Any] = msgspec.convert(filled, list[column.annotation], strict=False)  # type: ignore[name-defined]
    except msgspec.ValidationError:
        return None
    if len(filled) == len(cells):
        return numbers
    remaining = iter(numbers)
    return None if column.required else [next(remaining) if c else column.default for c in cells]


def _tidy(cell: str) -> str:
    """Ids that look the same must be the same, whichever program wrote their spaces and accents."""
    return unicodedata.normalize("NFC", cell.replace("\N{NO-BREAK SPACE}", " ")).strip()


def _convert_cell(text: str, column: Column, settings: Settings) -> Any:
    if not text:
        if column.required:
            raise ValueError("is empty, and this column needs a value")
        return column.default
    match column.kind:
        case inspect.FloatType() as kind if column.is_moment and not NUMBER.fullmatch(text):
            return _within(minutes_from_start(text, settings), kind, " minutes from the start")
        case inspect.FloatType() as kind:
            return _within(_number(text), kind)
        case inspect.IntType() as kind:
            return _whole_number(text, kind)
        case inspect.BoolType():
            return _choice(text, TRUTH)
        case inspect.LiteralType(values=words):
            return _choice(text, {str(word): word for word in words})
        case inspect.DateType():
            return _date(text)
        case inspect.StrType(max_length=int(longest)) if len(text) > longest:
            raise ValueError(f"is longer than {longest} characters")
    try:
        return msgspec.convert(text, column.annotation, strict=False)
    except msgspec.ValidationError as error:
        raise ValueError(f"does not fit this column: {error}") from None


def _number(text: str) -> float:
    if NUMBER.fullmatch(text):
        return float(text)
    hint = "; use a point for decimals and no thousands separator" if "," in text else ""
    raise ValueError(f"is not a number{hint}")


def _whole_number(text: str, kind: inspect.IntType) -> int:
    if THOUSANDS_OR_DECIMALS.fullmatch(text):
        raise ValueError("could be thousands or decimals; write a whole number with no separator")
    number = _within(_number(text), kind)
    if not number.is_integer():
        raise ValueError("is not a whole number")
    return int(number)


def _within(number: float, kind: inspect.IntType | inspect.FloatType, unit: str = "") -> float:
    if kind.ge is not None and number < kind.ge:
        raise ValueError(f"is too small; the least is {kind.ge:,.12g}{unit}")
    if kind.gt is not None and number <= kind.gt:
        raise ValueError(f"is too small; it must be above {kind.gt:,.12g}{unit}")
    if kind.le is not None and number > kind.le:
        raise ValueError(f"is too large; the most is {kind.le:,.12g}{unit}")
    return number


def _choice(text: str, meanings: dict[str, Any]) -> Any:
    if text.casefold() not in meanings:
        raise ValueError(f"is not one of {', '.join(meanings)}{suggest(text, meanings)}")
    return meanings[text.casefold()]


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ValueError("is not a date; write year-month-day, as in 2026-08-07") from None
