"""What a result has to say, and its rendering as text or HTML."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

WIDTH = 88


@dataclass(frozen=True)
class Grid:
    """Rows of text under optional headings. The first `labels` columns align left."""

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    labels: int = 1

    def text(self) -> str:
        rows = [self.header, *self.rows] if self.header else self.rows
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
        return f"<table>{head}{''.join(line(row, 'td') for row in self.rows)}</table>"


@dataclass(frozen=True)
class Verbatim:
    """Lines whose spacing matters, such as an equation."""

    lines: str

    def text(self) -> str:
        return textwrap.indent(self.lines, "  ")

    def html(self) -> str:
        return f"<pre>{html.escape(self.lines)}</pre>"


Block = str | Grid | Verbatim


@dataclass(frozen=True)
class Report:
    """A title, then paragraphs and figures. Empty paragraphs are left out."""

    title: str
    blocks: Sequence[Block]

    def text(self) -> str:
        parts = (
            textwrap.fill(block, WIDTH, break_on_hyphens=False, break_long_words=False)
            if isinstance(block, str)
            else block.text()
            for block in self.blocks
            if block
        )
        return "\n\n".join([self.title, *parts])

    def html(self) -> str:
        parts = (
            f"<p>{html.escape(block)}</p>" if isinstance(block, str) else block.html()
            for block in self.blocks
            if block
        )
        return f"<div><h3>{html.escape(self.title)}</h3>{''.join(parts)}</div>"


def facts(rows: Sequence[tuple[str, str]]) -> Grid:
    """Labelled figures."""
    return Grid(rows, labels=2)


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
