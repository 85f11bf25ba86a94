"""The arguments of `sipsim trace`, as a scenario would write them."""

import os
import re
from collections.abc import Iterable
from typing import Any

from sipsim.errors import InputError, under, unknown
from sipsim.lab import document
from sipsim.streams.sources import DATASETS


def name_or_mapping(text: str) -> Any:
    return document.parse(text)[0] if text.startswith("{") else text


def input_and_params(source: str, settings: Iterable[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    with under("input"):
        given = name_or_mapping(source)
        if source.startswith("[") and not os.path.exists(source):
            given = {"object": document.parse(source)[0]}
        if not isinstance(given, dict):
            if source not in DATASETS and re.fullmatch(r"[\w-]+", source) and not os.path.exists(source):
                raise unknown("file or dataset", source, DATASETS)
            given = {"dataset" if source in DATASETS else "file": source}
    params: dict[str, Any] = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"--set needs KEY=VALUE, got {setting!r}")
        with under(key):
            value = document.parse(text)[0]
        if key.startswith("input."):
            given[key.removeprefix("input.")] = value
        else:
            params[key.removeprefix("params.")] = value
    return given, params
