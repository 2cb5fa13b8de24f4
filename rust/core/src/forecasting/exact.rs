//! Series that follow a rule without any noise, which no likelihood can describe.

use crate::estimation::Differences;

/// What a rule may leave of values that are at most 2 in size.
const ROUNDING: f64 = 1e-12;

/// The next values of a constant, a line, a parabola or a repeating season on one, and its name.
pub(super) fn continued(
    z: &[f64],
    periods: &[usize],
    steps: usize,
) -> Option<(Vec<f64>, &'static str)> {
    let plain = [(0, "a constant"), (1, "a straight line"), (2, "a parabola")];
    let rules = plain.map(|(regular, name)| (Differences::regular(regular), name)).into_iter();
    let seasonal =
        |&period: &usize| (Differences { regular: 0, seasonal: 1, period }, "a repeating season");
    for (differences, name) in rules.chain(periods.iter().map(seasonal)) {
        let changes = differences.of(z);
        let seen: Vec<f64> = changes.iter().copied().filter(|change| !change.is_nan()).collect();
        // Three small counts can fall on a line by chance.
        let is_enough = seen.len() >= if differences.lost() == 0 { 4 } else { 5 };
        if !is_enough || seen.iter().any(|change| (change - seen[0]).abs() > ROUNDING) {
            continue;
        }
        let (polynomial, mut path) = (differences.polynomial(), z.to_vec());
        let change =
            seen[0] + seen.iter().map(|change| change - seen[0]).sum::<f64>() / seen.len() as f64;
        path.resize(z.len() + steps, f64::NAN);
        for t in differences.lost()..path.len() {
            if path[t].is_nan() {
                let terms = polynomial.iter().enumerate().skip(1).filter(|term| *term.1 != 0.0);
                path[t] = change - terms.map(|(lag, weight)| weight * path[t - lag]).sum::<f64>();
            }
        }
        let ahead = path.split_off(z.len());
        return ahead.iter().all(|value| value.is_finite()).then_some((ahead, name));
    }
    None
}
