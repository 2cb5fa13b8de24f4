//! A regression's columns, made ready for the filter: differenced, centred and scaled.

use super::{Differences, Input, Regression};
use crate::algebra::{factor, regression};
use crate::error::{Result, invalid};
use crate::interrupt::poll;
use crate::limits::{MAX_VALUES, at_most};
use crate::series::{interpolated, unit_of};
use crate::simd::{Lanes, Scalar};

/// The share of its sum of squares that a column must keep beside those before it.
pub(super) const DISTINCT: f64 = 1e-11;

/// An input with a denominator, whose columns change with its coefficients.
#[derive(Clone)]
pub(super) struct Dynamic {
    /// Its differences, from the earliest that is known, and what it is taken to be before them.
    pub changes: Vec<f64>,
    pub before: f64,
    /// The position in `changes` of the first row's ω₀ term.
    pub latest: usize,
    pub denominator: usize,
    /// The columns of its ω, and of its start-up terms.
    pub weights: std::ops::Range<usize>,
    pub transients: std::ops::Range<usize>,
}

/// The columns are the trend's terms, every ω, every start-up term, and y.
#[derive(Clone)]
pub(super) struct Sample {
    /// The values, row by row; zeros stand in for the columns of `dynamic`. In place of y are its
    /// least-squares residuals, which keep their digits however well the columns explain it.
    pub values: Vec<f64>,
    pub width: usize,
    pub dynamic: Vec<Dynamic>,
    /// The least-squares coefficients that were taken out of y.
    pub removed: Vec<f64>,
    /// Each column is (its differences ÷ `units`) − `centres`.
    pub units: Vec<f64>,
    pub centres: Vec<f64>,
    /// For a sample in levels, which rows are observed. Its first rows are zeros, one for each
    /// that differencing takes, and the rest are the sums of the columns. Else empty.
    pub observed: Vec<bool>,
    pub differences: Differences,
    /// The position in y of the first row.
    pub start: usize,
    /// y with straight lines across its gaps, and its last value repeated over the future.
    pub filled: Vec<f64>,
    /// The differenced least-squares residuals, with zeros where a gap enters.
    pub residuals: Vec<f64>,
}

fn mean(values: &[f64]) -> f64 {
    values[0] + values.iter().map(|value| value - values[0]).sum::<f64>() / values.len() as f64
}

/// The differences of x, in units that make x at most about 1, and those units.
fn scaled_changes(x: &[f64], differences: Differences) -> (Vec<f64>, f64) {
    let unit = unit_of(x);
    let mut changes: Vec<f64> = x.iter().map(|value| value / unit).collect();
    differences.apply(&mut changes);
    // What is left of a wave differenced at its own period, or of a line, is rounding error.
    let range = x.iter().fold(0f64, |range, value| range.max((value - x[0]).abs())) / unit;
    let kept = &mut changes[differences.lost()..];
    let level = if kept[0].abs() < 1e-10 * range { 0.0 } else { kept[0] };
    if kept.iter().all(|change| (change - level).abs() < 1e-10 * range) {
        kept.fill(level);
    }
    (changes, unit)
}

impl Sample {
    /// The sample and `steps` rows more, in levels if asked, if it has gaps or if it runs on.
    pub fn new(model: &Regression, steps: usize, in_levels: bool) -> Result<Self> {
        let (differences, lost) = (model.differences, model.differences.lost());
        let (n, start, width) = (model.y.len(), model.start(), model.columns() + 1);
        let (first, terms) = (start + lost, model.noise.trend.terms());
        let (rows, known) = (n + steps - first, n - first);
        at_most("the number of values in the regression", rows * width, MAX_VALUES)?;
        let mut sample = Self {
            values: vec![0.0; rows * width],
            width,
            dynamic: Vec::new(),
            removed: Vec::new(),
            units: vec![1.0; width],
            centres: vec![0.0; width],
            observed: Vec::new(),
            differences,
            start: first,
            filled: interpolated(&model.y),
            residuals: Vec::new(),
        };
        sample.filled.resize(n + steps, sample.filled[n - 1]);
        let centre = |changes: &[f64]| if terms > 0 { mean(&changes[..known]) } else { 0.0 };
        let time: Vec<f64> = (0..rows).map(|t| (start + t + 1) as f64).collect();
        for (column, values) in [&vec![1.0; rows], &time].into_iter().enumerate().take(terms) {
            sample.set(column, values, 1.0, if column == 0 { 0.0 } else { centre(values) });
        }
        let (mut column, mut transient) = (terms, terms + model.weights());
        for input in &model.inputs {
            let Some(x) = input.x.get(..n + steps - input.delay) else {
                return invalid("each input must cover the series and the steps ahead");
            };
            let (changes, unit) = scaled_changes(x, differences);
            let weights = column..column + input.numerator + 1;
            column = weights.end;
            if input.denominator == 0 {
                for (column, lag) in weights.zip(input.delay..) {
                    let values = &changes[first - lag..];
                    sample.set(column, values, unit, centre(values));
                }
                continue;
            }
            let level = if input.at_rest { 0.0 } else { centre(&changes[first - input.delay..]) };
            sample.units[weights.clone()].fill(unit);
            sample.centres[weights.clone()].fill(level);
            let transients = transient..transient + input.transients();
            transient = transients.end;
            sample.add_dynamic(input, &changes, level, [weights, transients]);
        }
        let unit = unit_of(&sample.filled);
        let scaled: Vec<f64> = sample.filled[start..].iter().map(|y| y / unit).collect();
        let changes = differences.of(&scaled);
        sample.set(width - 1, &changes, unit, centre(&changes));
        sample.remove_least_squares(known);
        let with_gaps = differences.of(&model.y[start..]);
        let pairs = sample.values.chunks(width).zip(&with_gaps);
        let kept = pairs.map(|(row, change)| if change.is_nan() { 0.0 } else { row[width - 1] });
        sample.residuals = kept.collect();
        if in_levels || steps > 0 || model.y[start..].iter().any(|y| y.is_nan()) {
            sample.observed = (start..n + steps).map(|t| t < n && !model.y[t].is_nan()).collect();
            sample.sum_up();
        }
        Ok(sample)
    }

    fn set(&mut self, column: usize, values: &[f64], unit: f64, centre: f64) {
        poll(8 * values.len());
        (self.units[column], self.centres[column]) = (unit, centre);
        for (row, value) in self.values.chunks_mut(self.width).zip(values) {
            row[column] = value - centre;
        }
    }

    fn add_dynamic(
        &mut self,
        input: &Input,
        changes: &[f64],
        level: f64,
        [weights, transients]: [std::ops::Range<usize>; 2],
    ) {
        let unknown = if input.at_rest { 0 } else { self.differences.lost() };
        let changes: Vec<f64> = changes[unknown..].iter().map(|change| change - level).collect();
        self.dynamic.push(Dynamic {
            before: if input.at_rest { 0.0 } else { changes[0] },
            changes,
            latest: self.start - input.delay - unknown,
            denominator: input.denominator,
            weights,
            transients,
        });
    }

    fn remove_least_squares(&mut self, rows: usize) {
        let width = self.width;
        let mut products = Lanes::zeros(Scalar, width * width);
        for row in self.values.chunks(width).take(rows) {
            poll(width * width);
            for (i, &value) in row.iter().enumerate().filter(|(_, value)| **value != 0.0) {
                for (product, &other) in products[i * width..][..=i].iter_mut().zip(row) {
                    *product = *product + value * other;
                }
            }
        }
        factor(&mut products, width, DISTINCT);
        let mut found = Lanes::zeros(Scalar, width - 1);
        regression(&products, width, width - 1, &mut found);
        self.removed = found.iter().map(|beta| beta.sum()).collect();
        for row in self.values.chunks_mut(width) {
            row[width - 1] -= self.removed.iter().zip(&*row).map(|(b, x)| b * x).sum::<f64>();
        }
    }

    fn sum_up(&mut self) {
        let (lost, width) = (self.differences.lost(), self.width);
        self.start -= lost;
        self.values.splice(0..0, std::iter::repeat_n(0.0, lost * width));
        for column in 0..if lost > 0 { width } else { 0 } {
            let mut sums: Vec<f64> = self.values[column..].iter().step_by(width).copied().collect();
            self.differences.undo(&mut sums);
            self.values[column..].iter_mut().step_by(width).zip(sums).for_each(|(v, s)| *v = s);
        }
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.width
    }

    /// The zero rows at the top.
    pub fn padding(&self) -> usize {
        if self.observed.is_empty() { 0 } else { self.differences.lost() }
    }

    /// The sample with only its first `kept` columns free, and the others held at `linear`.
    pub fn holding(&self, kept: usize, linear: &[f64]) -> Self {
        let mut values = Vec::with_capacity(self.rows() * (kept + 1));
        for row in self.values.chunks(self.width) {
            values.extend(&row[..kept]);
            values.push(
                row[self.width - 1] - linear.iter().zip(row).map(|(b, x)| b * x).sum::<f64>(),
            );
        }
        Self {
            values,
            width: kept + 1,
            dynamic: Vec::new(),
            removed: Vec::new(),
            units: Vec::new(),
            centres: Vec::new(),
            observed: self.observed.clone(),
            differences: self.differences,
            start: self.start,
            filled: Vec::new(),
            residuals: self.residuals.clone(),
        }
    }

    /// The number of denominator coefficients.
    pub fn denominators(&self) -> usize {
        self.dynamic.iter().map(|input| input.denominator).sum()
    }

    /// The coefficients in the series' own terms, though still without units, from what the
    /// filter adds to those `removed`. Centring moved a part of each into the constant.
    pub fn uncentred(&self, linear: &[f64], denominators: &[f64]) -> Vec<f64> {
        let mut whole: Vec<f64> = linear.iter().zip(&self.removed).map(|(a, b)| a + b).collect();
        let moved: f64 = whole.iter().zip(self.centring(denominators)).map(|(b, c)| b * c).sum();
        if let Some(constant) = whole.first_mut() {
            *constant += self.centres[self.width - 1] - moved;
        }
        whole
    }

    /// What centring took from each column.
    pub fn centring(&self, mut denominators: &[f64]) -> Vec<f64> {
        let mut centres = self.centres[..self.width - 1].to_vec();
        for input in &self.dynamic {
            let delta;
            (delta, denominators) = denominators.split_at(input.denominator);
            let at_one = 1.0 - delta.iter().sum::<f64>();
            centres[input.weights.clone()]
                .iter_mut()
                .filter(|c| **c != 0.0)
                .for_each(|c| *c /= at_one);
        }
        centres
    }
}
