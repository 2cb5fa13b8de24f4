//! Least squares with a separate mean or line between breaks, at other dates in each lane.

use crate::simd::{Isa, Lanes};

/// The most breaks in one series.
pub const MAX_BREAKS: usize = 5;
const SLOTS: usize = MAX_BREAKS + 2;

/// The first position of each new segment, in rising order, with 0 before and the length after.
#[derive(Clone, Copy)]
pub(crate) struct Segments<S: Isa> {
    bounds: [Lanes<S>; SLOTS],
    count: usize,
}

impl<S: Isa> Segments<S> {
    /// A single segment.
    pub fn whole(simd: S, length: usize) -> Self {
        let mut bounds = [Lanes::splat(simd, length as f64); SLOTS];
        bounds[0] = Lanes::splat(simd, 0.0);
        Self { bounds, count: 0 }
    }

    /// With the same breaks in every lane.
    pub fn at(simd: S, length: usize, breaks: &[usize]) -> Self {
        let with = |all: Self, &at: &usize| all.with(Lanes::splat(simd, at as f64));
        breaks.iter().fold(Self::whole(simd, length), with)
    }

    pub fn breaks(&self) -> &[Lanes<S>] {
        &self.bounds[1..=self.count]
    }

    /// With one more break.
    pub fn with(mut self, at: Lanes<S>) -> Self {
        self.count += 1;
        self.bounds[self.count] = at;
        for i in (1..self.count).rev() {
            let (a, b) = (self.bounds[i], self.bounds[i + 1]);
            (self.bounds[i], self.bounds[i + 1]) = (a.min(b), a.max(b));
        }
        self
    }

    fn without(mut self, i: usize) -> Self {
        self.bounds.copy_within(i + 2.., i + 1);
        self.count -= 1;
        self
    }

    /// In each lane, the one of `values` that belongs to the segment around time t.
    #[inline(always)]
    fn pick(&self, time: Lanes<S>, values: &[Lanes<S>]) -> Lanes<S> {
        let mut value = values[0];
        for j in 1..self.count + 1 {
            value = time.if_less(self.bounds[j], value, values[j]);
        }
        value
    }

    /// Σy and Σty before each bound.
    #[inline(always)]
    fn sums(&self, y: &[Lanes<S>]) -> [[Lanes<S>; SLOTS]; 2] {
        let zero = self.bounds[0];
        let (mut sums, mut moments) = ([zero; SLOTS], [zero; SLOTS]);
        for j in 1..self.count + 2 {
            let (end, mut time, mut sum, mut moment) = (self.bounds[j], zero, zero, zero);
            for &value in y {
                let kept = time.if_less(end, value, zero);
                (sum, moment, time) = (sum + kept, kept.mul_add(time, moment), time + 1.0);
            }
            (sums[j], moments[j]) = (sum, moment);
        }
        [sums, moments]
    }

    /// Writes y less each segment's mean or, if `sloped`, its line.
    pub fn remove(&self, simd: S, y: &[Lanes<S>], sloped: bool, out: &mut [Lanes<S>]) {
        vectorized!(simd, {
            let (zero, [sums, moments]) = (self.bounds[0], self.sums(y));
            let (mut levels, mut slopes) = ([zero; SLOTS], [zero; SLOTS]);
            for j in 0..self.count + 1 {
                let (k, sum) = (self.bounds[j + 1] - self.bounds[j], sums[j + 1] - sums[j]);
                let middle = (self.bounds[j + 1] + self.bounds[j] - 1.0) * 0.5;
                if sloped {
                    slopes[j] =
                        (moments[j + 1] - moments[j] - middle * sum) * 12.0 / (k * (k * k - 1.0));
                }
                levels[j] = sum / k - slopes[j] * middle;
            }
            let mut time = zero;
            for (out, &value) in out.iter_mut().zip(y) {
                *out = value - self.pick(time, &slopes).mul_add(time, self.pick(time, &levels));
                time = time + 1.0;
            }
        })
    }

    /// The same for a series' changes: zero at each break, and elsewhere less the mean change,
    /// which if `sloped` is each segment's own.
    pub fn remove_from_changes(
        &self,
        simd: S,
        changes: &[Lanes<S>],
        sloped: bool,
        out: &mut [Lanes<S>],
    ) {
        vectorized!(simd, {
            let zero = self.bounds[0];
            out.copy_from_slice(changes);
            self.clear_jumps(out);
            let (sums, mut means) = (self.sums(out)[0], [zero; SLOTS]);
            for j in 0..self.count + 1 {
                means[j] = match sloped {
                    true => {
                        (sums[j + 1] - sums[j])
                            / (self.bounds[j + 1] - self.bounds[j] - j.min(1) as f64)
                    }
                    false => sums[self.count + 1] / (changes.len() - self.count) as f64,
                };
            }
            let mut time = zero;
            for value in out.iter_mut() {
                *value -= self.pick(time, &means);
                time = time + 1.0;
            }
            self.clear_jumps(out);
        })
    }

    #[inline(always)]
    fn clear_jumps(&self, changes: &mut [Lanes<S>]) {
        for at in self.breaks() {
            for (lane, &position) in at.lanes().iter().enumerate() {
                changes[position as usize].lanes_mut()[lane] = 0.0;
            }
        }
    }

    /// The further break that takes most from these `residuals` and leaves `shortest` values on
    /// each side. A segment's residuals sum to zero, so running sums serve for both of its parts.
    fn best_split(
        &self,
        simd: S,
        residuals: &[Lanes<S>],
        sloped: bool,
        shortest: usize,
    ) -> Lanes<S> {
        vectorized!(simd, {
            let zero = self.bounds[0];
            let (mut sum, mut moment, mut time) = (zero, zero, zero);
            let (mut most, mut place) = (zero - 1.0, zero + shortest as f64);
            for &residual in &residuals[..residuals.len() - shortest] {
                (sum, moment, time) = (sum + residual, residual.mul_add(time, moment), time + 1.0);
                let before = time - self.pick(time, &self.bounds);
                let after = self.pick(time, &self.bounds[1..]) - time;
                let mut gain = sum * sum * (before + after) / (before * after);
                if sloped {
                    let left = moment - sum * (time - (before + 1.0) * 0.5);
                    let right = moment - sum * (time + (after - 1.0) * 0.5);
                    let (a, b) = (before * (before * before - 1.0), after * (after * after - 1.0));
                    gain += (left * left * b + right * right * a) * 12.0 / (a * b);
                }
                gain = before.min(after).if_less(zero + shortest as f64, zero - 1.0, gain);
                (place, most) = (most.if_less(gain, time, place), most.if_less(gain, gain, most));
            }
            place
        })
    }

    /// With the best further break, after which each break is sought again given the rest (Bai,
    /// 1997). `residuals` come in as those of `self`, and go out as those of the result.
    pub fn refined(
        self,
        simd: S,
        y: &[Lanes<S>],
        (sloped, shortest): (bool, usize),
        residuals: &mut [Lanes<S>],
    ) -> Self {
        let added = self.best_split(simd, residuals, sloped, shortest);
        let mut found = self.with(added);
        if self.count == 1 {
            found = Self::whole(simd, y.len()).with(added);
            found.remove(simd, y, sloped, residuals);
            found = found.with(found.best_split(simd, residuals, sloped, shortest));
        }
        for i in 0..if self.count > 1 { found.count } else { 0 } {
            let rest = found.without(i);
            rest.remove(simd, y, sloped, residuals);
            found = rest.with(rest.best_split(simd, residuals, sloped, shortest));
        }
        found.remove(simd, y, sloped, residuals);
        found
    }
}
