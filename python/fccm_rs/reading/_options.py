"""What a user can say to settle an ambiguous file."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field

from .._base.validation import as_choice, as_integer, as_text
from ..errors import InputError

_CHOICES = {
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy"),
    "gaps": ("interpolate", "close", "keep", "zero"),
    "repeated": ("first", "last", "mean", "sum"),
}
_LAST_HEADER = 100_000
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True)
class Options:
    """See `read_series`. `for_shell` words the messages in the command's flags.

    `takes_gaps` leaves absent dates to the function that the series is read for.
    """

    date_column: str | None = None
    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    gaps: str | None = None
    repeated: str | None = None
    date_format: str | None = None
    header: int | str | None = None
    zone: str | None = None
    key: tuple[str, ...] = ()
    value: tuple[str, ...] = ()
    where: Mapping[str, str] = field(default_factory=dict)
    missing: tuple[str, ...] | None = None
    for_shell: bool = False
    takes_gaps: bool = False

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) is not None:
                as_choice(self.flag(name), getattr(self, name), choices)
        for name in ("encoding", "date_format", "zone"):
            as_text(self.flag(name), getattr(self, name))
        if self.header is not None and str(self.header) != "none":
            line = int(self.header) if str(self.header).isdecimal() else self.header
            name = f"{self.flag('header')}, unless it is 'none',"
            object.__setattr__(self, "header", as_integer(name, line, 1, _LAST_HEADER))
        if self.separator is not None:
            object.__setattr__(
                self, "separator", separator := _SEPARATOR_NAMES.get(self.separator, self.separator)
            )
            if len(separator) != 1 or not separator.isascii() or separator in '"\r\n':
                raise InputError(
                    f"{self.flag('separator')} must be one character, tab or space, "
                    f"not {separator!r}"
                )

    def flag(self, name: str, *values: str) -> str:
        """How the user would set an option to these values."""
        if self.for_shell:
            return (
                f"--{name.replace('_', '-')} "
                f"{' or '.join(v if v.isalpha() else repr(v) for v in values)}"
            ).strip()
        return f"{name}={' or '.join(v if v.isupper() else repr(v) for v in values)}".strip("=")

    def pick(self, key: str, value: str) -> str:
        """How the user would ask for one member of a panel."""
        if self.for_shell:
            return f"--where {shlex.quote(f'{key}={value}')}"
        return f"where={ {key: value} }"

    def name_missing(self, value: float | str) -> str:
        """How the user would add a value or a word to those that stand for none."""
        text = value if isinstance(value, str) else f"{value:.12g}"
        if self.for_shell:
            return f"--missing={shlex.quote(text)}"
        known = [*map(repr, self.missing or ()), repr(text) if isinstance(value, str) else text]
        return f"missing=[{', '.join(known)}]"

    def choices(self, name: str) -> str:
        return self.flag(name, *_CHOICES[name])
