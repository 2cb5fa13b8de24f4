//! Pulses, steps and decays, estimated together with the model (Chen and Liu, 1993).
//!
//! Each outlier has a price in twice the log-likelihood, and the search looks for the set that
//! gains most over its price. It adds what a robust scan shows, so that outliers cannot mask one
//! another, refits, drops what no longer pays, and tries a run of pulses in place of a cluster.

pub use super::calibration::Calibrated;
use super::scan::Scan;
use super::{Fit, Input, Regression};
use crate::Result;
use crate::least_squares::dot;
use crate::parallel::Control;

/// The share of a decay that is left after one period, as Chen and Liu have it.
pub const DECAY: f64 = 0.7;
/// The price of a pulse that lengthens a run: its place is given, so a 1% test is enough.
const NEIGHBOUR: f64 = 6.63;
/// The longest run tried in place of a cluster.
const LONGEST_RUN: usize = 12;
/// The most outliers in one series, and the fewest values for each.
pub const MOST_OUTLIERS: usize = 100;
const VALUES_EACH: usize = 5;
/// The most draws behind a threshold.
pub const DRAWS: usize = 3_999;

/// The shape of an outlier's effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// One value.
    Pulse,
    /// Every value from then on.
    Step,
    /// A jump that fades by [`DECAY`].
    Decay,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 3] = [Self::Pulse, Self::Step, Self::Decay];

    /// The share of the effect that is left after one period.
    pub fn rate(self) -> f64 {
        [0.0, 1.0, DECAY][self as usize]
    }

    /// `"pulse"`, `"step"` or `"decay"`.
    pub fn name(self) -> &'static str {
        ["pulse", "step", "decay"][self as usize]
    }

    /// Its price above a pulse's. The scan holds the ARMA coefficients fixed, and refitting them
    /// flatters a lasting change most; these keep false alarms at their level in
    /// `benches/outliers.py`.
    pub fn surcharge(self) -> f64 {
        [0.0, 5.0, 4.0][self as usize]
    }
}

/// An outlier's place and shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Outlier {
    /// The first value that it moves, from 0.
    pub position: usize,
    /// Its shape.
    pub kind: Kind,
}

impl Outlier {
    /// Its effect on `length` values, for a size of 1.
    pub fn pattern(self, length: usize) -> Vec<f64> {
        let mut x = vec![0.0; length];
        let fading = |height: &f64| Some(height * self.kind.rate()).filter(|next| *next > 1e-30);
        let heights = std::iter::successors(Some(1.0), fading);
        x.iter_mut().skip(self.position).zip(heights).for_each(|(x, height)| *x = height);
        x
    }
}

/// A set of outliers in time order, and the fit that has them as its last inputs.
#[derive(Clone, Debug)]
pub struct Outliers {
    /// The outliers.
    pub found: Vec<Outlier>,
    /// The fit.
    pub fit: Fit,
}

/// The price of a pulse in a search for every kind; see [`Detector::calibrated`].
///
/// # Errors
/// Those of that function.
pub fn threshold(
    model: &Regression,
    coefficients: &[f64],
    alpha: f64,
    seed: u64,
    control: Control<'_>,
) -> Result<f64> {
    Ok(Detector::calibrated(model, coefficients, &Kind::ALL, alpha, seed, control)?
        .detector
        .threshold)
}

/// Twice the log-likelihood gained by explaining this share of the sum of squares.
pub(super) fn gain(rows: usize, share: f64) -> f64 {
    -(rows as f64) * (1.0 - share).max(1e-300).ln()
}

/// The search in one series.
#[derive(Clone, Copy)]
pub struct Detector<'a> {
    /// The model without outliers.
    pub model: &'a Regression,
    /// The price of the cheapest of those kinds.
    pub threshold: f64,
    /// The kinds to look for.
    pub kinds: &'a [Kind],
}

impl Detector<'_> {
    /// What a lone outlier of this kind must gain, in twice the log-likelihood.
    pub fn price(&self, kind: Kind) -> f64 {
        let least = self.kinds.iter().map(|kind| kind.surcharge()).fold(f64::MAX, f64::min);
        self.threshold + (kind.surcharge() - least)
    }

    fn with(&self, outliers: &[Outlier]) -> Regression {
        let mut model = self.model.clone();
        let patterns = outliers.iter().map(|outlier| outlier.pattern(self.model.y.len()));
        model.inputs.extend(patterns.map(Input::regressor));
        model
    }

    fn price_beside(&self, outlier: Outlier, others: &[Outlier]) -> f64 {
        let touches = |other: &Outlier| {
            other.kind == Kind::Pulse && other.position.abs_diff(outlier.position) == 1
        };
        if outlier.kind == Kind::Pulse && others.iter().any(touches) {
            NEIGHBOUR.min(self.threshold)
        } else {
            self.price(outlier.kind)
        }
    }

    /// Twice the log-likelihood less the prices. Each outlier takes a degree of freedom, which
    /// the likelihood does not count, so the later ones cost a little more.
    fn net(&self, set: &Outliers) -> f64 {
        let rows = set.fit.rows as f64;
        let price = |(i, &one): (usize, &Outlier)| {
            self.price_beside(one, &set.found[..i]) * rows / (rows - i as f64)
        };
        2.0 * set.fit.log_likelihood - set.found.iter().enumerate().map(price).sum::<f64>()
    }

    /// The fit of a set, from the coefficients of another or held at them; None if it has none.
    fn fitted(&self, mut found: Vec<Outlier>, near: &Outliers, refit: bool) -> Option<Outliers> {
        found.sort();
        let mut coefficients = near.fit.coefficients.clone();
        if refit {
            // As regressors, many pulses would draw an MA root to the unit circle, where the
            // model seems to know every value. As gaps they do not (Gómez, Maravall and Peña, 1999).
            let (pulses, lasting): (Vec<_>, Vec<_>) =
                found.iter().partition(|one| one.kind == Kind::Pulse);
            let mut model = self.with(&lasting);
            pulses.iter().for_each(|pulse: &Outlier| model.y[pulse.position] = f64::NAN);
            coefficients = model.fit_from(&coefficients).ok()?.coefficients;
        }
        Some(Outliers { fit: self.with(&found).evaluate(&coefficients).ok()?, found })
    }

    fn most(&self) -> usize {
        (self.model.y.iter().filter(|y| !y.is_nan()).count() / VALUES_EACH).min(MOST_OUTLIERS)
    }

    /// The best further outlier of each kind, with its gain over its price by the plain variance
    /// and by the robust one.
    fn candidates(&self, found: &[Outlier], coefficients: &[f64]) -> Vec<(Outlier, [f64; 2])> {
        let Ok(scan) = Scan::new(&self.with(found), coefficients) else { return Vec::new() };
        let total = dot(&scan.residuals, &scan.residuals);
        // Where most residuals are zero, as in sparse counts, the median says nothing.
        let robust = scan.robust_variance().max(0.02 * total / scan.used as f64);
        let mut best = Vec::new();
        for (kind, reductions) in Kind::ALL.into_iter().zip(scan.reductions()) {
            let net = |(t, &reduction): (usize, &f64)| {
                let outlier = Outlier { position: scan.start + t, kind };
                let price = self.price_beside(outlier, found);
                (outlier, [gain(scan.used, reduction / total) - price, reduction / robust - price])
            };
            let worthwhile = |(_, reduction): &(usize, &f64)| {
                **reduction > 4.0 * robust.min(total / scan.used as f64)
            };
            let all = reductions.iter().enumerate().filter(worthwhile).map(net);
            if self.kinds.contains(&kind) && found.len() < self.most() {
                best.extend(all.max_by(|a, b| a.1[1].total_cmp(&b.1[1])));
            }
        }
        best
    }

    /// Adds, with the coefficients held, all that the robust scan shows.
    fn unmasked(&self, set: &Outliers) -> Option<Outliers> {
        let mut found = set.found.clone();
        while let Some((outlier, _)) = (self.candidates(&found, &set.fit.coefficients).into_iter())
            .filter(|(_, nets)| nets[0].max(nets[1]) > 0.0)
            .max_by(|a, b| a.1[0].total_cmp(&b.1[0]))
        {
            found.push(outlier);
        }
        if found.len() == set.found.len() { None } else { self.fitted(found, set, true) }
    }

    /// Drops, one at a time, the outliers that do not pay their price.
    fn pruned(&self, mut set: Outliers) -> Outliers {
        loop {
            let Ok(errors) = self.with(&set.found).linear_errors(&set.fit.coefficients) else {
                return set;
            };
            let first = self.model.weights();
            let margin = |i: usize| {
                let ratio = (set.fit.weights[first + i] / errors[first + i]).powi(2);
                let others = [&set.found[..i], &set.found[i + 1..]].concat();
                let gain = set.fit.rows as f64 * (ratio / set.fit.rows as f64).ln_1p();
                // Refitting the coefficients can take back much of the gain of a lasting change.
                let doubt = if set.found[i].kind == Kind::Pulse { 0.6 } else { 0.0 };
                (others.clone(), gain, doubt * gain < self.price_beside(set.found[i], &others))
            };
            let mut weak: Vec<_> = (0..set.found.len()).map(margin).filter(|one| one.2).collect();
            weak.sort_by(|a, b| a.1.total_cmp(&b.1));
            let mut without = weak.into_iter().filter_map(|one| self.fitted(one.0, &set, true));
            match without.find(|smaller| self.net(smaller) > self.net(&set)) {
                Some(smaller) => set = smaller,
                None => return set,
            }
        }
    }

    /// The sets with a run of pulses in place of a step or a decay and whatever else lies within.
    fn runs(&self, set: &Outliers) -> Vec<Outliers> {
        let lasting = set.found.iter().filter(|one| one.kind != Kind::Pulse);
        let run = |from: usize, length: usize| {
            let is_observed = |t: &usize| self.model.y.get(*t).is_some_and(|y| !y.is_nan());
            let pulses = (from..from + length)
                .filter(is_observed)
                .map(|position| Outlier { position, kind: Kind::Pulse });
            let outside = |one: &&Outlier| !(from..=from + length).contains(&one.position);
            let found: Vec<_> = set.found.iter().filter(outside).copied().chain(pulses).collect();
            (found.len() <= self.most()).then(|| self.fitted(found, set, false))?
        };
        let best_run = |one: &Outlier| {
            let earlier = set.found.iter().rev().filter(|other| other.position < one.position);
            let from = earlier.fold(one.position, |from, other| {
                if other.position + 2 >= from { other.position } else { from }
            });
            let all =
                (1..=LONGEST_RUN).filter_map(|length| run(from, one.position - from + length));
            let best = all.max_by(|a, b| self.net(a).total_cmp(&self.net(b)))?;
            self.fitted(best.found, set, true)
        };
        lasting.filter(|_| self.kinds.contains(&Kind::Pulse)).filter_map(best_run).collect()
    }

    /// The most that a first outlier gains over its price, from the model's `fit` without any.
    pub(super) fn best_first_gain(&self, fit: Fit) -> f64 {
        let clean = Outliers { found: Vec::new(), fit };
        let candidates = self.candidates(&[], &clean.fit.coefficients).into_iter();
        let trials = candidates.filter_map(|(outlier, _)| self.fitted(vec![outlier], &clean, true));
        trials.map(|trial| self.net(&trial) - self.net(&clean)).fold(0.0, f64::max)
    }

    /// The outliers, from the model's `fit` without any.
    pub fn detect(&self, fit: Fit) -> Outliers {
        let mut set = Outliers { found: Vec::new(), fit };
        for _ in 0..MOST_OUTLIERS {
            // A model that was fitted through a step has taken it in as persistence, so a
            // candidate that falls well short of its price is still tried with a refit.
            let hopeful = |(outlier, nets): &(Outlier, [f64; 2])| {
                nets[0] > -self.threshold * if outlier.kind == Kind::Pulse { 0.15 } else { 0.7 }
            };
            let singles =
                self.candidates(&set.found, &set.fit.coefficients).into_iter().filter(hopeful);
            let added =
                |(outlier, _)| self.fitted([&set.found[..], &[outlier]].concat(), &set, true);
            let mut trials: Vec<_> = singles.filter_map(added).collect();
            trials.extend(self.unmasked(&set).map(|larger| self.pruned(larger)));
            trials.extend(self.runs(&set));
            match trials.into_iter().max_by(|a, b| self.net(a).total_cmp(&self.net(b))) {
                Some(best) if self.net(&best) > self.net(&set) + 1e-3 => set = self.pruned(best),
                _ => break,
            }
        }
        set
    }
}
