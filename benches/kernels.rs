//! Criterion benches of the kernels alone, on one thread: `cargo bench`.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use fccm_core::arma::Arma;
use fccm_core::correlation::cross_correlation;
use fccm_core::parallel::Control;
use fccm_core::simulation::{Experiment, Process, Shape};
use fccm_core::unit_root::{Fccm, Form, Output};

fn kernels(criterion: &mut Criterion) {
    let model = Arma::new(&[0.5, 0.2], &[0.4]);
    let (x, y) = (model.simulate(1_000_000, 1).unwrap(), model.simulate(1_000_000, 2).unwrap());
    for (nobs, lags) in [(200, 40), (1_000_000, 40), (1_000_000, 2_000)] {
        criterion.bench_function(&format!("cross-correlation, n {nobs}, K {lags}"), |bencher| {
            bencher
                .iter(|| cross_correlation(&x[..nobs], &y[..nobs], lags, Control::with_threads(1)));
        });
    }
    let mut out = vec![0.0; x.len()];
    criterion.bench_function("residuals, n 1000000", |b| b.iter(|| model.residuals(&x, &mut out)));

    let process = Process::new(Shape::RandomWalk { drift: 0.0 }, &Arma::default()).unwrap();
    for (nobs, lags) in [(30, 5), (500, 1), (500, 15)] {
        let statistic = Fccm::new(&[lags], Form::BoxPierce, &[Output::Minimum]).unwrap();
        let experiment = Experiment { process: &process, statistic: &statistic, nobs, seed: 0 };
        criterion.bench_function(&format!("1000 TMIN draws, n {nobs}, K {lags}"), |bencher| {
            bencher.iter(|| experiment.draws(1_000, Control::with_threads(1)));
        });
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
