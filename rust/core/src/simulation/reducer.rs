//! What is kept of the simulated rows.

use super::histogram::{Histogram, bin_of};

/// A summary that absorbs blocks of rows and merges with others, in any order, to one result.
pub trait Reducer: Clone + Send + Sync {
    /// Whether it keeps so little of a value that [`Self::alike`] is often true.
    const COARSE: bool = false;

    /// Whether it would absorb all values of a column between these bounds in the same way.
    fn alike(&self, _column: usize, _bounds: [f64; 2]) -> bool {
        false
    }

    /// Takes in the rows of replications `first`, `first` + 1, …, each `columns` wide.
    fn absorb(&mut self, first: u64, rows: &[f64], columns: usize);

    /// Adds what another thread absorbed.
    fn merge(&mut self, other: Self);
}

/// Keeps every row.
#[derive(Clone, Debug, Default)]
pub struct Draws {
    blocks: Vec<(u64, Vec<f64>)>,
}

impl Draws {
    /// The rows in the order of their replications.
    pub fn into_rows(mut self) -> Vec<f64> {
        self.blocks.sort_unstable_by_key(|&(first, _)| first);
        let mut rows = Vec::with_capacity(self.blocks.iter().map(|(_, rows)| rows.len()).sum());
        for (_, block) in self.blocks {
            rows.extend(block);
        }
        rows
    }
}

impl Reducer for Draws {
    fn absorb(&mut self, first: u64, rows: &[f64], _: usize) {
        self.blocks.push((first, rows.to_vec()));
    }

    fn merge(&mut self, other: Self) {
        self.blocks.extend(other.blocks);
    }
}

/// Counts how often columns pass thresholds.
#[derive(Clone, Debug)]
pub struct Exceedances {
    rules: Vec<(usize, f64)>,
    lower_tail: bool,
    /// For each rule, the rows whose column is beyond its threshold.
    pub beyond: Vec<u64>,
    /// For each rule, the rows whose column failed.
    pub failed: Vec<u64>,
}

impl Exceedances {
    /// A count for each (column, threshold), of values above it or, for the lower tail, below.
    /// A column that the rows lack counts as failed.
    pub fn new(rules: Vec<(usize, f64)>, lower_tail: bool) -> Self {
        Self { beyond: vec![0; rules.len()], failed: vec![0; rules.len()], rules, lower_tail }
    }
}

impl Reducer for Exceedances {
    const COARSE: bool = true;

    fn alike(&self, column: usize, [low, high]: [f64; 2]) -> bool {
        self.rules
            .iter()
            .all(|(own, threshold)| *own != column || !(low..=high).contains(threshold))
    }

    fn absorb(&mut self, _: u64, rows: &[f64], columns: usize) {
        for (rule, &(column, threshold)) in self.rules.iter().enumerate() {
            let (mut beyond, mut failed) = (0, 0);
            for row in rows.chunks_exact(columns) {
                let value = row.get(column).copied().unwrap_or(f64::NAN);
                beyond +=
                    u64::from(if self.lower_tail { value < threshold } else { value > threshold });
                failed += u64::from(value.is_nan());
            }
            self.beyond[rule] += beyond;
            self.failed[rule] += failed;
        }
    }

    fn merge(&mut self, other: Self) {
        for rule in 0..self.rules.len() {
            self.beyond[rule] += other.beyond[rule];
            self.failed[rule] += other.failed[rule];
        }
    }
}

/// Keeps a [`Histogram`] of each column.
#[derive(Clone, Debug, Default)]
pub struct Histograms(pub Vec<Histogram>);

impl Reducer for Histograms {
    const COARSE: bool = true;

    fn alike(&self, _: usize, [low, high]: [f64; 2]) -> bool {
        bin_of(low) == bin_of(high)
    }

    fn absorb(&mut self, _: u64, rows: &[f64], columns: usize) {
        self.0.resize_with(columns, Histogram::default);
        for (column, histogram) in self.0.iter_mut().enumerate() {
            for row in rows.chunks_exact(columns) {
                histogram.add(row[column]);
            }
        }
    }

    fn merge(&mut self, other: Self) {
        self.0.resize_with(self.0.len().max(other.0.len()), Histogram::default);
        for (mine, theirs) in self.0.iter_mut().zip(&other.0) {
            mine.merge(theirs);
        }
    }
}
