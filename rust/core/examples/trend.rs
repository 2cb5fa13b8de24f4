//! ADF from Rust alone: `cargo run --release --example trend`.

use fccm_core::arma::Arma;
use fccm_core::parallel::Control;
use fccm_core::simulation::{Exceedances, Experiment, Process, Shape};
use fccm_core::unit_root::{Adf, Criterion, Lags, Options, UnitRootTest};
use fccm_core::{Result, Trend};

fn main() -> Result<()> {
    let line = Process::new(Shape::LinearTrend { slope: 0.1 }, &Arma::new(&[0.8], &[]))?;
    let series = line.sample(120, 1, 7)?;

    let adf = Adf::new(Options::new(Trend::Linear, Lags::Chosen(Criterion::Aic, None)))?;
    let outcome = adf.run(&series)?;
    println!("ADF {:.3}, p-value {:.4}", outcome.statistic, outcome.pvalue);

    // The surface ignores the lag search. A simulation repeats it on every draw.
    let walk = Process::new(Shape::RandomWalk { drift: 0.0 }, &Arma::default())?;
    let experiment = Experiment { process: &walk, statistic: &adf, nobs: series.len(), seed: 1 };
    let below = Exceedances::new(vec![(0, outcome.statistic)], true);
    let extreme = experiment.run(0..99_999, below, Control::default())?.beyond[0];
    println!("simulated p-value {:.4}", (extreme + 1) as f64 / 100_000.0);
    Ok(())
}
