//! The thorough search: up through the nested models, each started from those below it.
//!
//! The lesser peaks of an ARMA likelihood differ in where they put an AR and an MA root that
//! nearly cancel, or an MA root on the unit circle. So besides the fits one coefficient smaller,
//! a model starts from smaller fits with such roots added, at the frequencies where they gain most,
//! from scattered points, and from its fit by least squares.
//! What is done for a model depends on that model alone, so a fit repeats those nested in it.

use super::sample::Sample;
use super::search::{MultiStart, Search};
use super::surface::Surface;
use super::{Effort, Estimator, Method, Order};
use crate::arma::polynomial::{lag_polynomial, multiply};
use crate::correlation::step_up;
use crate::newton::Objective;
use crate::simd::Isa;
use crate::simulation::random::subkey;
use std::collections::HashMap;
use std::f64::consts::PI;

/// The nanoseconds, by [`Estimator::cost`], that added roots may take for one model, and that a
/// plain fit of every nested model may take. Past the second, only one chain of them is fitted.
const BUDGET: f64 = 2e7;
const LATTICE_BUDGET: f64 = 2e10;
/// The moduli of an added AR root's inverse and of its MA partner's: a peak, a narrow peak, a
/// trough and a narrow trough in the spectrum.
const PAIRS: [[f64; 2]; 4] = [[0.9, 0.7], [0.98, 0.9], [0.7, 0.95], [0.92, 0.995]];
const FREQUENCIES: usize = 48;
const MOST_STARTS: usize = 4;

type Counts = [usize; 4];

/// A fit: each factor's coefficients, then the denominators', and minus the log-likelihood.
#[derive(Clone)]
struct Peak {
    parts: [Vec<f64>; 5],
    value: f64,
}

impl Peak {
    /// The coefficients with factor `i` multiplied by a polynomial.
    fn times(mut self, i: usize, polynomial: &[f64]) -> Self {
        let sign = if i.is_multiple_of(2) { -1.0 } else { 1.0 };
        let product = multiply(&lag_polynomial(&self.parts[i], sign, 1), polynomial);
        self.parts[i] = product[1..].iter().map(|c| c * sign).collect();
        self
    }

    fn coordinates(&self, order: &Order) -> Vec<f64> {
        let mut x = self.parts.concat();
        order.to_own_coordinates(&mut x);
        x
    }
}

/// The counts less `by` in each of these factors, if they have as many.
fn less(mut counts: Counts, factors: &[usize], by: usize) -> Option<Counts> {
    for &i in factors {
        counts[i] = counts[i].checked_sub(by)?;
    }
    Some(counts)
}

pub(super) struct Nested<'a, S: Isa> {
    simd: S,
    top: MultiStart<'a, S>,
    sample: Option<&'a Sample>,
}

impl<'a, S: Isa> Nested<'a, S> {
    pub fn new(simd: S, estimator: &'a Estimator, nobs: usize, sample: Option<&'a Sample>) -> Self {
        Self { simd, top: MultiStart::new(Surface::new(simd, estimator, nobs, sample)), sample }
    }

    pub fn start_denominators(&mut self, at: &[f64]) {
        self.top.denominators.copy_from_slice(at);
    }
}

/// The fits so far of one series.
struct Lattice<'a, S: Isa> {
    simd: S,
    estimator: &'a Estimator,
    sample: Option<&'a Sample>,
    y: Vec<f64>,
    products: &'a [f64],
    denominators: Vec<f64>,
    whole: bool,
    peaks: HashMap<Counts, Option<Peak>>,
}

impl<S: Isa> Lattice<'_, S> {
    /// The fit of a nested model, or None if it failed.
    fn peak(&mut self, counts: Counts) -> Option<Peak> {
        if let Some(known) = self.peaks.get(&counts) {
            return known.clone();
        }
        let order = self.estimator.order.truncated(counts);
        let estimator = Estimator { order, ..*self.estimator };
        let surface = Surface::new(self.simd, &estimator, self.y.len(), self.sample);
        let mut search = MultiStart::new(surface);
        search.surface.y.copy_from_slice(&self.y);
        search.denominators.copy_from_slice(&self.denominators);
        let mut best = search.x.clone();
        let value = if best.is_empty() { f64::MAX } else { self.climb(&mut search, &mut best) };
        let found = value.is_finite().then(|| {
            let mut all = estimator.order.coefficients(&best).into_iter();
            let take =
                |i| all.by_ref().take(counts.get(i).copied().unwrap_or(usize::MAX)).collect();
            Peak { parts: std::array::from_fn(take), value }
        });
        self.peaks.insert(counts, found.clone());
        found
    }

    fn climb(&mut self, search: &mut MultiStart<'_, S>, best: &mut [f64]) -> f64 {
        let estimator = search.surface.estimator;
        let (order, counts) = (&estimator.order, estimator.order.counts());
        let mut lowest = search.run(self.products, best);
        // An autoregression has one peak.
        if order.degrees().1 == 0 && self.sample.is_none() && lowest.is_finite() {
            return lowest;
        }
        let doubtful = best.len() > 2 || search.is_doubtful(best) || lowest.is_infinite();
        let longest = (0..4).max_by_key(|&i| counts[i]);
        for i in (0..4).filter(|&i| self.whole || Some(i) == longest).collect::<Vec<_>>() {
            let Some(below) = less(counts, &[i], 1).and_then(|counts| self.peak(counts)) else {
                continue;
            };
            // White noise has no search, and is a start only where every other has failed.
            if below.value == f64::MAX && lowest.is_finite() {
                continue;
            }
            let (mut value, start) = (below.value, below.times(i, &[1.0, 0.0]).coordinates(order));
            if estimator.method == Method::Conditional {
                // With an AR lag less, least squares explains more values, so its own does not compare.
                search.surface.values(&start, std::slice::from_mut(&mut value));
            }
            if value < lowest || doubtful {
                search.x.copy_from_slice(&start);
                search.descend(best, &mut lowest);
                if value < lowest {
                    lowest = value;
                    best.copy_from_slice(&start);
                }
            }
        }
        let starts = ((BUDGET / estimator.cost(self.y.len())) as usize).min(MOST_STARTS);
        if doubtful && self.whole && starts > 0 {
            for family in self.added_roots(order) {
                let points: Vec<f64> = family.iter().flat_map(|at| at.coordinates(order)).collect();
                let mut values = vec![0.0; family.len()];
                search.surface.values(&points, &mut values);
                for at in dips(&values).into_iter().take(starts) {
                    search.x.copy_from_slice(&points[at * best.len()..][..best.len()]);
                    search.descend(best, &mut lowest);
                }
            }
            for number in 0..if order.parameters() > 2 { 3 * starts as u64 } else { 0 } {
                search.clear();
                scatter(order, number, &mut search.x);
                search.descend(best, &mut lowest);
            }
            if estimator.method == Method::Exact && order.parameters() > 2 {
                let effort = Effort::Several;
                let squares =
                    Estimator { method: Method::Conditional, effort, ..estimator.clone() };
                let mut quick =
                    MultiStart::new(Surface::new(self.simd, &squares, self.y.len(), None));
                // This is only a start, whose roots are reflected below.
                quick.confined = false;
                quick.surface.y.copy_from_slice(&self.y);
                search.clear();
                quick.run(self.products, &mut search.x[..order.parameters()]);
                search.surface.settle(&mut search.x);
                search.descend(best, &mut lowest);
            }
            if estimator.method == Method::Exact && lowest.is_finite() {
                search.try_edges(best, &mut lowest);
            }
        }
        lowest
    }

    /// Families of starting points, each in order of frequency.
    fn added_roots(&mut self, order: &Order) -> Vec<Vec<Peak>> {
        let (counts, mut families) = (order.counts(), Vec::new());
        let wave = |modulus: f64, j: usize| {
            let angle = PI * (j as f64 + 0.5) / FREQUENCIES as f64;
            [1.0, -2.0 * modulus * angle.cos(), modulus * modulus]
        };
        for (ar, ma) in [(0, 1), (2, 3)] {
            if !order.factors[ar].dense || !order.factors[ma].dense {
                continue;
            }
            let mut below = |factors: &[usize], by| self.peak(less(counts, factors, by)?);
            if let Some(base) = below(&[ar, ma], 1) {
                for ([pole, zero], side) in
                    PAIRS.iter().flat_map(|pair| [(pair, 1.0), (pair, -1.0)])
                {
                    let start = base.clone().times(ar, &[1.0, side * pole]);
                    families.push(vec![start.times(ma, &[1.0, side * zero])]);
                }
            }
            if let Some(base) = below(&[ma], 1) {
                families
                    .extend([0.95, -0.95].map(|root| vec![base.clone().times(ma, &[1.0, root])]));
            }
            if let Some(base) = below(&[ar, ma], 2) {
                for pairs in PAIRS.chunks(2) {
                    let points =
                        pairs.iter().flat_map(|&pair| (0..FREQUENCIES).map(move |j| (pair, j)));
                    let start = |([pole, zero], j): ([f64; 2], usize)| {
                        base.clone().times(ar, &wave(pole, j)).times(ma, &wave(zero, j))
                    };
                    families.push(points.map(start).collect());
                }
            }
            if let Some(base) = below(&[ma], 2) {
                let start = |j| base.clone().times(ma, &wave(0.95, 4 * j + 1));
                families.push((0..FREQUENCIES / 4).map(start).collect());
            }
        }
        families
    }
}

/// Sets the noise's coordinates to those of a model with scattered partial autocorrelations.
fn scatter(order: &Order, number: u64, x: &mut [f64]) {
    for factor in order.factors.iter().filter(|factor| factor.dense) {
        for at in factor.place.clone() {
            let share = subkey(number, at as u64) as f64 / u64::MAX as f64;
            step_up(&mut x[factor.place.start..=at], 0.95 * (PI * share).cos());
        }
        x[factor.place.clone()].iter_mut().for_each(|c| *c *= -factor.sign());
    }
    order.to_own_coordinates(x);
}

/// The places of the local minima, lowest first.
fn dips(values: &[f64]) -> Vec<usize> {
    let is_dip = |&i: &usize| {
        let around = &values[i.saturating_sub(1)..values.len().min(i + 2)];
        values[i].is_finite() && !around.iter().any(|other| *other < values[i])
    };
    let mut places: Vec<usize> = (0..values.len()).filter(is_dip).collect();
    places.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    places
}

impl<S: Isa> Search for Nested<'_, S> {
    fn products(&self) -> usize {
        self.top.products()
    }

    fn series(&mut self) -> &mut [f64] {
        self.top.series()
    }

    fn run(&mut self, products: &[f64], best: &mut [f64]) -> f64 {
        let (estimator, y) = (self.top.surface.estimator, self.top.surface.y.clone());
        let models: usize = estimator.order.counts().iter().map(|count| count + 1).product();
        let mut lattice = Lattice {
            simd: self.simd,
            estimator,
            sample: self.sample,
            products,
            denominators: self.top.denominators.clone(),
            whole: models as f64 * estimator.cost(y.len()) < LATTICE_BUDGET,
            peaks: HashMap::new(),
            y,
        };
        let lowest = lattice.climb(&mut self.top, best);
        let has_ridges = best.len() > 2 || self.top.is_doubtful(best);
        if has_ridges && lowest.is_finite() { self.top.polish(best, lowest) } else { lowest }
    }
}
