"""How a command ends: its exit status, and what stderr says of an error or an interruption."""

import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from sipsim.errors import NOTES, InputError

BROKEN_PROMISE, BAD_INPUT, CRASH, INTERRUPTED = 1, 2, 3, 130


@contextmanager
def exit_status(advice: str = "") -> Iterator[None]:
    """Run a command's body. `advice` ends the message if it is cut short."""
    NOTES.addHandler(notes := _Notes())
    try:
        yield
    except typer.Exit:
        raise
    except InputError as error:
        _say(f"error: {error}")
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        _say(f"interrupted{advice}")
        raise typer.Exit(INTERRUPTED) from None
    except Exception as error:
        _say("".join(traceback.format_exception(error)).rstrip())
        raise typer.Exit(CRASH) from None
    finally:
        NOTES.removeHandler(notes)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(f"note: {record.getMessage()}")


def _say(text: str) -> None:
    from sipsim.views.words import printable

    print(printable(text), file=sys.stderr)
