"""What a result has to say, and its rendering as text or HTML."""

from __future__ import annotations

import html
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

WIDTH = 88
_LATEX = {mark: f"\\{mark}" for mark in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def _visible(character: str) -> str:
    return character if character.isprintable() else repr(character)[1:-1]


def printable(text: str) -> str:
    """Text with its control characters made visible, so that a name cannot drive the terminal."""
    return text if text.isprintable() else "".join(map(_visible, text))


def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in printable(text))


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_|<>\[\]$&~])", r"\\\1", printable(text))


@dataclass(frozen=True)
class Grid:
    """Rows of text under optional headings. The first `labels` columns align left."""

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    labels: int = 1

    @classmethod
    def by_columns(cls, *columns: tuple[str, Iterable[object]], labels: int = 1) -> Grid:
        """From each column's heading and cells."""
        rows = zip(*(map(str, cells) for _, cells in columns), strict=True)
        return cls(list(rows), [heading for heading, _ in columns], labels)

    def text(self) -> str:
        rows = [list(map(printable, row)) for row in (self.header, *self.rows) if row]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = (
            "  ".join(
                cell.ljust(width) if column < self.labels else cell.rjust(width)
                for column, (cell, width) in enumerate(zip(row, widths, strict=True))
            )
            for row in rows
        )
        return "\n".join(f"  {line}".rstrip() for line in lines)

    def html(self) -> str:
        def line(row: Sequence[str], tag: str) -> str:
            cells = (
                f'<{tag} style="text-align:{"left" if column < self.labels else "right"}">'
                f"{html.escape(cell)}</{tag}>"
                for column, cell in enumerate(row)
            )
            return f"<tr>{''.join(cells)}</tr>"

        head = line(self.header, "th") if self.header else ""
        body = "".join(line(row, "td") for row in self.rows)
        return f'<div class="wide"><table>{head}{body}</table></div>'

    def markdown(self) -> str:
        rule = ["---" if column < self.labels else "--:" for column in range(len(self.header))]
        head, *body = ([_markdown(cell) for cell in row] for row in (self.header, *self.rows))
        return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *body))

    def latex(self) -> str:
        columns = ("l" if self.labels else "") + "r" * (len(self.header) - self.labels)
        # The empty group keeps a row's opening bracket from being read as an argument of \\.
        head, *body = (
            f"{{}}{' & '.join(map(_latex, row))} \\\\" for row in (self.header, *self.rows)
        )
        lines = [f"\\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline"]
        return "\n".join([*lines, r"\end{tabular}"])


@dataclass(frozen=True)
class Verbatim:
    """Lines whose spacing matters, such as an equation."""

    lines: str

    def text(self) -> str:
        return "\n".join(f"  {printable(line)}".rstrip() for line in self.lines.split("\n"))

    def html(self) -> str:
        return f"<pre>{html.escape(self.lines)}</pre>"


Paragraph = str | Grid | Verbatim


class Report:
    """A title, then paragraphs and figures. Empty paragraphs are left out."""

    def __init__(self, title: str, *blocks: Paragraph) -> None:
        self.title = title
        self.blocks = [block for block in blocks if block]

    def text(self) -> str:
        parts = (
            textwrap.fill(printable(block), WIDTH, break_on_hyphens=False, break_long_words=False)
            if isinstance(block, str)
            else block.text()
            for block in self.blocks
        )
        return "\n\n".join([printable(self.title), *parts])

    def html(self) -> str:
        return f"<div><h3>{html.escape(self.title)}</h3>{paragraphs_html(self.blocks)}</div>"

    def _caption(self) -> str:
        return " ".join(
            [f"{self.title}.", *(block for block in self.blocks if isinstance(block, str))]
        )

    def markdown(self) -> str:
        """The grids, then the paragraphs as their caption."""
        grids = [block.markdown() for block in self.blocks if isinstance(block, Grid)]
        return "\n\n".join([*grids, _markdown(self._caption())]) + "\n"

    def latex(self) -> str:
        """The grids in one float, with the paragraphs as its caption."""
        grids = [block.latex() for block in self.blocks if isinstance(block, Grid)]
        caption = f"\\caption{{{_latex(self._caption())}}}"
        return "\n".join([r"\begin{table}", r"\centering", caption, *grids, r"\end{table}", ""])


def paragraphs_html(blocks: Sequence[Paragraph]) -> str:
    """The blocks as HTML, with all their text escaped."""
    return "".join(
        f"<p>{html.escape(block)}</p>" if isinstance(block, str) else block.html()
        for block in blocks
    )


def facts(rows: Sequence[tuple[str, str]]) -> Grid:
    """Labelled figures."""
    return Grid(rows, labels=2)


def formatted(values: Iterable[float | None], style: str) -> list[str]:
    """A column of numbers, blank where there is none."""
    return ["" if value is None else format(value, style) for value in values]


def percent(share: float) -> str:
    """0.05 as 5%, to three digits."""
    return f"{100 * share:.3g}%"


def probability(pvalue: float) -> str:
    """A p-value to four places, which is as far as a simulation can vouch for."""
    return "<0.0001" if pvalue < 1e-4 else f"{pvalue:.4f}"


def p_equals(pvalue: float) -> str:
    """A p-value as it reads in a sentence."""
    return "p < 0.001" if pvalue < 1e-3 else f"p = {pvalue:.3f}"


def listing(items: Sequence[object]) -> str:
    """a, b and c."""
    words = [str(item) for item in items]
    return "".join(words) if len(words) < 2 else f"{', '.join(words[:-1])} and {words[-1]}"


def as_text_cell(value: Any) -> Any:
    """A cell that a spreadsheet would run as a formula, marked as text."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(tuple("=+-@"))
    return f"'{value}" if is_formula else value
