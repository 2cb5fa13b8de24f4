//! The minimum LM test of a unit root with one or two breaks (Lee and Strazicich, 2003, 2013).
//!
//! The trend is estimated from the changes, as under the null, and S is the series less that
//! trend. ΔSₜ is then regressed on Sₜ₋₁, its own lags and the changes of the trend's terms. Within
//! a segment S is the series less a line, so running sums give any dates' cross-products at once.

use super::null::simulation;
use super::options::{Column, Options, UnitRootTest};
use super::regression::{self, Regression, t_ratio};
use crate::Trend;
use crate::algebra::{dot, factor};
use crate::deterministic::remove_line;
use crate::error::{Result, invalid};
use crate::interrupt::poll;
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::null::WALK;
use crate::simulation::{Law, Statistic};
use serde::Deserialize;

/// The most dates, or pairs of dates, tried in one pass. A longer series is searched on a grid,
/// and then at every date around the grid's best.
const MOST_TRIALS: usize = 500_000;
/// The nanoseconds that a law's simulation may take, unless 2,000 draws take longer.
const SIMULATION: f64 = 2e9;

/// Which breaks are sought.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct LmSearch {
    /// One or two.
    pub breaks: usize,
    /// Whether the slope breaks with the level (their model C), or the level alone (model A).
    pub slope: bool,
    /// The share of dates left out at each end.
    pub trim: f64,
}

/// The lowest t ratio of Sₜ₋₁ over the dates. Lags are chosen once, as ADF with a trend does.
#[derive(Clone, Debug)]
pub struct LeeStrazicich(Options, LmSearch);

impl LeeStrazicich {
    /// The test, whose trend is always linear.
    ///
    /// # Errors
    /// If the options have another trend or an empty list, or the search is out of range.
    pub fn new(options: Options, search: LmSearch) -> Result<Self> {
        options.require(&[Trend::Linear], &[Column::Break, Column::SecondBreak])?;
        if !(1..=2).contains(&search.breaks) || !(0.01..=0.3).contains(&search.trim) {
            return invalid("the test takes one or two breaks, and a trim from 0.01 to 0.3");
        }
        Ok(Self(options, search))
    }

    fn longest(lags: super::Lags, nobs: usize) -> usize {
        lags.longest(nobs, (nobs.saturating_sub(24) / 4).min(8))
    }
}

/// The regression with p lags on one series. Its variables are the lags, Sₜ₋₁ and ΔSₜ.
struct Search<'a, S: Isa> {
    y: &'a [Lanes<S>],
    p: usize,
    slope: bool,
    /// For each t, the products before t of the lagged changes, yₜ₋₁, Δyₜ, t − 1 and 1.
    running: Vec<Lanes<S>>,
    products: Vec<Lanes<S>>,
    /// Three values for each variable, and its sum over the rows so far.
    scratch: Vec<Lanes<S>>,
    /// ΔS from p times before a segment's first rows through those rows, and then Sₜ₋₁ in them.
    around_break: Vec<Lanes<S>>,
}

impl<'a, S: Isa> Search<'a, S> {
    #[inline(always)]
    fn new(simd: S, y: &'a [Lanes<S>], p: usize, slope: bool) -> Self {
        let (wide, zero) = (p + 4, y[0].constant(0.0));
        let (area, mut row) = (wide * (wide + 1) / 2, Lanes::zeros(simd, wide));
        let mut running = Lanes::zeros(simd, (y.len() + 1) * area);
        for t in p + 1..y.len() {
            poll(area);
            for j in 0..p {
                row[j] = y[t - 1 - j] - y[t - 2 - j];
            }
            row[p..].copy_from_slice(&[
                y[t - 1],
                y[t] - y[t - 1],
                zero + (t - 1) as f64,
                zero + 1.0,
            ]);
            let mut at = t * area;
            for i in 0..wide {
                for j in 0..i + 1 {
                    running[at + area] = row[i].mul_add(row[j], running[at]);
                    at += 1;
                }
            }
        }
        let (products, scratch) =
            (Lanes::zeros(simd, (p + 2) * (p + 2)), Lanes::zeros(simd, 4 * (p + 2)));
        Self { y, p, slope, running, products, scratch, around_break: Lanes::zeros(simd, 3 * p) }
    }

    /// The t ratio for segments that start at `bounds`, the last of which is the length.
    #[inline(always)]
    fn ratio(&mut self, bounds: &[usize]) -> Lanes<S> {
        let (y, p, k, zero) = (self.y, self.p, self.p + 2, self.y[0].constant(0.0));
        let (count, area) = (bounds.len() - 1, (k + 2) * (k + 3) / 2);
        let (mut drifts, mut rise) = ([zero; 3], zero);
        for j in 0..count {
            let own = y[bounds[j + 1] - 1] - y[bounds[j]];
            (drifts[j], rise) = (own / (bounds[j + 1] - 1 - bounds[j]) as f64, rise + own);
        }
        if !self.slope {
            drifts = [rise / (y.len() - count) as f64; 3];
        }
        self.products.fill(zero);
        let (levels, rest) = self.scratch.split_at_mut(k);
        let (with_one, rest) = rest.split_at_mut(k);
        let (with_time, sums) = rest.split_at_mut(k);
        sums.fill(zero);
        let (mut carried, mut rows, mut all) = (zero, 0, 0);
        for j in 0..count {
            let (start, end, drift) = (bounds[j], bounds[j + 1], drifts[j]);
            // Here Sₜ = yₜ − `level` − `drift` × t.
            let level = y[start] - carried - drift * start as f64;
            carried = y[end - 1] - level - drift * (end - 1) as f64;
            let inner = (start + p + 1).min(end);
            let (upper, lower) =
                (&self.running[end * area..][..area], &self.running[inner * area..][..area]);
            macro_rules! raw {
                ($i:expr, $j:expr) => {
                    upper[$i * ($i + 1) / 2 + $j] - lower[$i * ($i + 1) / 2 + $j]
                };
            }
            levels.fill(drift);
            levels[p] = level;
            for i in 0..k {
                let slope = if i == p { drift } else { zero };
                with_one[i] =
                    raw!(k + 1, i) - levels[i] * raw!(k + 1, k + 1) - slope * raw!(k + 1, k);
                with_time[i] = raw!(k, i) - levels[i] * raw!(k + 1, k) - slope * raw!(k, k);
                sums[i] += with_one[i];
                for l in 0..i + 1 {
                    let mut product =
                        raw!(i, l) - levels[i] * raw!(k + 1, l) - levels[l] * with_one[i];
                    if i == p {
                        product -= drift * raw!(k, l);
                    }
                    if l == p {
                        product -= drift * with_time[i];
                    }
                    self.products[i * k + l] += product;
                }
            }
            rows += end - inner;
            // The first rows after a break have lags that reach back across it.
            let first = (start + 1).max(p + 1);
            if first < inner {
                let (early, mut segment) = (inner - first, 0);
                let (changes, previous) = self.around_break.split_at_mut(2 * p);
                for (change, at) in changes.iter_mut().zip(first - p..inner) {
                    while bounds[segment + 1] <= at {
                        segment += 1;
                    }
                    let is_jump = at == bounds[segment];
                    *change = if is_jump { zero } else { y[at] - y[at - 1] - drifts[segment] };
                }
                for (value, t) in previous.iter_mut().zip(first..inner) {
                    *value = y[t - 1] - level - drift * (t - 1) as f64;
                }
                // Where each variable's column starts: the lags, Sₜ₋₁ and ΔSₜ.
                let from = |i: usize| if i < p { p - 1 - i } else { [2 * p, p][i - p] };
                for i in 0..k {
                    let column = &self.around_break[from(i)..][..early];
                    for &value in column {
                        sums[i] += value;
                    }
                    for l in 0..i + 1 {
                        let product = &mut self.products[i * k + l];
                        *product = dot(*product, column, &self.around_break[from(l)..]);
                    }
                }
                rows += early;
            }
            if (self.slope || j + 1 == count) && rows > 0 {
                for i in 0..k {
                    let mean = sums[i] * (1.0 / rows as f64);
                    for l in 0..i + 1 {
                        self.products[i * k + l] -= mean * sums[l];
                    }
                }
                sums.fill(zero);
                (all, rows) = (all + rows - 1, 0);
            }
        }
        factor(&mut self.products, k, 1e-10);
        let [spread, slope, left] =
            [p * (k + 1), (p + 1) * k + p, k * k - 1].map(|at| self.products[at]);
        t_ratio(slope, spread, left, zero + (all - p - 1) as f64)
    }

    /// The lowest ratio and its dates, among those from each range at this stride.
    #[inline(always)]
    fn lowest(&mut self, ranges: [std::ops::Range<usize>; 2], stride: usize) -> [Lanes<S>; 3] {
        let (n, zero) = (self.y.len(), self.y[0].constant(0.0));
        let (mut best, apart) =
            ([zero + f64::INFINITY, zero, zero], if self.slope { 3 } else { 2 });
        for first in ranges[0].clone().step_by(stride) {
            poll(ranges[1].len() / stride * (self.p + 3).pow(3));
            for second in (ranges[1].start.max(first + apart)..ranges[1].end).step_by(stride) {
                let bounds = [0, first, second, n];
                let ratio = self.ratio(&bounds[..if second == n { 3 } else { 4 }]);
                best = [
                    ratio.if_less(best[0], ratio, best[0]),
                    ratio.if_less(best[0], zero + first as f64, best[1]),
                    ratio.if_less(best[0], zero + second as f64, best[2]),
                ];
            }
        }
        best
    }

    #[inline(always)]
    fn run(&mut self, LmSearch { breaks, trim, .. }: LmSearch) -> [Lanes<S>; 3] {
        let n = self.y.len();
        let margin = ((n as f64 * trim).round() as usize).max(3);
        let all = margin.max(self.p + 2)..n - margin + 1;
        if breaks == 1 {
            return self.lowest([all, n..n + 1], 1);
        }
        let stride = (all.len() as f64 / (2.0 * MOST_TRIALS as f64).sqrt()).ceil() as usize;
        let mut best = self.lowest([all.clone(), all.clone()], stride);
        for lane in 0..if stride > 1 { Lanes::<S>::WIDTH } else { 0 } {
            let around = |at: Lanes<S>| {
                let at = at.lanes()[lane] as usize;
                at.saturating_sub(stride).max(all.start)..(at + stride).min(all.end)
            };
            let near = self.lowest([around(best[1]), around(best[2])], 1);
            (0..3).for_each(|i| best[i].lanes_mut()[lane] = near[i].lanes()[lane]);
        }
        best
    }
}

impl Statistic for LeeStrazicich {
    fn columns(&self) -> usize {
        self.0.width()
    }

    fn min_nobs(&self) -> usize {
        24 + 3 * self.0.stated_lags()
    }

    fn cost(&self, nobs: usize) -> f64 {
        let trials = if self.1.breaks == 1 { nobs } else { (nobs * nobs / 3).min(MOST_TRIALS) };
        let each = |&lags: &super::Lags| {
            let p = Self::longest(lags, nobs);
            regression::cost(nobs, p) + (trials * (60 + (p + 3).pow(3))) as f64
        };
        self.0.lags.iter().map(each).sum()
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let most = self.0.lags.iter().map(|&lags| Self::longest(lags, nobs)).max().unwrap_or(0);
        let mut work = Regression::new(simd, nobs, most, Trend::Linear);
        move |z, out| {
            remove_line(simd, z, Trend::Linear);
            for (lags, out) in self.0.each(out) {
                work.load(z, lags, Self::longest(lags, nobs));
                for p in (0..=most).filter(|&p| work.lags.lanes().contains(&(p as f64))) {
                    let [lowest, first, second] =
                        vectorized!(simd, { Search::new(simd, z, p, self.1.slope).run(self.1) });
                    for (out, column) in out.iter_mut().zip(&self.0.columns) {
                        let value = match column {
                            Column::Lags => work.lags,
                            Column::Break => first,
                            Column::SecondBreak => second,
                            _ => lowest + lowest * 0.0,
                        };
                        *out =
                            (work.lags - p as f64).abs().if_less(value.constant(0.5), value, *out);
                    }
                }
            }
        }
    }
}

impl UnitRootTest for LeeStrazicich {
    /// The law under a walk without breaks. Past a length at which it has settled, it is that
    /// of this length without lags.
    fn law(&self, nobs: Option<usize>, lags: usize, control: Control<'_>) -> Result<Law> {
        let settled = 500 / self.1.breaks;
        let (nobs, lags) = nobs.filter(|&nobs| nobs <= settled).map_or((settled, 0), |n| (n, lags));
        let test = Self::new(self.0.first_column(lags), self.1)?;
        let mut null = simulation(WALK, nobs);
        null.reps = null.reps.min(((SIMULATION / test.cost(nobs)) as usize).max(2_000));
        null.law(&test, true, control)
    }
}
