//! P-values that allow for the other tests made beside them.

/// Benjamini and Hochberg's (1995) adjustment for the false-discovery rate, or with
/// `any_dependence` Benjamini and Yekutieli's (2001). A NaN stays, and is not counted.
pub fn false_discovery(pvalues: &[f64], any_dependence: bool) -> Vec<f64> {
    let mut order: Vec<_> = (0..pvalues.len()).filter(|&i| !pvalues[i].is_nan()).collect();
    order.sort_by(|&a, &b| pvalues[a].total_cmp(&pvalues[b]));
    let count = order.len();
    let price = if any_dependence { (1..=count).map(|rank| 1.0 / rank as f64).sum() } else { 1.0 };
    let (mut adjusted, mut least) = (vec![f64::NAN; pvalues.len()], 1.0f64);
    for (rank, &i) in order.iter().enumerate().rev() {
        least = least.min(pvalues[i] * count as f64 / (rank + 1) as f64 * price);
        adjusted[i] = least;
    }
    adjusted
}

/// Šidák's (1967) adjustment, 1 − (1 − p)ᵏ for k tests.
pub fn sidak(pvalues: &[f64]) -> Vec<f64> {
    pvalues.iter().map(|p| -((-p).ln_1p() * pvalues.len() as f64).exp_m1()).collect()
}

/// The p-values of upper-tail statistics from their joint `draws`, a row for each replication,
/// and each p-value referred to the law of the smallest (Westfall and Young, 1993), which allows
/// exactly for how the tests overlap. Rows with a NaN are left out.
pub fn westfall_young(observed: &[f64], draws: &[f64]) -> [Vec<f64>; 2] {
    let usable =
        draws.chunks_exact(observed.len().max(1)).filter(|row| !row.iter().any(|x| x.is_nan()));
    let rows: Vec<_> = std::iter::once(observed).chain(usable).collect();
    let count = rows.len();
    // In each row, the fewest rows that are at least as large in any one column.
    let mut fewest = vec![count; count];
    let mut ranks = Vec::new();
    for column in 0..observed.len() {
        let mut sorted: Vec<_> = rows.iter().map(|row| row[column]).collect();
        sorted.sort_unstable_by(f64::total_cmp);
        let at_least = |value: f64| count - sorted.partition_point(|&other| other < value);
        for (least, row) in fewest.iter_mut().zip(&rows) {
            *least = at_least(row[column]).min(*least);
        }
        ranks.push(at_least(observed[column]));
    }
    let share = |rows: usize| rows as f64 / count as f64;
    let adjusted = |&rank: &usize| share(fewest.iter().filter(|&&least| least <= rank).count());
    [ranks.iter().map(|&rank| share(rank)).collect(), ranks.iter().map(adjusted).collect()]
}
