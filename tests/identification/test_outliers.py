"""`find_outliers` names what was planted, and little else."""

import fccm_rs as fc
import numpy as np
import pytest
from monte_carlo import STANDARD_ERRORS

NOISE = fc.Arma([0.6])


def places(found):
    return [(one.position, one.kind) for one in found.outliers]


def test_the_nile_fell_once_in_1899():
    found = fc.find_outliers(fc.load_example("nile"))
    (step,) = found.outliers
    flow = fc.load_example("nile")["flow"]
    assert (step.position, str(step.date), step.kind) == (28, "1899", "step")
    assert step.size == pytest.approx(flow[28:].mean() - flow[:28].mean())
    assert found.adjusted[:28].mean() == pytest.approx(found.adjusted[28:].mean())
    assert found.to_dict()["outliers"][0]["date"] == "1899"
    assert len(found.plot().lines) == 3


def test_each_kind_is_told_apart_beside_a_gap():
    z = NOISE.simulate(300, seed=1)
    z[40] += 9
    z[41] = np.nan
    z[120:] -= 9
    z[200:] += 14 * 0.7 ** np.arange(100)
    found = fc.find_outliers(z)
    assert places(found) == [(40, "pulse"), (120, "step"), (200, "decay")]
    for one, size in zip(found.outliers, [9, -9, 14], strict=True):
        assert abs(one.size - size) < STANDARD_ERRORS * one.std_error
    assert {kind for _, kind in places(fc.find_outliers(z, kinds=["pulse"]))} == {"pulse"}


@pytest.mark.parametrize("transform", [np.log, np.array])
def test_a_collapse_of_five_months_is_a_run_of_pulses(transform):
    t = np.arange(96)
    z = (500 + 4 * t) * (1 + 0.15 * np.sin(np.pi * t / 6) + 0.01 * fc.Arma().simulate(96))
    z[63:68] *= [0.02, 0.1, 0.4, 0.7, 0.9]
    assert places(fc.find_outliers(transform(z), period=12)) == [
        (t, "pulse") for t in range(63, 68)
    ]


def test_many_pulses_do_not_mask_one_another():
    planted = {0, 7, 19, 30, 44, 52, 61, 77, 85, 99}
    missed = extra = 0
    for seed in range(20):
        z = NOISE.simulate(100, seed=seed)
        z[list(planted)] += 8
        found = set(dict(places(fc.find_outliers(z))))
        missed += len(planted - found)
        extra += len(found - planted)
    # Of the 400 pulses' neighbours, 1% are named by design.
    assert (missed, extra < 20) == (0, True)


def test_a_pulse_of_five_deviations_is_found_nine_times_in_ten():
    def is_found(seed):
        z = NOISE.simulate(120, seed=seed)
        z[seed % 120] += 5
        return seed % 120 in dict(places(fc.find_outliers(z, (1, 0))))

    assert np.mean([is_found(seed) for seed in range(500)]) > 0.9


def test_the_threshold_is_bonferronis_for_white_noise_and_rises_with_the_length():
    from scipy.stats import norm

    for nobs in (1000, 10_000):
        found = fc.find_outliers(fc.Arma().simulate(nobs), (0, 0), kinds="pulse")
        # The 95% point of 3,999 draws has an error of 0.02, and the other kinds add as much.
        assert found.threshold == pytest.approx(norm.isf(0.025 / nobs), abs=0.09)


def test_a_series_with_no_usual_noise_is_refused():
    with pytest.raises(fc.InputError, match="repeat"):
        fc.find_outliers([0] * 20 + [3] + [0] * 20)


def test_a_search_for_steps_alone_finds_the_seat_belt_law(seatbelts):
    airline = ((0, 1, 1), (0, 1, 1, 12))
    result = fc.find_outliers(np.log(seatbelts["drivers"]), *airline, kinds=("step",))
    (step,) = result.outliers
    law = fc.fit_arma(
        np.log(seatbelts["drivers"]),
        airline[0],
        seasonal_order=airline[1],
        regressors=np.arange(192) >= 169,
    )
    assert (step.when, step.kind) == ("1983-02", "step")
    assert step.size == pytest.approx(law.params["x"], rel=0.01)
    assert step.std_error == pytest.approx(law.std_errors["x"], rel=0.01)
    assert result.thresholds == {"step": result.threshold}
    assert f"{result.threshold:.2f} for a step" in result.summary()


def test_the_summary_gives_the_lower_threshold_of_a_run():
    z = NOISE.simulate(150)
    z[70] += 10
    assert "beside another" not in fc.find_outliers(z, (1, 0), kinds="pulse").summary()
    z[71] -= 10
    assert "beside another" in fc.find_outliers(z, (1, 0), kinds="pulse").summary()
