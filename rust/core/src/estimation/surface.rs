//! The likelihood of one series as a function of the search coordinates, a point in each lane.

use super::columns::Columns;
use super::innovations::Innovations;
use super::roots::Reflector;
use super::sample::Sample;
use super::sufficient::Sufficient;
use super::{Estimator, Method};
use crate::interrupt::poll;
use crate::newton::{Objective, spread};
use crate::simd::{Isa, Lanes};

/// Minus the log-likelihood, with the variance and the linear coefficients concentrated out.
pub(super) struct Surface<'a, S: Isa> {
    simd: S,
    pub estimator: &'a Estimator,
    /// The least-squares residuals. Without `columns` they are all the data.
    pub y: Vec<f64>,
    columns: Option<Columns<'a, S>>,
    point: Vec<Lanes<S>>,
    filter: Innovations<S>,
    pub sufficient: Option<Sufficient>,
    reflector: Reflector,
    /// With a floor, the last coordinate x stands for the MA coefficient floor + x².
    pub floor: Option<f64>,
}

impl<'a, S: Isa> Surface<'a, S> {
    pub fn new(simd: S, estimator: &'a Estimator, nobs: usize, sample: Option<&'a Sample>) -> Self {
        let Estimator { order, trend, method, .. } = estimator;
        let k = order.parameters();
        let quick = order.is_plain_ar() && *method == Method::Exact && nobs > 2 * k;
        Self {
            simd,
            estimator,
            y: vec![0.0; nobs],
            columns: sample.map(|sample| Columns::new(simd, sample, estimator)),
            point: Lanes::zeros(simd, k + sample.map_or(0, Sample::denominators)),
            filter: Innovations::new(simd, order, *method, 3),
            sufficient: (quick && sample.is_none()).then(|| Sufficient::new(k, trend.terms())),
            reflector: Reflector::new(k),
            floor: estimator.ma_floor.map(|floor| floor(nobs)),
        }
    }

    /// The number of coordinates: the noise's, then each denominator's coefficients.
    pub fn size(&self) -> usize {
        self.point.len()
    }
}

impl<S: Isa> Objective for Surface<'_, S> {
    fn values(&mut self, points: &[f64], out: &mut [f64]) {
        let Estimator { order, trend, method, .. } = self.estimator;
        let (simd, k, y) = (self.simd, self.point.len(), &self.y[..]);
        poll(points.len() * y.len());
        vectorized!(simd, {
            let width = Lanes::<S>::WIDTH;
            for (points, out) in points.chunks(width * k).zip(out.chunks_mut(width)) {
                spread(points, &mut self.point);
                let one = Lanes::splat(simd, 1.0);
                if let Some(floor) = self.floor {
                    self.point[k - 1] = self.point[k - 1] * self.point[k - 1] + floor;
                }
                if let Some(columns) = &mut self.columns {
                    order.to_coefficients(&mut self.point);
                    let values = columns.deviance(&self.point);
                    out.copy_from_slice(&columns.noise.if_accurate(values).lanes()[..out.len()]);
                    continue;
                }
                let profile = if let Some(sufficient) = &self.sufficient {
                    // det Γ = Π (1 − π²ⱼ)⁻ʲ, and 1/(1 − π²) = 1 + u².
                    let (mut tail, mut determinant) = (one, one);
                    for &u in self.point.iter().rev() {
                        tail *= u.mul_add(u, one);
                        determinant *= tail;
                    }
                    order.to_coefficients(&mut self.point);
                    order.polynomial(0, &self.point, &mut self.filter.phi);
                    sufficient.profile(&self.filter.phi, determinant.map(f64::ln))
                } else {
                    order.to_coefficients(&mut self.point);
                    self.filter.set(order, &self.point);
                    if let ([_, theta], Method::Exact) = (&mut self.filter.theta[..], method) {
                        *theta = one.if_less(theta.abs(), one / *theta, *theta);
                    }
                    self.filter.profile(
                        y,
                        trend.terms(),
                        #[inline(always)]
                        |&value| Lanes::splat(simd, value),
                    )
                };
                let values = profile.deviance(y.len() - self.filter.conditioned());
                let values = self.filter.if_accurate(values);
                out.iter_mut().zip(values.lanes()).for_each(|(out, value)| *out = *value);
            }
        })
    }

    fn settle(&mut self, x: &mut [f64]) {
        self.estimator.order.bound(x);
        if let (Some(floor), [.., last]) = (self.floor, &mut *x) {
            let theta = floor + *last * *last;
            *last = (theta.min(theta.abs().recip()) - floor).sqrt();
        } else if self.estimator.method == Method::Exact {
            self.estimator.order.reflect(x, &mut self.reflector);
        }
    }
}
