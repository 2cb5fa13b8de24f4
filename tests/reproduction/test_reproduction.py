import fccm_rs as fc
import numpy as np
import pytest


@pytest.mark.parametrize(
    "table",
    ["4.1", "4.3", "4.4", "4.5", "4.6", "4.7", "4.9", "4.10", "4.11", "4.12", "4.13", "4.14"],
)
def test_castanos_tables_reproduce_within_simulation_error(table):
    cells = fc.reproduce(table, quick=True).to_frame()
    assert np.abs(cells.query("setting != 'dickey-fuller, no constant'")["gap"]).max() < 4.5


@pytest.mark.parametrize("table", ["4.15", "4.18", "4.19", "4.21"])
def test_the_qmin_tables_are_close_to_print(table):
    cells = fc.reproduce(table, quick=True).to_frame()
    assert np.mean(np.abs(cells["value"] - cells["printed"]) < 0.025 + 2 * cells["std_error"]) > 0.9


@pytest.mark.parametrize("table", ["5.1", "5.7"])
def test_riveras_critical_values_are_within_0_004(table):
    cells = fc.reproduce(table, quick=True).to_frame()
    assert (np.abs(cells["value"] - cells["printed"]) < 0.004).all()


def test_a_misprint_is_named_and_an_unknown_table_refused():
    assert "misprint" in fc.reproduce("4.13", quick=True).summary()
    with pytest.raises(fc.InputError, match=r"'4\.22'"):
        fc.reproduce("9.9")
