//! The engine's promises of repeatability.

use super::*;
use crate::Error;
use crate::arma::Arma;
use crate::simd::{Backend, Isa, Scalar};
use crate::unit_root::{Fccm, Form, Output};

fn setting() -> (Process, Fccm) {
    let noise = Arma::new(&[0.5], &[0.3]).seasonal(&[0.4], &[], 4).unwrap();
    let process = Process::new(Shape::RandomWalk { drift: 0.1 }, &noise).unwrap();
    (process, Fccm::new(&[3, 14], Form::LjungBox, &[Output::Null, Output::Trend]).unwrap())
}

fn rows<S: Isa>(simd: S) -> Vec<f64> {
    let (process, statistic) = setting();
    let mut rows = vec![0.0; 37 * 4];
    statistic::sampler(simd, &statistic, &process, 61, 9)(5, &mut rows);
    rows
}

#[test]
fn every_vector_width_gives_the_scalar_rows() {
    let mut found = vec![rows(pulp::Scalar128b), rows(pulp::Scalar512b)];
    found.extend(Backend::available().into_iter().map(|backend| dispatch!(backend, |s| rows(s))));
    let expected = rows(Scalar);
    for rows in found {
        for (a, b) in rows.iter().zip(&expected) {
            assert!((a / b - 1.0).abs() < 1e-10, "{a} against {b}");
        }
    }
}

#[test]
fn threads_and_ranges_do_not_change_a_draw() {
    let (process, statistic) = setting();
    let experiment = Experiment { process: &process, statistic: &statistic, nobs: 80, seed: 1 };
    let whole = experiment.draws(10_001, Control::with_threads(1)).unwrap();
    assert_eq!(whole, experiment.draws(10_001, Control::with_threads(5)).unwrap());
    let tail = experiment.run(4_003..10_001, Draws::default(), Control::default()).unwrap();
    assert_eq!(whole[4_003 * 4..], tail.into_rows());
}

#[test]
fn a_monitor_can_stop_a_run() {
    let (process, statistic) = setting();
    let experiment = Experiment { process: &process, statistic: &statistic, nobs: 80, seed: 1 };
    let control = Control { threads: Some(2), monitor: Some(&mut |_| false) };
    let stopped = experiment.run(0..MAX_REPS, Histograms::default(), control);
    assert_eq!(stopped.unwrap_err(), Error::Interrupted);
}
