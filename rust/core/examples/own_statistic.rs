//! A statistic of your own on the engine: `cargo run --release --example own_statistic`.
//!
//! It is Dickey and Fuller's t ratio with no constant, written twice: for one series, and for a
//! series in each vector lane. Both see the same draws.

use fccm_core::Result;
use fccm_core::arma::Arma;
use fccm_core::parallel::Control;
use fccm_core::simd::{Isa, Lanes, vectorize};
use fccm_core::simulation::{
    AnyStatistic, Experiment, Function, Histograms, Process, Shape, Statistic,
};

fn dickey_fuller(z: &mut [f64]) -> Result<f64> {
    let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
    for pair in z.windows(2) {
        let (x, y) = (pair[0], pair[1] - pair[0]);
        (xx, xy, yy) = (xx + x * x, xy + x * y, yy + y * y);
    }
    Ok(xy / ((xx * yy - xy * xy) / (z.len() - 2) as f64).sqrt())
}

struct DickeyFuller;

impl Statistic for DickeyFuller {
    fn columns(&self) -> usize {
        1
    }

    fn min_nobs(&self) -> usize {
        3
    }

    fn cost(&self, nobs: usize) -> f64 {
        0.4 * nobs as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        move |z, out| {
            vectorize(
                simd,
                #[inline(always)]
                || {
                    let [mut xx, mut xy, mut yy] = [Lanes::splat(simd, 0.0); 3];
                    for pair in z.windows(2) {
                        let (x, y) = (pair[0], pair[1] - pair[0]);
                        (xx, xy, yy) = (x.mul_add(x, xx), x.mul_add(y, xy), y.mul_add(y, yy));
                    }
                    out[0] = xy / ((xx * yy - xy * xy) / (nobs - 2) as f64).sqrt();
                },
            )
        }
    }
}

fn main() -> Result<()> {
    let process = &Process::new(Shape::RandomWalk { drift: 0.0 }, &Arma::default())?;
    let plain = Function::of_series(150.0, dickey_fuller);
    let statistics: [(&str, &dyn AnyStatistic); 2] =
        [("a function", &plain), ("the trait", &DickeyFuller)];
    for (name, statistic) in statistics {
        let experiment = Experiment { process, statistic, nobs: 100, seed: 1 };
        let law = &experiment.run(0..1_000_000, Histograms::default(), Control::default())?.0[0];
        let (value, error) = (law.quantiles(&[0.05])[0], law.quantile_errors(&[0.05])[0]);
        println!("{name}: the 5% critical value is {value:.4} (standard error {error:.4})");
    }
    Ok(())
}
