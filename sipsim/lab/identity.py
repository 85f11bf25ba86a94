"""What identifies a user's code beyond its version, since code that is being written changes without one."""

import functools
import hashlib
import importlib.metadata
import numbers
import sys
import types
from collections.abc import Iterable, Iterator
from typing import Any

import attrs
import numpy as np

from sipsim.lab import bundled

ENTRY_POINTS = "sipsim.plugins"
PLUGIN_PREFIX = "sipsim_plugin_"  # of a plug-in file's module, whose name ends in a hash of its source


def code_identity(thing: object) -> str:
    """A hash of the user's code that a function or an object reaches, with its constants. Empty if it has none."""
    parts = list(_parts(thing, False, {}))
    return hashlib.sha256(repr(parts).encode()).hexdigest() if parts else ""


def _parts(thing: Any, named_by_user: bool, seen: dict[int, object]) -> Iterator[object]:
    if thing is None or isinstance(thing, numbers.Number | str | bytes | range | np.ndarray):
        if named_by_user:
            yield hashlib.sha256(thing.tobytes()).digest() if isinstance(thing, np.ndarray) else thing
    elif id(thing) not in seen:
        seen[id(thing)] = thing
        if isinstance(thing, types.FunctionType) and _written_by_user(thing):
            named_by_user, in_plugin = True, thing.__module__.startswith(PLUGIN_PREFIX)
            for code in _nested(thing.__code__):
                yield thing.__module__ if in_plugin else (code.co_code, code.co_names)
                named = [thing.__globals__.get(name) for name in code.co_names]
                yield from _parts((code.co_consts, named), True, seen)
        for held in _held_by(thing):
            yield from _parts(held, named_by_user, seen)


def _held_by(thing: Any) -> Iterable[object]:
    match thing:
        case types.FunctionType():
            return thing.__closure__, thing.__defaults__, thing.__kwdefaults__
        case types.CellType():
            return () if thing == types.CellType() else (thing.cell_contents,)
        case types.MethodType():
            return thing.__func__, thing.__self__
        case staticmethod() | classmethod():
            return (thing.__func__,)
        case property():
            return (thing.fget,)
        case functools.cached_property():
            return (thing.func,)
        case functools.partial():
            return thing.func, thing.args, thing.keywords
        case types.ModuleType() if _is_users(thing.__name__):
            return [value for name, value in vars(thing).items() if not name.startswith("__")]
        case type():
            return (*thing.__bases__, *vars(thing).values()) if _is_users(thing.__module__) else ()
        case dict():
            return list(thing.items())
        case list() | tuple():
            return thing
        case set() | frozenset():
            return sorted(thing, key=repr)
    fields = attrs.astuple(thing, recurse=False) if attrs.has(type(thing)) else ()
    state = getattr(thing, "__dict__", {})
    return type(thing), fields, state if _is_users(type(thing).__module__) else state.get("__wrapped__")


def _nested(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _nested(constant)


def _written_by_user(function: types.FunctionType) -> bool:
    """The methods that attrs writes for a class differ from one process to the next."""
    return _is_users(function.__module__) and not function.__code__.co_filename.startswith("<attrs")


@functools.cache
def _is_users(module: str | None) -> bool:
    """A plug-in file, a script, a notebook, or a module that is not installed."""
    joined = {entry.module.partition(".")[0] for entry in importlib.metadata.entry_points(group=ENTRY_POINTS)}
    if module is None or module.partition(".")[0] in {
        "sipsim",
        *bundled.PACKAGES,
        *joined,
        *sys.stdlib_module_names,
    }:
        return False
    return "-packages" not in (getattr(sys.modules.get(module), "__file__", None) or "")
