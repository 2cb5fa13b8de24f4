import fccm_rs as fc
import numpy as np
import pytest

TABLES = [("castano", f"4.{number}") for number in range(1, 23)]
TABLES += [("rivera", f"4.{number}") for number in range(1, 4)]
TABLES += [("rivera", f"5.{number}") for number in range(1, 13)]
# Of 5,300 cells that differed only by chance, one would pass this in 4% of seeds.
FAR = 4.5
# The cells that really differ from print at this precision, each with the sign of ours less
# print, if it has one. docs/reproduction.md gives the sizes and the causes.
DISAGREEMENTS = {
    ("castano", "4.8"): ("40 <= nobs <= 60", 1),
    ("castano", "4.15"): ("setting in ['qmin, ma -0.8', 'qmin, ma -0.95'] and nobs <= 80", -1),
    ("castano", "4.19"): ("setting in ['qmin, ma -0.2', 'qmin, ma -0.5'] and nobs <= 100", -1),
    ("rivera", "4.2"): ("setting.str.contains('ar -0.1 0.7')", -1),
    ("rivera", "5.2"): ("setting.str.endswith('ar -0.65')", -1),
    ("rivera", "5.3"): ("setting.str.endswith('ar -0.85')", -1),
    ("rivera", "5.4"): ("setting.str.startswith('gaussian-arma') and nobs >= 300", 1),
    ("rivera", "5.5"): ("setting.str.contains('^gaussian-arma.*gumbel')", -1),
    ("rivera", "5.8"): ("abs(value - printed) < 0.012", None),
    ("rivera", "5.10"): ("setting.str.endswith('t4')", 1),
    ("rivera", "5.12"): ("abs(value - printed) < 0.015", 1),
}


@pytest.mark.parametrize(("source", "table"), TABLES)
def test_every_cell_is_within_simulation_error_or_a_stated_disagreement(source, table):
    cells = fc.reproduce(table, source=source, quick=True).to_frame()
    assert np.isfinite(cells["gap"]).all()
    far = cells[cells["gap"].abs() > FAR]
    if (source, table) not in DISAGREEMENTS:
        assert far.empty
        return
    where, sign = DISAGREEMENTS[source, table]
    assert len(far.query(where)) == len(far) > 0
    assert sign is None or (np.sign(far["gap"]) == sign).all()


def test_a_misprint_is_named_and_an_unknown_table_refused():
    assert "misprint" in fc.reproduce("4.13", quick=True).summary()
    with pytest.raises(fc.InputError, match=r"'4\.22'"):
        fc.reproduce("9.9")
