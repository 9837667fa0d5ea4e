"""Where each key stands in a TOML text, which tomllib does not tell. The text is known to be valid."""

import re
import tomllib
from collections.abc import Iterator

from femcol.errors import Key

_TOKEN = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{3,5}|"(?:[^"\\]|\\.)*+"'''
    r"""|'''.*?'{3,5}|'[^']*'|#[^\n]*|[][{}=,\n]"""
    r"""|\d{4}-\d\d-\d\d \d[^][{},\s#]*|[^][{}=,\s"'#]+""",  # A date and its time are one value.
    re.DOTALL,
)


def key_lines(text: str) -> dict[Key, int]:
    """The first line of every table, key and list entry."""
    return _Scanner(text).scan()


class _Scanner:
    def __init__(self, text: str) -> None:
        self.lines: dict[Key, int] = {}
        self.line = 1
        self.tokens = self._tokens(text)
        self.last_entry: dict[Key, int] = {}

    def _tokens(self, text: str) -> Iterator[str]:
        for match in _TOKEN.finditer(text + "\n"):
            if not match[0].startswith("#"):
                yield match[0]
                self.line += match[0].count("\n")

    def scan(self) -> dict[Key, int]:
        table: Key = ()
        for token in self.tokens:
            if token == "[":
                table = self._header()
            elif token not in ("\n", "]"):
                self._pair(table, token)
        return self.lines

    def _note(self, key: Key) -> None:
        for size in range(1, len(key) + 1):
            self.lines.setdefault(key[:size], self.line)

    def _names(self, token: str, end: str) -> list[str]:
        names: list[str] = []
        while token != end:
            quoted = token[0] in "\"'"
            names += [tomllib.loads(f"name = {token}")["name"]] if quoted else filter(None, token.split("."))
            token = next(self.tokens)
        return names

    def _header(self) -> Key:
        token = next(self.tokens)
        is_entry = token == "["
        *parents, name = self._names(next(self.tokens) if is_entry else token, "]")
        key: Key = ()
        for parent in parents:
            key = (*key, parent)
            if key in self.last_entry:
                key = (*key, self.last_entry[key])
        key = (*key, name)
        if is_entry:
            self.last_entry[key] = self.last_entry.get(key, -1) + 1
            key = (*key, self.last_entry[key])
        self._note(key)
        return key

    def _pair(self, table: Key, token: str) -> None:
        self._value((*table, *self._names(token, "=")), next(self.tokens))

    def _value(self, key: Key, token: str) -> None:
        self._note(key)
        if token in ("[", "{"):
            index = 0
            while (inner := next(self.tokens)) not in ("]", "}"):
                if inner == ",":
                    index += 1
                elif inner != "\n" and token == "[":
                    self._value((*key, index), inner)
                elif inner != "\n":
                    self._pair(key, inner)
