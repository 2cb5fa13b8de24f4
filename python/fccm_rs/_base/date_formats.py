"""Dates in a form that the user gives, with the codes of `strptime`."""

from __future__ import annotations

import re
from datetime import datetime
from typing import Any

import pandas as pd

from ..errors import InputError
from .date_columns import moved_by_months, whole_years
from .date_forms import folded, month_names

_WORD = re.compile(r"[^\W\d_]+")
_ONLY_DIGITS = re.compile(r"(%[YymdHMSj])+")


def _with_month_numbers(cell: str) -> str:
    months = month_names()
    return _WORD.sub(lambda word: str(months.get(folded(word[0]), word[0])), cell)


def from_format(cells: Any, form: str) -> pd.DatetimeIndex:
    """NaT where a cell does not fit. %b and %B take months in many languages; %q is a quarter.

    A format that starts with * may fit any part of a cell.
    """
    if not re.search("%[YyG]", form):
        raise InputError(f"the dates' format, {form!r}, has no year; it needs %Y or %y")
    if twice := re.search(r"(%[a-zA-Z]).*\1", form):
        raise InputError(
            f"the dates' format, {form!r}, has {twice[1]} twice; "
            "start it with * to pass over the rest of each date, as in '*%b %Y'"
        )
    is_whole = not form.startswith("*")
    form = form.removeprefix("*")
    texts = list(cells)
    if re.search("%[bB]", form):
        texts = [*map(_with_month_numbers, texts)]
    # A cell that was kept as a number has lost its first zero.
    if is_whole and _ONLY_DIGITS.fullmatch(form):
        length = len(datetime(2000, 1, 1).strftime(form))
        texts = [text.zfill(length) if len(text) in (length - 1, length) else "" for text in texts]
    # A week stands for its Monday.
    if re.search("%[VWU]", form) and not re.search("%[uwaAd]", form):
        texts, form = [f"{text} 1" for text in texts], f"{form} %w"
    try:
        codes = re.sub("%[bBq]", "%m", form)
        dates = pd.to_datetime(texts, format=codes, exact=is_whole, errors="coerce", utc=True)
        dates = dates.tz_localize(None)
    except (ValueError, re.error) as error:
        raise InputError(f"the dates' format, {form!r}, cannot be used: {error}") from None
    if "%q" in form:
        dates = moved_by_months(dates.where(dates.month <= 4), 2 * (dates.month.fillna(1) - 1))
    if "%y" in form and len(dates) and not dates.hasnans:
        dates = moved_by_months(dates, 12 * (whole_years((dates.year % 100).tolist()) - dates.year))
    return dates
