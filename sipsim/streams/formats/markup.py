"""XML, walked with expat so that elements keep their order and their lines, and no entity is expanded."""

from typing import NoReturn
from xml.parsers import expat

import attrs

from sipsim.streams.formats.text import Text


@attrs.define
class Tag:
    name: str  # in lower case, without its namespace
    attributes: dict[str, str]
    offset: int
    data: dict[str, str] = attrs.Factory(dict)  # for a reader to fill
    text: str = ""


class Walker:
    """A reader says what happens at the `start` and `end` of a tag. `open` holds the tags around it."""

    def __init__(self, text: Text) -> None:
        self.text, self.open = text, [Tag("", {}, 0)]
        self._begin = max(text.data.find(b"<"), 0) if text.data[:1].isspace() else 0
        self._parser = expat.ParserCreate("utf-8")

    def start(self, tag: Tag) -> None:
        raise NotImplementedError

    def end(self, tag: Tag) -> None:
        raise NotImplementedError

    def refuse(self, cause: str) -> NoReturn:
        raise self.text.error(cause, self.text.line_at(self._begin + self._parser.CurrentByteIndex))

    def walk(self) -> None:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._characters
        parser.EndElementHandler = lambda _: self.end(self.open.pop())
        parser.EntityDeclHandler = lambda *_: self.refuse("entities may not be declared")
        try:
            parser.Parse(self.text.data[self._begin :], True)
        except expat.ExpatError as error:
            line = error.lineno + self.text.line_at(self._begin) - 1
            raise self.text.error(f"not valid XML: {expat.ErrorString(error.code)}", line) from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = Tag(name.rpartition(":")[2].lower(), attributes, self._begin + self._parser.CurrentByteIndex)
        self.start(tag)
        self.open.append(tag)

    def _characters(self, characters: str) -> None:
        if self.open[-1].text or not characters.isspace():
            self.open[-1].text += characters
