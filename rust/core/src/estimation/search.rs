//! The search for one series' ARMA coefficients, with trial points in the vector lanes.

use super::innovations::Innovations;
use super::roots::Reflector;
use super::start::Start;
use super::sufficient::Sufficient;
use super::{Estimator, Method, ma_floor};
use crate::newton::{Newton, Objective, spread};
use crate::simd::{Isa, Lanes};

/// The likelihood of one series as a function of the search coordinates.
struct Surface<'a, S: Isa> {
    simd: S,
    estimator: &'a Estimator,
    y: Vec<f64>,
    point: Vec<Lanes<S>>,
    filter: Innovations<S>,
    sufficient: Option<Sufficient>,
    reflector: Reflector,
    /// With a floor, the last coordinate x stands for the MA coefficient floor + x².
    floor: Option<f64>,
}

impl<S: Isa> Objective for Surface<'_, S> {
    fn values(&mut self, points: &[f64], out: &mut [f64]) {
        let Estimator { order, trend, method, .. } = self.estimator;
        let (simd, k, y) = (self.simd, order.parameters(), &self.y[..]);
        vectorized!(simd, {
            let width = Lanes::<S>::WIDTH;
            for (points, out) in points.chunks(width * k).zip(out.chunks_mut(width)) {
                spread(points, &mut self.point);
                let one = Lanes::splat(simd, 1.0);
                if let Some(floor) = self.floor {
                    self.point[k - 1] = self.point[k - 1] * self.point[k - 1] + floor;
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
                        y.len(),
                        trend.terms(),
                        #[inline(always)]
                        |t| Lanes::splat(simd, y[t]),
                    )
                };
                let values = profile.deviance(y.len() - self.filter.conditioned());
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

/// Finds coordinates from least-squares residuals and their lag products. It hides the
/// instruction set, so that a lone series is searched with the same lanes as a simulated one.
pub(super) trait Search {
    /// The number of lag products needed.
    fn products(&self) -> usize;

    /// Where the residuals go.
    fn series(&mut self) -> &mut [f64];

    /// Writes the best coordinates, or NaN if no search converged.
    fn run(&mut self, products: &[f64], best: &mut [f64]);
}

struct MultiStart<'a, S: Isa> {
    surface: Surface<'a, S>,
    start: Start,
    newton: Newton,
    x: Vec<f64>,
    edges: Vec<f64>,
}

pub(super) fn search(estimator: &Estimator, nobs: usize) -> Box<dyn Search + '_> {
    dispatch!(|simd| Box::new(MultiStart::new(simd, estimator, nobs)))
}

impl<'a, S: Isa> MultiStart<'a, S> {
    fn new(simd: S, estimator: &'a Estimator, nobs: usize) -> Self {
        let Estimator { order, trend, method, .. } = estimator;
        let k = order.parameters();
        let quick = order.is_plain_ar() && *method == Method::Exact && nobs > 2 * k;
        let surface = Surface {
            simd,
            estimator,
            y: vec![0.0; nobs],
            point: Lanes::zeros(simd, k),
            filter: Innovations::new(simd, order, *method, 3),
            sufficient: quick.then(|| Sufficient::new(k, trend.terms())),
            reflector: Reflector::new(k),
            floor: estimator.short_of_unit_ma.then(|| ma_floor(nobs, k > 1)),
        };
        let (start, newton) = (Start::new(order, nobs), Newton::new(k, nobs));
        Self { surface, start, newton, x: vec![0.0; k], edges: vec![0.0; 4 * k] }
    }

    /// Searches from `self.x`, and keeps the outcome if it beats `lowest`.
    fn descend(&mut self, best: &mut [f64], lowest: &mut f64) {
        if let (Some(floor), [.., last]) = (self.surface.floor, &mut self.x[..]) {
            *last = (*last - floor).max(0.01).sqrt();
        }
        let value = self.newton.minimise(&mut self.surface, &mut self.x);
        if let (Some(floor), [.., last]) = (self.surface.floor, &mut self.x[..]) {
            *last = floor + *last * *last;
        }
        // A margin keeps rounding from choosing between two visits to one peak.
        if value < *lowest - 1e-4 {
            *lowest = value;
            best.copy_from_slice(&self.x);
        }
    }

    /// For MA(1), whose start falls short of a root near the circle: looks at points that close
    /// in on the circle by equal ratios, and searches from the best of them.
    fn approach_edge(&mut self, best: &mut [f64], lowest: &mut f64) {
        let (side, gap) = (self.x[0].signum(), 1.0 - self.x[0].abs());
        let ratio = (gap * self.surface.y.len() as f64).cbrt().recip().clamp(0.25, 0.5);
        let (points, mut values) =
            ([1.0, ratio, ratio * ratio, 0.0].map(|share| side * (1.0 - gap * share)), [0.0; 4]);
        self.surface.values(&points, &mut values);
        let inner = (0..3).min_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0);
        if inner < 2 || values[2] < values[3] {
            self.x[0] = points[inner];
            self.descend(best, lowest);
        }
        if values[3] < *lowest {
            self.x[0] = side;
            self.descend(best, lowest);
        }
    }

    /// A lone MA coefficient often has a second peak at ±1; looks there from the best point.
    fn try_edges(&mut self, best: &mut [f64], lowest: &mut f64) {
        let (k, mut count) = (best.len(), 0);
        for factor in &self.surface.estimator.order.factors {
            if factor.moving_average && factor.lags.len() == 1 {
                let point = &mut self.edges[count * k..][..k];
                point.copy_from_slice(best);
                let theta = &mut point[factor.place.start];
                // The peak is about 1/n wide, and matters only if the best point is near it.
                let gap = 1.0 - theta.abs();
                if gap > 1e-6 && gap * gap * self.surface.y.len() as f64 <= 40.0 {
                    *theta = theta.signum();
                    count += 1;
                }
            }
        }
        let mut values = [f64::NAN; 4];
        self.surface.values(&self.edges[..count * k], &mut values[..count]);
        for (edge, value) in values.into_iter().enumerate() {
            if value < *lowest {
                self.x.copy_from_slice(&self.edges[edge * k..][..k]);
                self.descend(best, lowest);
            }
        }
    }
}

impl<S: Isa> Search for MultiStart<'_, S> {
    fn products(&self) -> usize {
        self.start.products()
    }

    fn series(&mut self) -> &mut [f64] {
        &mut self.surface.y
    }

    fn run(&mut self, products: &[f64], best: &mut [f64]) {
        let Estimator { order, method, .. } = self.surface.estimator;
        if let Some(sufficient) = &mut self.surface.sufficient {
            sufficient.absorb(&self.surface.y, products);
        }
        let mut lowest = f64::INFINITY;
        best.fill(f64::NAN);
        self.start.coefficients(products, &mut self.x);
        order.to_coordinates(&mut self.x);
        if let ([theta], (0, 1), Method::Exact, None) =
            (&self.x[..], order.degrees(), method, self.surface.floor)
            && theta.abs() > 0.7
        {
            self.approach_edge(best, &mut lowest);
            if lowest.is_finite() {
                return;
            }
        }
        self.descend(best, &mut lowest);
        if self.surface.estimator.hasty && lowest.is_finite() {
            return;
        }
        let [ar, ma, ..] = &order.factors;
        let (p, q) = order.degrees();
        // Many peaks come with several MA terms, or where AR and MA roots can nearly cancel.
        let doubtful = match (&*best, p, q) {
            ([u, theta], 1, 1) => {
                let gap = u / u.hypot(1.0) + theta;
                gap * gap * (self.surface.y.len() as f64) < 30.0
            }
            _ => (p > 0 && q > 0) || ma.lags.len() > 1,
        };
        if doubtful || lowest.is_infinite() {
            self.x.fill(0.0);
            self.descend(best, &mut lowest);
        }
        if doubtful && !ar.lags.is_empty() && !ma.lags.is_empty() {
            for end in [1.0, -1.0] {
                self.x.fill(0.0);
                (self.x[ar.place.start], self.x[ma.place.start]) = (0.8 * end, -0.85 * end);
                order.to_coordinates(&mut self.x);
                self.descend(best, &mut lowest);
            }
        }
        if *method == Method::Exact && self.surface.floor.is_none() {
            self.try_edges(best, &mut lowest);
        }
    }
}
