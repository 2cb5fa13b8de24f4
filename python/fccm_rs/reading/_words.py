"""What the name of a column says about it."""

from __future__ import annotations

import re

from .._base.date_forms import folded

_YEARS = {"year", "years", "yr", "ano", "anos", "anio", "anyo", "ejercicio", "annee", "jahr"}
PARTS = {
    **dict.fromkeys(("month", "mes", "mo", "mois", "monat"), "month"),
    **dict.fromkeys(("quarter", "qtr", "trimestre", "trim", "quartal"), "quarter"),
}
DAYS = {"day", "dia"}
_DATES = {
    *("date", "dates", "fecha", "fechas", "datetime", "timestamp", "periodo", "week", "semana"),
    *("time_period", "time period", "ref_date", "observation_date", "ds", "datum", "periode"),
    *_YEARS,
    *PARTS,
    *DAYS,
}
CLOCKS = {"time", "tiempo", "period", "t", "obs", "id", "entry", "n", "row"}
"""These may also name a measurement, so they count only over values that keep rising or falling."""
_REVISION = re.compile("update|actualiz|mise a jour|release|vintage|realtime")


def key_of(name: str) -> str:
    """The name in lower case, less any unit in brackets."""
    return re.sub(r"\s*[(\[].*", "", folded(name))


def names_dates(name: str) -> bool:
    return key_of(name) in _DATES


def names_revisions(name: str) -> bool:
    """Whether its dates are those of publication, not of observation."""
    return _REVISION.search(folded(name)) is not None
