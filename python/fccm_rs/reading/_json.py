"""JSON: the records in it, wherever they are nested, or its columns."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ..errors import InputError
from ._layout import kind_of

Record = dict[str, Any]
_KEYS = "period"  # the name of a column that is made of an object's keys
_SERIES = "list"  # and of one that is made of the names of lists
_OPENING = re.compile(rb'\s*(?:\{\s*"|\[\s*[\[{]|\[[^\]]*\]\s*$)')


def is_json(content: bytes) -> bool:
    return _OPENING.match(content) is not None


def _flat(record: Record, prefix: str = "") -> Record:
    """Its single values, with those of an inner object under names such as country.id."""
    flat: Record = {}
    for name, value in record.items():
        if isinstance(value, dict):
            flat |= _flat(value, f"{prefix}{name}.")
        elif not isinstance(value, list):
            flat[f"{prefix}{name}"] = value
    return flat


def _is_plain(values: Any) -> bool:
    return isinstance(values, list) and not any(isinstance(one, dict | list) for one in values)


def _are_times(keys: Iterable[str]) -> bool:
    return all(key.lstrip("-").isdigit() or kind_of(key) == "date" for key in keys)


def _keyed_by_time(node: Record) -> list[Record]:
    """The records of an object of objects, whose outer or inner keys are dates or row numbers."""
    if not node or not all(isinstance(inner, dict) and inner for inner in node.values()):
        return []
    if _are_times(node):
        return [{_KEYS: time, **_flat(inner)} for time, inner in node.items()]
    times = dict.fromkeys(time for inner in node.values() for time in inner)
    if not _are_times(times) or not all(_is_plain([*inner.values()]) for inner in node.values()):
        return []
    return [
        {_KEYS: time} | {name: inner.get(time) for name, inner in node.items()} for time in times
    ]


def _records(node: Any, path: str, outer: Record) -> Iterator[tuple[str, Record]]:
    """Each record with the path of its list, and with the values of the records around it."""
    if isinstance(node, dict):
        columns = {name: value for name, value in node.items() if _is_plain(value)}
        if len(columns) > 1 and len({*map(len, columns.values())}) == 1:
            for row in zip(*columns.values(), strict=True):
                yield path, outer | dict(zip(columns, row, strict=True))
        for record in _keyed_by_time(node):
            yield path, outer | record
        for name, value in node.items():
            yield from _records(value, f"{path}.{name}".lstrip("."), outer)
    elif isinstance(node, list):
        for item in node:
            own = outer | _flat(item) if isinstance(item, dict) else outer
            if isinstance(item, dict):
                yield path, own
            yield from _records(item, f"{path}[]", own)


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return [json.loads(line) for line in text.splitlines() if line.strip()]


def _siblings(path: str, lists: Mapping[str, list[Record]]) -> list[str]:
    """The lists that stand beside this one and have its fields, as one for each series does."""
    parent, fields = path.rpartition(".")[0], lists[path][0].keys()
    beside = [one for one in lists if one.rpartition(".")[0] == parent and "[" not in one]
    return [one for one in beside if len(lists[one]) > 1 and lists[one][0].keys() == fields]


def records_in(content: bytes) -> tuple[list[Record], list[str]]:
    """The longest list of records, and a note if others were left out."""
    lists: dict[str, list[Record]] = defaultdict(list)
    try:
        parsed = _parsed(content.decode())
        if _is_plain(parsed):
            parsed = [{"value": value} for value in parsed]
        for path, record in _records(parsed, "", {}):
            lists[path].append(record)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the JSON is damaged, or nested too deeply: {error}") from None
    # Of two lists as long, the inner one holds such things as each record's footnotes.
    path = max(lists, key=lambda path: (len(lists[path]), -len(path)), default="")
    if len(lists[path]) < 2:
        raise InputError(
            "the JSON holds no list of records; write it as "
            '[{"date": "2020-01", "value": 1.5}, ...], or save it as CSV'
        )
    if len(siblings := _siblings(path, lists)) > 1:
        named = ((one.rpartition(".")[2], lists[one]) for one in siblings)
        return [{_SERIES: name} | record for name, own in named for record in own], []
    others = [one for one in lists if len(lists[one]) > 2 and one != path]
    others = [one for one in others if not (path.startswith(one) or one.startswith(f"{path}[]"))]
    notes = [f"took the records in {path}, and left out those in {', '.join(others[:3])}"]
    return lists[path], notes if others else []
