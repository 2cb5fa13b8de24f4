"""A call into statsmodels or arch silences its own thread, and no other."""

import pickle
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import fccm_rs as fc
import pytest
from fccm_rs._base.warning import foreign_call, warn
from fccm_rs.estimation import quiet_statsmodels

PATIENCE = 60  # seconds; only a failing test waits this long


@pytest.fixture
def another_thread_fitting(monkeypatch):
    """Holds a thread in `fit_local_trend`, where statsmodels has set filters and will then warn."""
    with quiet_statsmodels() as tsa:
        fit = tsa.UnobservedComponents.fit
    inside, resume = threading.Event(), threading.Event()

    def held_fit(*arguments, **options):
        warnings.simplefilter("always", RuntimeWarning)
        warnings.simplefilter("ignore", append=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            inside.set()
            assert resume.wait(PATIENCE)
        warnings.warn("theirs", RuntimeWarning, stacklevel=1)
        return fit(*arguments, **options)

    monkeypatch.setattr(tsa.UnobservedComponents, "fit", held_fit)

    @contextmanager
    def held():
        with ThreadPoolExecutor(1) as pool:
            fitting = pool.submit(fc.fit_local_trend, fc.load_example("nile"))
            try:
                assert inside.wait(PATIENCE)
                yield
            finally:
                resume.set()
            fitting.result()

    return held


def test_another_threads_warnings_are_given_and_the_librarys_are_not(another_thread_fitting):
    with warnings.catch_warnings(record=True, action="always") as given, another_thread_fitting():
        warn("ours")
        warnings.warn("the user's", stacklevel=1)
    assert [str(one.message) for one in given] == ["ours", "the user's"]


def test_another_threads_filters_hold_and_are_left_as_they_were(another_thread_fitting):
    warnings.simplefilter("error")
    warnings.filterwarnings("ignore", "unwanted")
    filters, before = warnings.filters, list(warnings.filters)
    with another_thread_fitting():
        warnings.warn("unwanted", stacklevel=1)
        with pytest.raises(RuntimeWarning, match="the user's"):
            warnings.warn("the user's", RuntimeWarning, stacklevel=1)
        assert pickle.loads(pickle.dumps(warnings.filters))[1:] == before
    assert warnings.filters is filters
    assert warnings.filters == before


def test_a_filter_added_meanwhile_is_kept_and_does_not_reach_the_library(another_thread_fitting):
    before = list(warnings.filters)
    with another_thread_fitting():
        warnings.simplefilter("error", RuntimeWarning)
    assert warnings.filters == [("error", None, RuntimeWarning, None, 0), *before]


def test_warnings_can_be_caught_meanwhile(another_thread_fitting):
    before = list(warnings.filters)
    with another_thread_fitting(), pytest.warns(fc.FccmWarning, match="ours"):
        warn("ours")
    assert warnings.filters == before


def test_the_silence_outlasts_an_inner_call_and_ends_with_an_error():
    def failing_call():
        with foreign_call():
            with foreign_call():
                warnings.warn("inner", stacklevel=1)
            warnings.warn("outer", stacklevel=1)
            raise KeyError

    with warnings.catch_warnings(record=True, action="always") as given:
        with pytest.raises(KeyError):
            failing_call()
        warn("afterwards")
    assert [str(one.message) for one in given] == ["afterwards"]
