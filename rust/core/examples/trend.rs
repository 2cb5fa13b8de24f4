//! ADF with a simulated p-value, from Rust alone: `cargo run --release --example trend`.

use fccm_core::arma::Arma;
use fccm_core::parallel::Control;
use fccm_core::simulation::{AnyStatistic, Exceedances, Experiment, Process, Shape};
use fccm_core::unit_root::{Classical, Column, Criterion, Lags, Test};
use fccm_core::{Result, Trend};

fn main() -> Result<()> {
    let line = Process::new(Shape::LinearTrend { slope: 0.1 }, &Arma::new(&[0.8], &[]))?;
    let series = line.sample(120, 1, 7)?;

    let lags = [Lags::Chosen(Criterion::Aic, None)];
    let adf = Classical::new(Test::Adf, Trend::Linear, &lags, &[Column::Statistic])?;
    let observed = adf.observe(&series)?[0];

    let walk = Process::new(Shape::RandomWalk { drift: 0.0 }, &Arma::default())?;
    let experiment = Experiment { process: &walk, statistic: &adf, nobs: series.len(), seed: 1 };
    let below = Exceedances::new(vec![(0, observed)], true);
    let extreme = experiment.run(0..99_999, below, Control::default())?.beyond[0];
    println!("ADF {observed:.3}, p-value {:.4}", (extreme + 1) as f64 / 100_000.0);
    Ok(())
}
