"""A Filing as compressed JSON, and back.

A record is stored under its class and field names. A later release may add a field with a default or drop
one, and still read this; if it renames one, it must translate the old name here.
"""

import json
import zlib
from dataclasses import fields
from decimal import Decimal
from typing import Any

from ..model.errors import TieoutError
from ..model.expressions import Call, Const, Op, Ref
from ..model.figures import Figure, Form
from ..model.filing import Cell, Column, Exhibit, Filing, Heading, Identity, Note, Row, Stored, Table
from ..model.findings import Effect, Finding, Kind
from ..model.sources import Source

VERSION = 1
_RECORDS: dict[str, Any] = {
    record.__name__: record
    for family in (
        (Filing, Identity, Exhibit, Heading, Note, Table, Column, Row, Cell, Figure, Stored, Source),
        (Finding, Effect, Const, Ref, Op, Call),
    )
    for record in family
}
_DEFAULTS = {name: {field.name: field.default for field in fields(of)} for name, of in _RECORDS.items()}
_ENUMS = {"Figure": ("form", Form), "Finding": ("kind", Kind)}
_TAG = "\0"
"""The key of a record's class. A row's texts are keyed by printed headings, and none of those can be this."""


def dump_filing(filing: Filing) -> bytes:
    stored = json.dumps([VERSION, filing], default=_plain, separators=(",", ":"), check_circular=False)
    return zlib.compress(stored.encode(), 3)


def load_filing(data: bytes) -> Filing:
    try:
        version, filing = json.loads(zlib.decompress(data), object_hook=_record)
    except (zlib.error, ValueError, KeyError, TypeError, ArithmeticError):
        version = filing = None
    if version != VERSION or not isinstance(filing, Filing):
        raise TieoutError("Its stored reading is damaged or from a newer tieout. Load it again with --reread.")
    return filing


def _plain(value: Any) -> dict[str, Any]:
    if isinstance(value, Decimal):
        return {_TAG: "Decimal", "text": str(value)}
    name = type(value).__name__
    stored = {_TAG: name}
    for field, default in _DEFAULTS[name].items():
        held = getattr(value, field)
        if held is not None or default is not None:
            stored[field] = held
    return stored


def _record(stored: dict[str, Any]) -> Any:
    name = stored.pop(_TAG, None)
    if name is None:
        return stored
    if name == "Decimal":
        return Decimal(stored["text"])
    known = _DEFAULTS[name]
    held: dict[str, Any] = {key: _tuples(v) if type(v) is list else v for key, v in stored.items() if key in known}
    if name in _ENUMS:
        field, enum = _ENUMS[name]
        held[field] = enum(held[field])
    return _RECORDS[name](**held)


def _tuples(values: list[Any]) -> tuple[Any, ...]:
    return tuple(_tuples(value) if type(value) is list else value for value in values)
