"""The public functions, methods and classes that have no case, each with its reason."""

# Methods of these names word, draw or store what a result already holds.
PRESENTATION = {
    "caution",
    "chart",
    "describe",
    "draw",
    "equation",
    "grid",
    "plot",
    "save",
    "table",
    "to_frame",
    "verdict",
}

_REASONS = {
    "It reads data, or names the processor.": (
        "load_example",
        "load_table",
        "read_frame",
        "read_series",
        "simd_backend",
    ),
    "It is exact arithmetic on what it is given, and estimates nothing.": (
        "Arma",
        "LocalTrend.arima",
        "Transform",
        "fractional_difference",
        "theoretical_ccf",
        "variance_inflation",
    ),
    "It gives point estimates, and reports no uncertainty.": (
        "ArimaFit.interpolate",
        "Surface",
        "TransferFunction.impulse_response",
        "TransferFunction.step_response",
        "VectorFit.structural_form",
        "periodogram",
        "yule_walker",
    ),
    "It looks up or words numbers of a result whose function has a case.": (
        "Correlogram.at",
        "FractionalOrder.estimate",
        "Table.at",
        "Table.join",
        "Table.to_latex",
        "Table.to_markdown",
        "ZivotAndrewsResult.where",
    ),
    "It hands the same model to statsmodels or to the core.": (
        "ArimaFit.kernel",
        "ArimaFit.to_statsmodels",
        "JohansenResult.vecm",
        "RegressionFit.kernel",
    ),
    "It smooths a table's values, and gives the smoothed ones no error.": ("Table.fit_surface",),
    "It shows the results of trend_test, forecast, diagnose and backtest.": ("report",),
    "Its tables are those of rejection_rates.": ("run_study",),
    "It measures gaps from printed tables, whose truth is not known.": ("reproduce",),
}
EXEMPT = {name: reason for reason, names in _REASONS.items() for name in names}
