"""pandas DataFrames. One is written out as a table, so that its columns are found as those of a file are."""

from typing import Any

import attrs

from sipsim.errors import InputError
from sipsim.streams.formats.text import Text


def is_frame(given: Any) -> bool:
    return hasattr(given, "to_csv") and hasattr(given, "columns")


def as_text(frame: Any, notes: list[str]) -> Text:
    """The index is written if it holds data: it has a name, or it labels the rows as the columns are labelled."""
    if frame.columns.nlevels > 1:
        raise InputError("the DataFrame has several levels of column names; give each column one name")
    if empty := int(frame.isna().all(axis=1).sum()):
        notes.append(f"Empty rows of the DataFrame were skipped ({empty:,}).")
    named = any(name is not None and name not in frame.columns for name in frame.index.names)
    square = len(frame) > 0 and list(frame.index[:100]) == list(frame.columns[:100])
    flags = {name: "Int64" for name, kind in frame.dtypes.items() if kind.kind == "b" and square}
    written = frame.astype(flags).to_csv(index=named or square, lineterminator="\n")
    return attrs.evolve(Text.decode("DataFrame", written.encode(errors="replace"), "utf-8"), tidy=True)
