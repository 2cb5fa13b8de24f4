"""A checkpoint and a worker compute the caller's function, or are refused."""

import importlib
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor

import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.simulation import Function

NOISE = fc.Stationary()
PREAMBLE = """
import collections, dataclasses, enum, functools, logging, types
import numpy as np
def capped(z, cap): return np.minimum(z[:, 0], cap)
"""
PLACES = {
    "method": "class S:\n def cap(self): return CAP\n"
    " def __call__(self, z): return capped(z, self.cap())\nf = S()",
    "inherited method": "class B:\n def cap(self): return CAP\n"
    "class S(B):\n def cap(self): return super().cap()\n"
    " def of(self, z): return capped(z, self.cap())\nf = S().of",
    "static method": "class S:\n @staticmethod\n def cap(): return CAP\n"
    "def f(z): return capped(z, S.cap())",
    "class attribute": "class S: cap = CAP\ndef f(z): return capped(z, S.cap)",
    "constructor": "class S:\n def __init__(self): self.cap = CAP\n"
    "def f(z): return capped(z, S().cap)",
    "instance attribute": "class S:\n def __init__(self, cap): self.cap = cap\n"
    " def __call__(self, z): return capped(z, self.cap)\nf = S(CAP)",
    "dataclass": "@dataclasses.dataclass(frozen=True)\nclass S: cap: float\n"
    "s = S(CAP)\ndef f(z): return capped(z, s.cap)",
    "slot": "@dataclasses.dataclass(slots=True)\nclass S: cap: float\n"
    "s = S(CAP)\ndef f(z): return capped(z, s.cap)",
    "property": "class S:\n @property\n def cap(self): return CAP\n"
    "s = S()\ndef f(z): return capped(z, s.cap)",
    "cached property": "class S:\n @functools.cached_property\n def cap(self): return CAP\n"
    "s = S()\ndef f(z): return capped(z, s.cap)",
    "namespace": "s = types.SimpleNamespace(cap=CAP)\n"
    "def f(z): return capped(z, getattr(s, 'cap'))",
    "enumeration": "class E(enum.Enum): cap = CAP\ndef f(z): return capped(z, E.cap.value)",
    "dict entry": "d = {'a': {'cap': CAP}}\ndef f(z): return capped(z, d['a']['cap'])",
    "keywords": "d = {'cap': CAP}\ndef f(z): return capped(z, **d)",
    "large dict": "d = dict.fromkeys(range(99), CAP)\ndef f(z): return capped(z, d[z.shape[1]])",
    "beside a count": "d = {'cap': CAP, 'n': 0}\n"
    "def f(z):\n d['n'] += 1\n return capped(z, d['cap'])",
    "list": "caps = [1, [CAP]]\ndef f(z): return capped(z, caps[1][0])",
    "list of functions": "steps = [lambda: CAP]\ndef f(z): return capped(z, steps[0]())",
    "set": "caps = {CAP, 'a'}\ndef f(z): return capped(z, min(caps - {'a'}))",
    "array": "caps = np.full(3, CAP)\ndef f(z): return capped(z, caps[1])",
    "cached helper": "@functools.lru_cache\ndef cap(n): return CAP\n"
    "def f(z): return capped(z, cap(z.shape[1]))",
    "decorated helper": "@np.errstate(all='ignore')\ndef cap(): return CAP\n"
    "def f(z): return capped(z, cap())",
    "vectorised": "f = np.vectorize(lambda z: min(z[0], CAP), signature='(n)->()')",
    "function attribute": "def f(z): return capped(z, f.cap)\nf.cap = CAP",
    "partial": "f = functools.partial(capped, cap=np.array([CAP]))",
    "default": "def f(z, caps=[CAP]): return capped(z, caps[0])",
}
"""Functions that take their cap from each kind of place."""

NOT_PICKLED = {"cached helper", "cached property", "decorated helper"}
"""Those that can reach a worker only from a module."""

STATES = {
    "global count": "n = 0\ndef note():\n global n\n n += 1\n"
    "def f(z):\n note(), n\n return z[:, 0]",
    "attribute count": "class S:\n n = 0\n def __call__(self, z):\n  self.n += 1\n"
    "  return z[:, 0]\nf = S()",
    "rare count": "d = {'n': 0}\ndef f(z):\n if z.max() > 4: d['n'] += 1\n return z[:, 0]",
    "rare log": "log = []\ndef f(z):\n if z.max() > 4: log.append(1)\n return z[:, 0]",
    "log by another name": "log = []\ndef f(z):\n to = log\n to += [1]\n return z[:, 0]",
    "counter": "c = collections.Counter()\ndef f(z):\n c[len(z)] += 1\n return z[:, 0]",
    "cache": "c = {}\ndef f(z):\n if len(z) not in c: c[len(z)] = np.ones(len(z))\n"
    " return z[:, 0] * c[len(z)]",
    "cache in a default": "def f(z, c={}):\n c[str(len(z))] = 1\n return z[:, 0]",
    "cached helper": "@functools.cache\ndef w(n): return np.ones(n)\n"
    "def f(z): return z[:, 0] * w(len(z))",
    "buffer": "b = np.empty(256)\ndef f(z): return np.add(z[:, 0], 0, out=b[: len(z)]).copy()",
    "logger": "log = logging.getLogger('mine')\ndef f(z):\n log.debug('in')\n return z[:, 0]",
}
"""Functions that keep something which leaves their values alone."""


def defined(source, cap=None):
    exec(PREAMBLE + source.replace("CAP", repr(cap)), space := {"__name__": "__main__"})
    return space["f"]


def table(function, reps=2000, **how):
    settings = {"nobs": 5, "alpha": 0.01, "process": NOISE, "reps": reps, "threads": 1}
    return fc.critical_values(function, **settings | how)


def blocks(folder):
    return {path: path.read_bytes() for path in folder.glob("*.block")}


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Writes and imports a user's module."""
    monkeypatch.syspath_prepend(tmp_path)
    names = []

    def imported(name, source):
        (tmp_path / f"{name}.py").write_text(PREAMBLE + source)
        importlib.invalidate_caches()
        names.append(name)
        return importlib.import_module(name)

    yield imported
    for name in names:
        del sys.modules[name]


@pytest.fixture(scope="module")
def spawned():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture
def pool(spawned, tmp_path):
    """A worker that can import the user's modules."""
    spawned.submit(exec, f"import sys; sys.path.append({str(tmp_path)!r})").result()
    return spawned


@pytest.mark.parametrize("source", PLACES.values(), ids=PLACES)
def test_a_change_that_no_stored_draw_reaches_is_refused(source, tmp_path):
    table(defined(source, 8.0), checkpoint=tmp_path)
    assert table(defined(source, 8.0), 3000, checkpoint=tmp_path) == table(
        defined(source, 8.0), 3000
    )
    stored = blocks(tmp_path)
    with pytest.raises(fc.InputError, match=r"has changed .* `.*` differs"):
        table(defined(source, 9.0), 4000, checkpoint=tmp_path)
    assert blocks(tmp_path) == stored


@pytest.mark.parametrize("state", STATES)
def test_harmless_state_stops_neither_a_checkpoint_nor_a_worker(state, module, pool, tmp_path):
    source, folder = STATES[state], tmp_path / "blocks"
    used = module(f"with_{state.replace(' ', '_')}", source).f
    expected = table(used, 20_001).value
    table(used, checkpoint=folder)
    table(defined(source), 10_000, checkpoint=folder)
    assert table(used, 20_001, checkpoint=folder, executor=pool).value == expected


@pytest.mark.parametrize("place", sorted(PLACES.keys() - NOT_PICKLED))
def test_a_worker_takes_an_unchanged_function(place, pool):
    pytest.importorskip("cloudpickle")
    function = defined(PLACES[place], 2.0)
    assert table(function, executor=pool) == table(function)


def test_what_a_function_does_not_read_may_change(tmp_path):
    source = """
settings = {"cap": 8.0, "reps": CAP}
@dataclasses.dataclass
class S:
    label: float = CAP
    def unused(self): return CAP
    def __call__(self, z): return capped(z, settings["cap"])
f = S()
"""
    assert table(defined(source, 1), checkpoint=tmp_path) == table(
        defined(source, 2), checkpoint=tmp_path
    )


def test_another_processors_rounding_is_no_change(tmp_path):
    source = "w = np.sin(np.arange(1, 6) * np.pi / 5) + CAP\ndef f(z): return z @ w"
    first = table(defined(source, 0.0), checkpoint=tmp_path)
    assert table(defined(source, 2e-16), checkpoint=tmp_path).value == first.value


@pytest.mark.parametrize("reads", ["import limits\ndef f(z):\n", "def f(z):\n import limits\n"])
def test_a_change_in_another_of_the_users_modules_is_refused(reads, module, tmp_path):
    limits = module("limits", "cap = 8.0")
    function = defined(f"{reads} return capped(z, limits.cap)")
    table(function, checkpoint=tmp_path / "blocks")
    limits.cap = 9.0
    with pytest.raises(fc.InputError, match=r"`f > limits\.cap` differs"):
        table(function, checkpoint=tmp_path / "blocks")


FROM_OUTSIDE = "import os\ndef f(z): return CAP(z[:, 0], float(os.environ['LIMIT']))"


@pytest.mark.parametrize(
    ("tail", "clip", "sign"), [("upper", "minimum", 1), ("lower", "maximum", -1)]
)
def test_a_change_that_touches_one_stored_draw_is_refused(tail, clip, sign, tmp_path, monkeypatch):
    function = defined(FROM_OUTSIDE.replace("CAP", f"np.{clip}"))
    second_largest = np.sort(sign * NOISE.simulate(5, reps=100_000)[0])[-2]
    monkeypatch.setenv("LIMIT", str(sign * 9))
    for reps in range(25_000, 100_001, 25_000):
        table(function, reps, tail=tail, checkpoint=tmp_path)
    stored = blocks(tmp_path)
    monkeypatch.setenv("LIMIT", str(sign * second_largest))
    for nobs in (5, 6, [6, 5]):
        with pytest.raises(fc.InputError, match="come out differently"):
            table(function, 200_000, nobs=nobs, tail=tail, checkpoint=tmp_path)
    assert blocks(tmp_path) == stored


def test_rates_are_compared_by_their_counts(tmp_path, monkeypatch):
    function = defined(FROM_OUTSIDE.replace("CAP", "np.minimum"))

    def rates(alpha, **how):
        study = {"nobs": 5, "null": NOISE, "reps": 8000, "null_reps": 9999}
        return fc.rejection_rates(function, NOISE, alpha=alpha, **study, **how)

    monkeypatch.setenv("LIMIT", "9")
    rates(0.005, checkpoint=tmp_path)
    assert rates([0.1, 0.005], checkpoint=tmp_path) == rates([0.1, 0.005])
    monkeypatch.setenv("LIMIT", "2.5")
    with pytest.raises(fc.InputError, match="come out differently"):
        rates(0.005, checkpoint=tmp_path)


def test_another_python_compares_data_and_not_instructions():
    here, other_code, other_data = (
        Function(defined(f"cap = {cap}\ndef f(z): return capped({z}, cap)")).reads()
        for cap, z in [(8, "z"), (8, "+z"), (9, "z")]
    )
    assert here.differences(other_code) == ["f"]
    assert here.differences(other_code._replace(python="another")) == []
    assert here.differences(other_data._replace(python="another")) == ["f > cap"]


def test_a_worker_with_another_array_is_refused(module, pool, tmp_path):
    mine = module("with_array", "caps = np.array([8.0])\ndef f(z): return capped(z, caps[0])")
    assert table(mine.f, executor=pool) == table(mine.f)
    mine.caps[0] = 9.0
    with pytest.raises(fc.InputError, match="`f > caps` differs there"):
        table(mine.f, executor=pool, checkpoint=tmp_path / "blocks")
    assert not blocks(tmp_path / "blocks")


def test_a_worker_with_other_values_in_the_tail_is_refused(pool, tmp_path, monkeypatch):
    pytest.importorskip("cloudpickle")
    pool.submit(exec, "import os; os.environ['LIMIT'] = '3'").result()
    monkeypatch.setenv("LIMIT", "9")
    function = defined(FROM_OUTSIDE.replace("CAP", "np.minimum"))
    with pytest.raises(fc.InputError, match="gives other values"):
        table(function, 200_000, executor=pool, checkpoint=tmp_path)
    assert not blocks(tmp_path)


def test_a_cfunc_whose_global_was_rebound_is_refused(pool, tmp_path):
    pytest.importorskip("cloudpickle")
    source = defined("cap = 3.0\ndef f(z, n): return min(z[0], cap)")
    function = pytest.importorskip("numba").cfunc("float64(CPointer(float64), intp)")(source)
    source.__globals__["cap"] = 9.0
    with pytest.raises(fc.InputError, match="compile it again"):
        table(function, 200_000, executor=pool, checkpoint=tmp_path)
    assert not blocks(tmp_path)
