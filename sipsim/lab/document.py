"""YAML 1.2 as plain data, with the line of every key. Nothing in a document can construct an object.

Values are built from the parser's events, so a limit on nesting or on aliases stops reading where it is passed.
"""

import copy
import io
import json
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias

import attrs
from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError
from ruamel.yaml.reader import ReaderError

from sipsim.errors import InputError
from sipsim.streams import limits
from sipsim.streams.formats.text import Text

Key: TypeAlias = tuple[str | int, ...]
_TAG = "tag:yaml.org,2002:"
_WORDS = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
}
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}|-?[1-9][0-9]{0,2}(_[0-9]{3}){1,99}|0x[0-9a-fA-F]{1,99}")
_DECIMAL = re.compile(r"[+-]?([0-9]{1,99}\.?[0-9]{0,99}|\.[0-9]{1,99})([eE][+-]?[0-9]{1,2})?")


def read(path: Path) -> tuple[Any, dict[Key, int]]:
    text = Text.read(path, limit=limits.YAML_BYTES)
    with text.locating():
        return parse(str(text))


def parse(text: str) -> tuple[Any, dict[Key, int]]:
    """The value, and the line of each key and each entry of a list."""
    builder = _Builder(YAML(typ="safe", pure=True).parse(text))
    try:
        return builder.document(), builder.lines
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"not valid YAML: it has the character U+{error.character:04X}", line=line) from None
    except YAMLError as error:
        raise _syntax_error(error, text) from None
    except (AssertionError, ValueError, OverflowError) as error:  # from a version or an escape out of range
        if isinstance(error, InputError):
            raise
        raise InputError(f"not valid YAML: {error}", line=builder.line) from None


def as_yaml(keys: Any) -> str:
    """Plain data, with each innermost list or mapping on one line."""
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.default_flow_style, yaml.sort_base_mapping_type_on_output = None, False  # type: ignore[assignment]
    yaml.dump(json.loads(json.dumps(keys)), text)  # the copy shares no lists, which would become aliases
    return text.getvalue()


def _syntax_error(error: YAMLError, text: str) -> InputError:
    mark, opened = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
    cause = getattr(error, "problem", None) or str(error).splitlines()[0]
    line = min(mark.line + 1, text.rstrip().count("\n") + 1) if mark else 1
    written = text.split("\n")[line - 1]
    if "\t" in written:
        cause += "; use spaces, not tabs"
    elif "\\" in written and "escape" in cause:
        cause += "; in a path, write / or use single quotes"
    elif "mapping values" in cause:
        cause += "; check the indentation, quote text that holds a colon, and begin a heading with #"
    elif "expected ':'" in cause and opened:
        cause, line = "expected a key, a colon and a space", opened.line + 1
    elif opened and opened.line + 1 < line:
        cause += f" ({getattr(error, 'context', 'in what')} that begins on line {opened.line + 1})"
    return InputError(f"not valid YAML: {cause}", line=line)


@attrs.frozen
class _Anchored:
    value: Any
    size: int
    depth: int


class _Builder:
    def __init__(self, parsed: Iterator[Any]) -> None:
        self.lines: dict[Key, int] = {}
        self.line = 1
        self._events = parsed
        self._anchors: dict[str, _Anchored] = {}
        self._size = 0
        self._deepest = 0

    def document(self) -> Any:
        values: list[Any] = []
        while not isinstance(event := self._next(), events.StreamEndEvent):
            if isinstance(event, events.DocumentStartEvent):
                first = self._next()
                if not values:
                    values.append(self._value(first, ()))
                elif not isinstance(first, events.ScalarEvent) or first.value:
                    raise self._error("a second document begins here, and a scenario is one")
        return values[0] if values else None

    def _next(self) -> Any:
        event = next(self._events)
        self.line = event.start_mark.line + 1
        return event

    def _error(self, cause: str) -> InputError:
        return InputError(cause, line=self.line)

    def _count(self, size: int, depth: int) -> None:
        self._size, self._deepest = self._size + size, max(self._deepest, depth)
        if depth > limits.YAML_DEPTH:
            raise self._error(f"nesting is past the limit of {limits.YAML_DEPTH} levels")
        if self._size > limits.YAML_NODES:
            raise self._error(
                f"with aliases expanded, the values are past the limit of {limits.YAML_NODES:,}"
            )

    def _value(self, event: Any, key: Key) -> Any:
        self.lines.setdefault(key, self.line)
        if isinstance(event, events.AliasEvent):
            if (anchored := self._anchors.get(str(event.anchor))) is None:
                raise self._error(f"the alias *{event.anchor} names no value that is complete above it")
            self._count(anchored.size, len(key) + anchored.depth)
            return copy.deepcopy(anchored.value)
        size, deepest, self._deepest = self._size, self._deepest, 0
        value = self._written(event, key)
        if event.anchor is not None:
            self._anchors[event.anchor] = _Anchored(value, self._size - size, self._deepest - len(key))
        self._deepest = max(self._deepest, deepest)
        return value

    def _written(self, event: Any, key: Key) -> Any:
        tag = None if event.tag is None else str(event.tag).removeprefix(_TAG)
        if tag not in (None, "!", "map", "seq", "str", "null", "bool", "int", "float"):
            raise self._error(f"the tag {tag!r} is not allowed: a scenario is plain data")
        if isinstance(event, events.ScalarEvent):
            self._count(1 + len(event.value) // 64, len(key))
            quoted = tag in ("str", "!") or (event.style and tag is None)
            return event.value if quoted else _scalar(event.value)
        self._count(1, len(key))
        if isinstance(event, events.MappingStartEvent):
            return self._mapping(key)
        entries: list[Any] = []
        while not isinstance(entry := self._next(), events.SequenceEndEvent):
            entries.append(self._value(entry, (*key, len(entries))))
        return entries

    def _mapping(self, key: Key) -> dict[str, Any]:
        built: dict[str, Any] = {}
        while not isinstance(event := self._next(), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                raise self._error("a key must be a word")
            name = event.value
            if name in built:
                raise self._error(
                    f"the key {name!r} is given twice, on lines {self.lines[*key, name]} and {self.line}"
                )
            self.lines[*key, name] = self.line
            built[name] = self._value(self._next(), (*key, name))
        merged = built.pop("<<", [])
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                raise InputError("`<<` takes a mapping, or a list of them", line=self.lines[*key, "<<"])
            built = other | built
        return built


def _scalar(text: str) -> Any:
    """A number stays text unless it is held exactly and reads back as written: 007 and 1.10 may be names."""
    if text in _WORDS:
        return _WORDS[text]
    if _INTEGER.fullmatch(text):
        return int(text, 0)
    if not _DECIMAL.fullmatch(text):
        return text
    if "e" not in text.lower():
        return float(text) if repr(float(text)) == text else text
    if (number := Decimal(text)) == int(number):
        return int(number)
    return float(number) if Decimal(repr(float(number))) == number else text
