//! The search for one series' ARMA coefficients, from a few starting points.

use super::invertible::{InAngles, from_angles, to_angles};
use super::nested::Nested;
use super::start::Start;
use super::surface::Surface;
use super::{Effort, Estimator, Method};
use crate::newton::{Newton, Objective};
use crate::simd::Isa;

/// Finds coordinates from least-squares residuals and their lag products. It hides the
/// instruction set, so that a lone series is searched with the same lanes as a simulated one.
pub(super) trait Search {
    /// The number of lag products needed.
    fn products(&self) -> usize;

    /// How many residuals at each end it reads.
    fn reach(&self) -> usize {
        usize::MAX
    }

    /// Where the residuals go.
    fn series(&mut self) -> &mut [f64];

    /// Writes the best coordinates, or NaN if no search converged, and returns the value there.
    fn run(&mut self, products: &[f64], best: &mut [f64]) -> f64;
}

pub(super) struct MultiStart<'a, S: Isa> {
    pub surface: Surface<'a, S>,
    start: Start,
    newton: Newton,
    /// The next starting point.
    pub x: Vec<f64>,
    /// Where the denominators' coefficients start.
    pub denominators: Vec<f64>,
    /// Whether it must be kept among the invertible models, as least squares must.
    pub confined: bool,
    edges: Vec<f64>,
}

pub(super) fn search(estimator: &Estimator, nobs: usize) -> Box<dyn Search + '_> {
    dispatch!(|simd| match estimator.effort {
        Effort::Thorough => Box::new(Nested::new(simd, estimator, nobs, None)),
        _ => Box::new(MultiStart::new(Surface::new(simd, estimator, nobs, None))),
    })
}

impl<'a, S: Isa> MultiStart<'a, S> {
    pub fn new(surface: Surface<'a, S>) -> Self {
        let (order, size, nobs) = (&surface.estimator.order, surface.size(), surface.y.len());
        Self {
            start: Start::new(order, nobs),
            newton: Newton::new(size, nobs),
            x: vec![0.0; size],
            denominators: vec![0.0; size - order.parameters()],
            confined: surface.estimator.method == Method::Conditional && order.degrees().1 > 0,
            edges: vec![0.0; 4 * size],
            surface,
        }
    }

    /// Sets the start to white noise.
    pub fn clear(&mut self) {
        let (noise, rest) = self.x.split_at_mut(self.surface.estimator.order.parameters());
        noise.fill(0.0);
        rest.copy_from_slice(&self.denominators);
    }

    /// Many peaks come with several MA terms, or where AR and MA roots can nearly cancel.
    pub fn is_doubtful(&self, best: &[f64]) -> bool {
        let order = &self.surface.estimator.order;
        match (best, order.degrees()) {
            ([u, theta], (1, 1)) => {
                let gap = u / u.hypot(1.0) + theta;
                gap * gap * (self.surface.y.len() as f64) < 30.0
            }
            (_, (p, q)) => (p > 0 && q > 0) || order.factors[1].lags.len() > 1,
        }
    }

    /// Moves `self.x` by one of Newton's searches, in the coordinates that suit the model, and
    /// returns the value there.
    fn run_newton(
        &mut self,
        search: impl FnOnce(&mut Newton, &mut dyn Objective, &mut [f64]) -> f64,
    ) -> f64 {
        let (order, floor) = (&self.surface.estimator.order, self.surface.floor);
        if self.confined {
            to_angles(order, &mut self.x);
            let mut surface = InAngles { order, surface: &mut self.surface };
            let value = search(&mut self.newton, &mut surface, &mut self.x);
            from_angles(order, &mut self.x);
            return value;
        }
        if let (Some(floor), [.., last]) = (floor, &mut self.x[..]) {
            *last = (*last - floor).max(0.01).sqrt();
        }
        let value = search(&mut self.newton, &mut self.surface, &mut self.x);
        if let (Some(floor), [.., last]) = (floor, &mut self.x[..]) {
            *last = floor + *last * *last;
        }
        value
    }

    /// Takes `best` from near a peak, where a search may stop, to the peak itself. A Hessian taken
    /// short of it on a ridge can have any curvature. Returns the value there, given that before.
    pub fn polish(&mut self, best: &mut [f64], lowest: f64) -> f64 {
        self.x.copy_from_slice(best);
        let value = self.run_newton(|newton, surface, x| newton.polish(surface, x));
        if value < lowest + 1e-3 {
            best.copy_from_slice(&self.x);
            return value;
        }
        lowest
    }

    /// Searches from `self.x`, and keeps the outcome if it beats `lowest`.
    pub fn descend(&mut self, best: &mut [f64], lowest: &mut f64) {
        let thorough = self.surface.estimator.effort == Effort::Thorough;
        let rival = (thorough && lowest.is_finite()).then_some(*lowest);
        let value = self.run_newton(|newton, surface, x| {
            let mut value = newton.minimise(surface, x, rival);
            // Newton's last step is unchecked, and among many roots it can leave the model.
            if thorough && x.len() > 2 && value < *lowest {
                surface.values(x, std::slice::from_mut(&mut value));
            }
            value
        });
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
    pub fn try_edges(&mut self, best: &mut [f64], lowest: &mut f64) {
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

    fn reach(&self) -> usize {
        self.surface.sufficient.as_ref().map_or(usize::MAX, |_| self.x.len() + 1)
    }

    fn series(&mut self) -> &mut [f64] {
        &mut self.surface.y
    }

    fn run(&mut self, products: &[f64], best: &mut [f64]) -> f64 {
        let Estimator { order, method, effort, .. } = self.surface.estimator;
        if let Some(sufficient) = &mut self.surface.sufficient {
            sufficient.absorb(&self.surface.y, products);
        }
        let mut lowest = f64::INFINITY;
        best.fill(f64::NAN);
        self.clear();
        self.start.coefficients(products, &mut self.x);
        order.to_coordinates(&mut self.x);
        if let ([theta], (0, 1), Method::Exact, None) =
            (&self.x[..], order.degrees(), method, self.surface.floor)
            && theta.abs() > 0.7
        {
            self.approach_edge(best, &mut lowest);
            if lowest.is_finite() {
                return lowest;
            }
        }
        self.descend(best, &mut lowest);
        if *effort == Effort::Nearest && lowest.is_finite() {
            return lowest;
        }
        let [ar, ma, ..] = &order.factors;
        let doubtful = self.is_doubtful(best);
        if doubtful || lowest.is_infinite() {
            self.clear();
            self.descend(best, &mut lowest);
        }
        if doubtful && !ar.lags.is_empty() && !ma.lags.is_empty() {
            for end in [1.0, -1.0] {
                self.clear();
                (self.x[ar.place.start], self.x[ma.place.start]) = (0.8 * end, -0.85 * end);
                order.to_coordinates(&mut self.x);
                self.descend(best, &mut lowest);
            }
        }
        if *method == Method::Exact && self.surface.floor.is_none() {
            self.try_edges(best, &mut lowest);
        }
        lowest
    }
}
