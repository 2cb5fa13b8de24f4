//! The unit-root tests as a Rust caller meets them.

use fccm_core::Trend;
use fccm_core::arma::Arma;
use fccm_core::parallel::Control;
use fccm_core::simulation::AnyStatistic;
use fccm_core::unit_root::{
    Adf, Break, Classical, Column, Fccm, Form, Lags, Options, Test, UnitRootTest, by_name,
};

#[test]
fn the_shipped_surfaces_give_published_critical_values() {
    // MacKinnon (2010), Table 2, with a line at 5%; ours count one more observation than his T.
    let expected = -3.41049 - 4.3904 / 99.0 - 9.036 / 99f64.powi(2) - 45.374 / 99f64.powi(3);
    let adf = Adf::new(Options::new(Trend::Linear, Lags::Fixed(0))).unwrap();
    let found = adf.law(Some(100), 0, Control::default()).unwrap().critical_value(0.05);
    // Four standard errors of one cell of the surface: 2,000,000 draws, at a density of 0.12.
    assert!((found - expected).abs() < 4.0 * (0.05f64 * 0.95 / 2e6).sqrt() / 0.12, "{found}");

    // Castaño (2005), Table 4.10, prints 0.093 for an approximation that is 0.002 too high.
    let [_, rule] = Fccm::laws(30, 5, Form::BoxPierce, Control::default()).unwrap();
    assert!((rule.size(0.05) - 0.091).abs() < 0.001, "{}", rule.size(0.05));
}

#[test]
fn classical_gives_the_statistic_of_the_test_that_it_names() {
    let z = Arma::new(&[0.8], &[]).simulate(80, 1).unwrap();
    let options =
        r#"{"trend": "ct", "lags": [2], "columns": ["statistic"], "kind": "both", "trim": 0.1}"#;
    for (name, test) in [
        ("adf", Test::Adf),
        ("dfgls", Test::DfGls),
        ("pp", Test::PhillipsPerron),
        ("kpss", Test::Kpss),
        ("zivot-andrews", Test::ZivotAndrews(Break::Both, 0.1)),
    ] {
        let classical =
            Classical::new(test, Trend::Linear, &[Lags::Fixed(2)], &[Column::Statistic]);
        assert_eq!(classical.unwrap().observe(&z), by_name(name, options).unwrap().observe(&z));
    }
}
