"""From a download to the bytes of one data file: pipes, compression and archives, all in memory and within limits."""

import bz2
import gzip
import io
import lzma
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from sipsim.errors import InputError
from sipsim.streams import limits

STANDARD_INPUT = Path("-")
ZIP = b"PK\x03\x04"

_CHUNK = 2**22
_COMPRESSED: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_TAR = re.compile(rb"(?s).{257}ustar[\x00 ]")
_NOT_DATA = re.compile(
    r"(^|/)(__MACOSX/.*|\.[^/]*|thumbs\.db|desktop\.ini|(read.?me|licen[cs]e|copying|citation|notice)(\b|_)[^/]*)$"
    r"|readme(\.txt)?$|\.(md|rst|html?|pdf|bib|png|jpe?g|gif|svg)$",
    re.IGNORECASE,
)
# A file that its collection ships beside others which only describe it, as out.NAME is beside meta.NAME.
_MAIN = re.compile(r"out\.(.+)|(.+)\.(?:mtx|edges|gml|graphml|net)")


@contextmanager
def reading() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except zipfile.BadZipFile as error:
        cause = (
            f"this zip archive or spreadsheet is damaged ({error}); fetch it again, or save the sheet as CSV"
        )
        raise InputError(cause) from None
    except (
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
        zlib.error,
        lzma.LZMAError,
        tarfile.TarError,
    ) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None


def read(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    with reading():
        if path == STANDARD_INPUT:
            if not hasattr(sys.stdin, "buffer") or not (data := _bounded(sys.stdin.buffer, limit)):
                raise InputError("there is nothing to read")
            return data
        limits.require(path.stat().st_size, limit, "bytes")
        with path.open("rb") as file:
            return _bounded(file, limit)


def read_rest(file: Any) -> bytes:
    return _bounded(file, limits.FILE_BYTES)


def decompressing(file: io.BufferedReader) -> Any:
    """The file itself, or one that undoes its compression as it is read."""
    head = file.peek(16)
    return next((opened(file) for magic, opened in _COMPRESSED.items() if re.match(magic, head)), file)


def unpack(
    data: bytes, member: str | None, notes: list[str], limit: int = limits.FILE_BYTES
) -> tuple[str | None, bytes]:
    """The member that was taken, if this is an archive, and the bytes without their compression."""
    limit, name = min(limit, max(limits.SMALL_FILE, limits.EXPANSION * len(data))), None
    with reading():
        data = _decompressed(data, limit)
        if data.startswith(ZIP):
            name, data = _from_zip(data, member, notes, limit)
        elif _TAR.match(data):
            name, data = _from_tar(data, member, notes, limit)
        elif member is not None:
            raise InputError("`member` picks a file in a zip or tar archive, and this is neither")
        return name, _decompressed(data, limit) if name else data


def without_compression(name: str) -> str:
    return re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)


def _decompressed(data: bytes, limit: int) -> bytes:
    for magic, opened in _COMPRESSED.items():
        if re.match(magic, data):
            with opened(io.BytesIO(data)) as file:
                return _bounded(file, limit)
    return data


def _bounded(file: Any, limit: int) -> bytes:
    contents = io.BytesIO()
    while chunk := file.read(_CHUNK):
        if contents.tell() + len(chunk) > limit:
            raise InputError(f"it expands past the limit of {limit:,} bytes")
        contents.write(chunk)
    return contents.getvalue()


def _from_zip(data: bytes, member: str | None, notes: list[str], limit: int) -> tuple[str | None, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = {info.filename.replace("\\", "/"): info for info in archive.infolist() if not info.is_dir()}
        if files.keys() & {"[Content_Types].xml", "mimetype"}:
            raise InputError("this is a spreadsheet or another Office document; save the sheet as CSV")
        if member is None and files.keys() >= {"format.npy", "shape.npy"}:  # one sparse matrix, by scipy
            limits.require(sum(info.file_size for info in files.values()), limit, "bytes, unpacked,")
            return None, data
        name = _choose(files, member, notes)
        limits.require(files[name].file_size, limit, "bytes, unpacked,")
        if files[name].flag_bits & 1:
            raise InputError(f"{name!r} needs a password; unpack it first")
        with archive.open(files[name]) as file:
            return name, _bounded(file, limit)


def _from_tar(data: bytes, member: str | None, notes: list[str], limit: int) -> tuple[str, bytes]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:", errors="replace") as archive:
        files = {info.name.removeprefix("./"): info for info in archive if info.isfile()}
        name = _choose(files, member, notes)
        return name, _bounded(archive.extractfile(files[name]), limit)


def _choose(names: Collection[str], member: str | None, notes: list[str]) -> str:
    data = [name for name in names if not _NOT_DATA.search(name)]
    if member is not None:
        found = _called(member.removeprefix("./"), names)
        if len(found) != 1:
            fault = "several files are" if found else "no file is"
            raise InputError(
                f"{fault} called {member!r}; set `member` to one of {_some(found or data or names)}"
            )
        return found[0]
    found = data if len(data) == 1 else [name for name in data[:100] if _is_main(name, data)]
    if len(found) != 1:
        fault = "several data files" if data else "no data file"
        raise InputError(f"the archive holds {fault}; set `member` to one of {_some(data or names)}")
    others = f"; `member` picks another: {_some([n for n in data if n != found[0]])}" if data[1:] else ""
    notes.append(f"The file {found[0]!r} was read from the archive{others}.")
    return found[0]


def _called(member: str, names: Collection[str]) -> list[str]:
    """The folders may be left out, and so may the extension, as numpy does for the arrays of an .npz."""
    if member in names:
        return [member]
    whole = [name for name in names if name.endswith(f"/{member}")]
    return whole or [name for name in names if PurePosixPath(name).stem == member]


def _is_main(name: str, data: list[str]) -> bool:
    """Whether the others only describe this file: they bear its name, and are neither tables nor its like."""
    path = PurePosixPath(without_compression(name))
    if not (main := _MAIN.fullmatch(path.name)):
        return False
    others = [PurePosixPath(without_compression(other)) for other in data if other != name]
    in_own_folder = path.parent.name == path.stem  # as SuiteSparse has NAME/NAME.mtx and NAME/NAME_b.mtx
    return all(
        (main[1] or main[2]) in other.name
        and other.suffix not in (".csv", ".tsv")
        and (in_own_folder or not _MAIN.fullmatch(other.name))
        for other in others
    )


def _some(names: Collection[str]) -> str:
    return (
        ", ".join(map(repr, list(names)[:8])) + ", ..." * (len(names) > 8)
    ) or "its files, but it has none"
