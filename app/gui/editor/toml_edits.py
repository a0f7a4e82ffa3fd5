"""Changes to a TOML text that leave the rest of it, comments included, as it was."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.items import AoT, Item, Table

Key = tuple[str | int, ...]

_DOOMED = "layby-removed-entry"
_DOOMED_TABLE = re.compile(rf"\n?^[ \t]*\[[^\n]*\n((?:[ \t]*(?:#[^\n]*)?\n)*)[ \t]*{_DOOMED} = true\n?", re.MULTILINE)
# The comments right above a table's header, and all from the blank line that sets them off.
_TABLE_COMMENT = re.compile(r"^(?:\n(?:[ \t]*(?:#.*)?\n)*)?(?:[ \t]*#.*\n)+(?=[ \t]*\[)", re.MULTILINE)
_DOOMED_VALUE = re.compile(rf'^[^\n#=]*= "{_DOOMED}"[ \t]*', re.MULTILINE)


def value_at(values: Any, key: Key, default: Any = None) -> Any:
    for part in key:
        try:
            values = values[part]
        except (KeyError, IndexError, TypeError):
            return default
    return values


def with_value(text: str, key: Key, value: object) -> str:
    """Sets a value; None removes it. The index just past a list's end adds an entry."""
    ended = text if text.endswith("\n") else text + "\n"
    document = tomlkit.parse(ended)
    if value is None:
        return _without(document, key) if value_at(document, key) is not None else text
    return _above_next_comment(ended, _with(document, key, value))


def _with(document: tomlkit.TOMLDocument, key: Key, value: object) -> str:
    holder: Any = document
    for depth, part in enumerate(key[:-1]):
        if isinstance(part, str) and part not in holder:
            holder[part] = _container(holder, depth, is_list=isinstance(key[depth + 1], int))
        holder = holder[part]
    if isinstance(holder, AoT) and key[-1] == len(holder):
        assert isinstance(value, Mapping)
        entry = tomlkit.table()
        entry.update({name: _written(each) for name, each in value.items()})
        follows_a_gap = (holder[-1] if holder else document).as_string().endswith("\n\n")
        holder.append(entry)
        entry.trivia.indent = "" if follows_a_gap else "\n"
        entry.add(tomlkit.nl())
        return tomlkit.dumps(document).rstrip("\n") + "\n"
    if isinstance(holder, list) and key[-1] == len(holder):
        holder.append(_written(value))
    elif isinstance(value, Mapping) and isinstance(old := value_at(holder, key[-1:]), Table):
        for name in [name for name in old if name not in value]:
            del old[name]
        old.update(value)
    else:
        holder[key[-1]] = _written(value)
    return tomlkit.dumps(document)


def _above_next_comment(before: str, after: str) -> str:
    """tomlkit adds to a table's very end, which parts the next table from the comment above it."""
    for comment in _TABLE_COMMENT.finditer(before):
        head, tail = before[: comment.end()], before[comment.end() :]
        if len(after) > len(before) and after.startswith(head) and after.endswith(tail):
            added = after[len(head) : -len(tail)].strip("\n") + "\n"
            gap = "\n" if added.startswith("[") and comment.start() else ""
            moved = before[: comment.start()] + gap + added + before[comment.start() :]
            with suppress(tomllib.TOMLDecodeError):  # what looked like a comment may be part of a long string
                return moved if tomllib.loads(moved) == tomllib.loads(after) else after
    return after


def _container(holder: Any, depth: int, is_list: bool) -> Any:
    if is_list:
        return tomlkit.aot() if depth == 0 else tomlkit.array()
    return (
        tomlkit.table()
        if depth == 0 or (isinstance(holder, Table) and holder.is_super_table())
        else tomlkit.inline_table()
    )


def _written(value: object) -> Any:
    if not isinstance(value, Mapping):
        return value
    pairs = ", ".join(f"{name} = {tomlkit.item(_written(each)).as_string()}" for name, each in value.items())
    return tomlkit.value(f"{{ {pairs} }}")


def _without(document: tomlkit.TOMLDocument, key: Key) -> str:
    """tomlkit would drop comments too, even those above the next table. So it marks, and the text is then cut."""
    holder = value_at(document, key[:-1])
    item = holder.item(key[-1]) if hasattr(holder, "item") else holder[key[-1]]  # a plain look-up unwraps a boolean
    if _has_header(item):
        _hollow_out(item)
        text = _DOOMED_TABLE.sub(lambda match: "\n" + match[1], tomlkit.dumps(document))
        return re.sub(r"\n{3,}", "\n\n", text)
    if isinstance(key[-1], str) and isinstance(item, Item) and item.trivia.comment:
        holder[key[-1]] = _DOOMED
        return _DOOMED_VALUE.sub("", tomlkit.dumps(document))
    del holder[key[-1]]
    return tomlkit.dumps(document)


def _hollow_out(table: Table) -> None:
    for name, item in list(table.items()):
        if _has_header(item):
            _hollow_out(item)
        else:
            del table[name]
    table[_DOOMED] = True


def _has_header(item: object) -> bool:
    return isinstance(item, Table) and (item.is_aot_element() or not item.is_super_table())
