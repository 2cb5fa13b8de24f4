"""Tests of causality, of lags and of cointegration, each under its own null."""

import fccm_rs as fc
import numpy as np

from .case import Case
from .claims import pvalue, rejection
from .processes import draws, var, walk

# The last two series do not help to predict the first two.
BLOCKS = np.array([[0.5, 0.2, 0, 0], [-0.2, 0.4, 0, 0], [0.3, 0, 0.6, 0.1], [0, 0.3, 0.2, 0.3]])
# The second series follows the first, and the third is a walk of its own.
FOLLOWER = np.array([[1, 0, 0], [0.4, 0.6, 0], [0, 0, 1]])
ONE_WAY = np.array([[0.5, 0], [0.4, 0.3]])


def no_feedback(rng, method):
    result = fc.granger_test(var(rng, 200, ONE_WAY), 1, 0, method=method)
    return {"rejects": rejection(result)}


def no_feedback_by_leads(rng):
    return {"rejects": rejection(fc.sims_test(var(rng, 200, ONE_WAY), 1, 0))}


def no_feedback_between_blocks(rng, method, form, nobs=100):
    y = var(rng, nobs, BLOCKS)
    result = fc.granger_test(y, [2, 3], [0, 1], form=form, method=method, **draws(rng, 39))
    return {"rejects": rejection(result)}


def independent_walks_with_drift(rng, method):
    y = np.c_[walk(rng, 100, 0.5), walk(rng, 100, 0.5)]
    result = fc.granger_test(y, 1, 0, integrated=1, method=method, **draws(rng, 39))
    return {"rejects": rejection(result)}


def one_lag(rng):
    return {"M(2)": pvalue(fc.choose_lags(var(rng, 100, BLOCKS), 4).pvalues[2])}


def independent_walks(rng):
    result = fc.engle_granger_test(np.c_[walk(rng, 60), walk(rng, 60)], max_lags=2)
    return {"rejects": rejection(result)}


def one_relation(rng, method, nobs):
    y = var(rng, nobs, FOLLOWER, 0.3)
    ranks = fc.johansen_test(y, 0, method=method, **draws(rng, 39))
    exogeneity = fc.weak_exogeneity_test(ranks, 0, rank=1, method=method, **draws(rng, 39))
    return {
        "trace": pvalue(ranks.trace_pvalues[1], ranks.reps),
        "largest eigenvalue": pvalue(ranks.max_eigen_pvalues[1], ranks.reps),
        "exogeneity": rejection(exogeneity),
    }


def one_relation_and_a_step(rng, method):
    step = np.arange(100) >= 60
    y = var(rng, 100, FOLLOWER, 0.2) + 0.5 * step.cumsum()[:, None]
    ranks = fc.johansen_test(y, regressors=step, method=method, **draws(rng, 39))
    return {"trace": pvalue(ranks.trace_pvalues[1], ranks.reps)}


def true_restrictions(rng):
    y = var(rng, 100, FOLLOWER, 0.2)
    fit = fc.fit_vecm(y, 1, 0, held=0, combinations=[1, -1, 0], **draws(rng, 39))
    return {"rejects": rejection(fit.restrictions)}


CASES = [
    Case("granger_test", no_feedback, 150, method="asymptotic"),
    Case("granger_test", no_feedback_between_blocks, 150, method="simulate", form="wald"),
    Case("granger_test", no_feedback_between_blocks, 60, method="asymptotic", form="f", nobs=200),
    Case("granger_test", no_feedback_between_blocks, 60, method="asymptotic", form="lr", nobs=200),
    Case("granger_test", independent_walks_with_drift, 200, method="simulate"),
    Case("sims_test", no_feedback_by_leads, 150),
    Case("choose_lags", one_lag, 200),
    Case("engle_granger_test", independent_walks, 500),
    Case("johansen_test weak_exogeneity_test", one_relation, 200, method="simulate", nobs=100),
    Case("johansen_test weak_exogeneity_test", one_relation, 100, method="asymptotic", nobs=500),
    Case("johansen_test", one_relation_and_a_step, 100, method="simulate"),
    Case("fit_vecm", true_restrictions, 200),
]
