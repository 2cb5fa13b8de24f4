//! A distribution in fixed memory: exact counts in bins 0.05% to 0.1% wide.

/// Each power of two is cut into 2¹⁰ equal bins.
const BIN_BITS: u32 = 10;
const PAGE: usize = 1 << BIN_BITS;
const SHIFT: u32 = 52 - BIN_BITS;

/// Counts by the leading bits of each value. The bins never move and the counts are integers,
/// so merging is exact and its order is irrelevant.
#[derive(Clone, Debug, Default)]
pub struct Histogram {
    /// For each sign and exponent, one more than the position of its page in `counts`, or 0.
    pages: Vec<u16>,
    counts: Vec<u64>,
    /// The draws that were NaN.
    pub failed: u64,
    /// The draws that were +∞, which is how a rule marks an outright rejection.
    pub infinite: u64,
}

/// An integer that sorts as the number does.
fn ordered(value: f64) -> u64 {
    let bits = value.to_bits();
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}

pub(super) fn bin_of(value: f64) -> u32 {
    (ordered(value.clamp(-1e300, 1e300)) >> SHIFT) as u32
}

fn lower_edge(bin: u32) -> f64 {
    let key = u64::from(bin) << SHIFT;
    f64::from_bits(if key >> 63 == 1 { key & !(1 << 63) } else { !key })
}

impl Histogram {
    /// Counts one draw.
    #[inline]
    pub fn add(&mut self, value: f64) {
        if value.is_nan() {
            self.failed += 1;
        } else if value == f64::INFINITY {
            self.infinite += 1;
        } else {
            self.add_to_bin(bin_of(value), 1);
        }
    }

    /// Counts `count` draws in a bin numbered as in [`Self::bins`].
    #[inline]
    pub fn add_to_bin(&mut self, bin: u32, count: u64) {
        let (page, slot) = (bin as usize / PAGE % 4096, bin as usize % PAGE);
        if self.pages.get(page).is_none_or(|&position| position == 0) {
            self.pages.resize(4096, 0);
            self.counts.resize(self.counts.len() + PAGE, 0);
            self.pages[page] = (self.counts.len() / PAGE) as u16;
        }
        self.counts[(usize::from(self.pages[page]) - 1) * PAGE + slot] += count;
    }

    /// The occupied bins and their counts, in increasing order.
    pub fn bins(&self) -> impl Iterator<Item = (u32, u64)> + '_ {
        let pages = self.pages.iter().enumerate().filter(|&(_, &position)| position > 0);
        pages.flat_map(|(page, &position)| {
            let counts = &self.counts[(usize::from(position) - 1) * PAGE..][..PAGE];
            ((page * PAGE) as u32..).zip(counts.iter().copied()).filter(|&(_, count)| count > 0)
        })
    }

    /// Adds another histogram's counts.
    pub fn merge(&mut self, other: &Self) {
        for (bin, count) in other.bins() {
            self.add_to_bin(bin, count);
        }
        self.failed += other.failed;
        self.infinite += other.infinite;
    }

    /// The number of finite draws.
    pub fn finite(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// Quantiles of the finite draws, spreading each bin's count evenly; NaN if there are none.
    pub fn quantiles(&self, probabilities: &[f64]) -> Vec<f64> {
        let mut total = 0;
        let cumulative: Vec<_> = self
            .bins()
            .map(|(bin, count)| {
                total += count;
                (bin, count as f64, total as f64)
            })
            .collect();
        let quantile = |&probability: &f64| {
            let rank = probability.clamp(0.0, 1.0) * total as f64;
            let found = cumulative.get(cumulative.partition_point(|&(_, _, upto)| upto < rank));
            found.map_or(f64::NAN, |&(bin, count, upto)| {
                let (low, high) = (lower_edge(bin), lower_edge(bin + 1));
                high - (high - low) * (upto - rank) / count
            })
        };
        probabilities.iter().map(quantile).collect()
    }

    /// The Monte Carlo standard errors of those quantiles.
    ///
    /// A quantile's rank is binomial; the slope of the quantile function over two of its
    /// standard errors each way turns that error into the statistic's units.
    pub fn quantile_errors(&self, probabilities: &[f64]) -> Vec<f64> {
        let count = self.finite().max(1) as f64;
        let spread = |p: f64| (p * (1.0 - p) / count).sqrt();
        let around = |&p: &f64| [(p - 2.0 * spread(p)).max(0.0), (p + 2.0 * spread(p)).min(1.0)];
        let ends: Vec<_> = probabilities.iter().flat_map(around).collect();
        let values = self.quantiles(&ends);
        let slope =
            |i: usize| (values[2 * i + 1] - values[2 * i]) / (ends[2 * i + 1] - ends[2 * i]);
        probabilities.iter().enumerate().map(|(i, &p)| spread(p) * slope(i)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_of_an_even_grid_are_exact_on_both_sides_of_zero() {
        let mut histogram = Histogram::default();
        (0..2_000_000).for_each(|i| histogram.add((f64::from(i) + 0.5) / 1e5 - 10.0));
        let probabilities = [0.001, 0.3, 0.5, 0.77, 0.999];
        for (p, found) in probabilities.iter().zip(histogram.quantiles(&probabilities)) {
            assert!((found - (20.0 * p - 10.0)).abs() < 2e-5, "{p}: {found}");
        }
    }

    #[test]
    fn failures_and_outright_rejections_are_counted_apart() {
        let mut histogram = Histogram::default();
        for value in [f64::NAN, f64::INFINITY, 0.0, -3.0, f64::INFINITY] {
            histogram.add(value);
        }
        assert_eq!((histogram.failed, histogram.infinite, histogram.finite()), (1, 2, 2));
    }
}
