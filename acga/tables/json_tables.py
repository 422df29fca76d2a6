"""The tables in a JSON or JSON Lines file. Each one's key serves as the name of a sheet."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any, Self

from acga.errors import AcgaError, WarningNote
from acga.tables.cells import MAX_CELLS, TOO_MANY_CELLS, RowLimit, StoredNumber, Table, quoted
from acga.tables.delimited import HeaderTest, is_number
from acga.tables.named import NamedTable

_MAX_KEYS = 200  # outside the tables
_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{])')
_REMARK = re.compile(r"^[ \t]*(//|```).*", re.MULTILINE)  # a comment, or a Markdown fence
_SPACE = re.compile(r"\s*")
_UNWRITABLE = re.compile("[\0\ud800-\udfff]")
_DESCRIPTIVE = re.compile(
    r"(.*\.)?\W?(instance|problem)?_?"
    r"(name|id|title|description|comments?|notes?|author|source|version|schema|seed)",
    re.IGNORECASE,
)


class JsonTable(NamedTable):
    pass


class Nested(str):
    """The text of a cell that holds a list or an object, which is its `value`."""

    value: list[Any] | dict[str, Any]


class UnreadKey(WarningNote):
    """The warning for a value outside every table. A reader that uses the value removes it."""

    key: str
    value: str

    @classmethod
    def of(cls, key: str, value: str) -> Self:
        note = cls(f"Ignored the key {quoted(key)}, which is {quoted(value)}.")
        note.key, note.value = key, value
        return note


def is_json(text: str) -> bool:
    return bool(_START.match(_REMARK.sub("", text[:10_000])))


def parse_json(text: str, limit: RowLimit, is_header: HeaderTest, notes: list[str]) -> list[Table]:
    """Every value outside the tables is added to `notes`."""
    if text.count(",") > MAX_CELLS:
        raise AcgaError(TOO_MANY_CELLS)
    finder = _Finder(limit, is_header, {})
    try:
        (_, first), *others = documents = list(_documents(_REMARK.sub("", text), limit))
        if others:
            tables = [finder.of_items({f"line {line}": one for line, one in documents}, "")]
        else:
            tables = list(finder.tables_in(first, ""))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, character {error.colno}"
        raise AcgaError(f"{place}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise AcgaError("the JSON is nested too deeply.") from None
    counts = {str(len(table.rows) - 1) for table in tables}
    for key, value in finder.unread.items():
        is_count = value in counts and re.search(r"(^|\.)n$|jobs|count$|size$", key.lower())
        note = UnreadKey.of(key, value)
        is_harmless = (is_count and "machine" not in key.lower()) or _DESCRIPTIVE.fullmatch(key)
        notes.append(str(note) if is_harmless else note)
    return tables


def _documents(text: str, limit: RowLimit) -> Iterator[tuple[int, Any]]:
    """Each top-level value with its line. Numbers stay text, so that no digit is lost."""
    decoder = json.JSONDecoder(
        object_pairs_hook=_object, parse_float=_number, parse_int=_number, parse_constant=str
    )
    line, start, end = 1, 0, 0
    for _ in range(limit.rows + 1):
        previous, start = start, end + len(_SPACE.match(text, end)[0])  # type: ignore[index]
        if start == len(text):
            return
        line += text.count("\n", previous, start)
        value, end = decoder.raw_decode(text, start)
        if previous and "\n" not in text[previous:start]:
            raise json.JSONDecodeError("Extra data", text, start)
        yield line, value
    raise AcgaError(limit.message)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := {cell_of(key): value for key, value in pairs}) < len(pairs):
        [(key, _)] = Counter(cell_of(key) for key, _ in pairs).most_common(1)
        raise AcgaError(f"an object has the key {quoted(key)} twice.")
    return members


def _number(text: str) -> str:
    return StoredNumber(text) if is_number(text) else text


def cell_of(value: Any) -> str:
    match value:
        case StoredNumber():
            return value
        case str():
            return _UNWRITABLE.sub("\ufffd", value).strip()
        case bool():
            return str(value).lower()
        case _ if not value:
            return ""
        case dict():
            parts = (f"{key}: {cell_of(one)}" for key, one in value.items())
            cell = Nested(f"{{{', '.join(parts)}}}")
        case _:
            cell = Nested(f"[{', '.join(map(cell_of, value))}]")
    cell.value = value
    return cell


@dataclass(frozen=True)
class _Finder:
    limit: RowLimit
    is_header: HeaderTest
    unread: dict[str, str]  # by path

    def tables_in(self, value: Any, path: str) -> Iterator[Table]:
        if isinstance(value, list) and not _is_flat(value):
            yield self.of_items({f"{path}[{at}]": one for at, one in enumerate(value)}, path)
        elif not isinstance(value, dict):
            self._leave(path, value)
        elif _are_alike(value):
            yield self._of_objects_by_name(value, path)
        else:
            if len(value) > _MAX_KEYS:
                return self._leave(path, value)
            if columns := _columns_in(value):
                yield self._of_columns(columns, path)
            for key in (key for key in value if key not in columns):
                yield from self.tables_in(value[key], _joined(path, key))

    def _leave(self, path: str, value: Any) -> None:
        if cell := cell_of(value):
            self.unread[path] = cell
        if len(self.unread) > _MAX_KEYS:
            raise AcgaError(f"the JSON has over {_MAX_KEYS} keys that belong to no table.")

    def of_items(self, items: Mapping[str, Any], path: str) -> Table:
        """A list of objects, or of lists, by the place of each."""
        kind = list if isinstance(next(iter(items.values())), list) else dict
        if odd := [place for place, item in items.items() if not isinstance(item, kind)]:
            raise AcgaError(f"{odd[0]} is not {'a list' if kind is list else 'an object'}.")
        if kind is list:
            width = max(map(len, items.values()))
            return self._table(items, {at: f"item [{at}]" for at in range(width)}, path)
        keys = list(dict.fromkeys(chain.from_iterable(items.values())))
        if len(keys) * len(items) > MAX_CELLS:
            raise AcgaError(TOO_MANY_CELLS)
        rows = {place: [item.get(key) for key in keys] for place, item in items.items()}
        header = {f"the keys of {quoted(path)}" if path else "the keys": keys}
        return self._table(header | rows, dict.fromkeys(range(len(keys)), "key"), path)

    def _of_objects_by_name(self, objects: dict[str, dict[str, Any]], path: str) -> Table:
        names = list(dict.fromkeys(chain.from_iterable(objects.values())))
        if len(names) * len(objects) > MAX_CELLS:
            raise AcgaError(TOO_MANY_CELLS)
        if self.is_header(list(objects)) and not self.is_header(names):  # as pandas writes columns
            objects = {name: {key: one.get(name) for key, one in objects.items()} for name in names}
        if list(objects) != list(map(str, range(len(objects)))):
            objects = {
                name: {"id" if "name" in one else "name": name} | one
                for name, one in objects.items()
            }
        return self.of_items({f"{path}[{quoted(key)}]": one for key, one in objects.items()}, path)

    def _of_columns(self, columns: dict[str, list[Any]], path: str) -> Table:
        if len(next(iter(columns.values()))) > self.limit.rows:
            raise AcgaError(self.limit.message)
        rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
        return self.of_items({f"item [{at}]": row for at, row in enumerate(rows)}, path)

    def _table(self, rows: Mapping[str, list[Any]], columns: dict[int, str], path: str) -> Table:
        lines = enumerate((list(map(cell_of, row)) for row in rows.values()), 1)
        return JsonTable(
            self.limit.filled_rows(lines),
            self.limit,
            sheet=path or None,
            row_names=dict(enumerate(rows, 1)),
            column_names=columns,
        )


def _is_flat(values: list[Any]) -> bool:
    return not any(isinstance(value, list | dict) for value in values)


def _are_alike(members: dict[str, Any]) -> bool:
    """Whether these are the rows of one table, rather than the parts of a document."""
    objects = list(members.values())
    if not objects or not all(isinstance(one, dict) for one in objects):
        return False
    if len(objects) == 1:
        return bool(objects[0]) and _is_flat(list(objects[0].values()))
    names = set(members)  # a from-to matrix of two names may lack its diagonal
    return all(one.keys() & objects[0].keys() or one.keys() <= names for one in objects)


def _columns_in(members: dict[str, Any]) -> dict[str, list[Any]]:
    """The lists of plain values, which must be equally long where they hold numbers."""
    lists = {key: one for key, one in members.items() if one and isinstance(one, list)}
    lists = {key: one for key, one in lists.items() if _is_flat(one)}
    numeric = [key for key, one in lists.items() if isinstance(one[0], StoredNumber)]
    if not numeric:
        return {}
    [(length, _)] = Counter(len(lists[key]) for key in numeric).most_common(1)
    for key in numeric:
        if len(lists[key]) != length and not re.search("machine", key, re.IGNORECASE):
            raise AcgaError(
                f"the list {quoted(key)} has a length of {len(lists[key]):,}, "
                f"and another has {length:,}."
            )
    return {key: one for key, one in lists.items() if len(one) == length}


def _joined(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key
