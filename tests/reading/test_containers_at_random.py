"""Known series, in random containers, come back or are refused. No other series come back."""

import fccm_rs as fc
import numpy as np
import pandas as pd
import polars as pl
import pytest
from fccm_rs._base.intake import timeline_of
from fccm_rs._base.many import as_panel, samples_of

KEYS = {
    "words": lambda i: f"shop {i}",
    "numbers": lambda i: 7 * i + 1,
    "numbers like years": lambda i: 2001 + i,
    "codes": lambda i: f"{1990 + i}",
}
STEPS = ["YS", "QE", "MS", "W-MON", "D", "B", "h"]


class Panel:
    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.pick = lambda options: options[rng.integers(len(options))]
        self.step = self.pick(STEPS)
        self.zone = self.pick([None, None, "Europe/Berlin", "America/New_York"])
        start = "1950" if self.step == "YS" else self.pick(["2021-03-26", "2021-10-29", "2019"])
        self.dates = pd.date_range(
            start, periods=250 if self.step != "YS" else 145, freq=self.step, tz=self.zone
        )
        key = KEYS[self.pick(list(KEYS))]
        count = rng.integers(1, 5)
        self.two_keys = rng.random() < 0.3
        self.names = [(key(i // 2), "ab"[i % 2]) if self.two_keys else key(i) for i in range(count)]
        layout = self.pick(["level", "level", "ragged", "in turn"])
        self.series = {}
        for i, name in enumerate(self.names):
            first = {"level": 0, "ragged": rng.integers(20), "in turn": 35 * i}[layout]
            values = rng.normal(100 * (i + 1), 5, rng.integers(30, 36) if first else 35)
            values = values.round(self.pick([0, 3]))
            absent = rng.choice(np.arange(1, len(values) - 1), self.pick([0, 0, 1, 3]), False)
            values[absent] = np.nan
            self.series[name] = pd.Series(values, self.dates[first : first + len(values)])

    def long(self):
        parts = []
        for name, series in self.series.items():
            keys = dict(zip(("k", "kind"), name if self.two_keys else [name], strict=False))
            kept = series.dropna()
            parts.append(pd.DataFrame({**keys, "when": kept.index, "v": kept.to_numpy()}))
        frame = pd.concat(parts, ignore_index=True)
        beside = {
            "unit": "kg",
            "flag": self.rng.choice(["final", "draft"], len(frame)),
            "price": self.rng.normal(size=len(frame)),
            "promo": self.rng.integers(2, size=len(frame)),
        }
        frame = frame.assign(**{name: beside[name] for name in beside if self.rng.random() < 0.15})
        order = self.pick([frame.index, frame.index[::-1], self.rng.permutation(len(frame))])
        return frame.loc[order, self.rng.permutation(frame.columns)].reset_index(drop=True)

    def container(self):
        """With the names that settle any doubt."""
        frame = self.long()
        keys = ["k", "kind"] if self.two_keys else ["k"]
        names = {"key": keys, "date": "when", "value": "v"}
        form = self.pick(["long", "long", "polars", "levels", "levels", "index", "dictionary"])
        if form == "dictionary":
            return {name: series.dropna() for name, series in self.series.items()}, {}
        if form == "polars":
            return pl.from_pandas(frame), names
        if self.zone is None and self.rng.random() < 0.3:
            frame["when"] = frame["when"].astype(str)
        frame = frame.astype(
            {name: "category" for name in ("k", "when") if self.rng.random() < 0.2}
        )
        if form == "levels":
            frame = frame.set_index(self.rng.permutation([*keys, "when"]).tolist())
        return frame.set_index("when") if form == "index" else frame, names


def taken(data, **names):
    """Each series on every date of its calendar."""
    many = as_panel("data", data, *map(names.get, ("key", "date", "value")))
    for sample in samples_of(many):
        if not isinstance(sample, fc.InputError):
            assert sample.values.flags.c_contiguous
            timeline = timeline_of(sample.calendar, len(sample.values), "gap", 1)
            yield timeline.spread(sample.values), timeline.dates, timeline.ahead(1).dates[0]


def is_same_date(date, true):
    if isinstance(date, pd.Period):
        return date.start_time <= true <= date.end_time
    return date == true and (date.tz is None) == (true.tz is None)


def check(panel, series, seed):
    """Beside the true series there may be only the other columns of a frame that is wide."""
    known = [
        one
        for one in series
        if np.nanmin(one[0]) > 70 and np.nanmax(one[0]) < 500 and np.nanstd(one[0])
    ]
    assert len(known) == len(panel.series), seed
    assert len(known) == len(series) or len(known) == 1, seed
    for values, dates, following in known:
        true = panel.series[panel.names[round(np.nanmean(values) / 100) - 1]]
        assert np.array_equal(values, true, equal_nan=True), seed
        after = panel.dates[panel.dates.get_loc(true.index[-1]) + 1]
        dates = dates.get_level_values("when") if dates.nlevels > 1 else dates
        assert is_same_date(following, after), seed
        assert len(dates) == len(true), seed


@pytest.mark.parametrize("first", range(0, 1200, 300))
def test_a_container_gives_its_series_or_a_refusal_that_the_names_cure(first):
    refused = 0
    for seed in range(first, first + 300):
        panel = Panel(seed)
        data, names = panel.container()
        try:
            series = list(taken(data))
        except fc.InputError as error:
            assert "key=" in str(error) or "sort_index" in str(error), seed  # noqa: PT017
            refused += 1
        else:
            check(panel, series, seed)
        check(panel, list(taken(data, **names)), seed)
        keys = as_panel("data", data, *map(names.get, ("key", "date", "value"))).names
        assert sorted(keys) == sorted(panel.names), seed
    assert refused < 150
