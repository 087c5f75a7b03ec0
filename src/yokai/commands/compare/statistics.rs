//! Means and their 95% confidence intervals.

/// The 97.5% quantile of the standard normal distribution.
const NORMAL: f64 = 1.959_963_984_540_054;

/// The mean of some values, and Student's interval for it. A single value has no interval.
pub(super) fn mean_and_interval(values: &[f64]) -> (f64, Option<[f64; 2]>) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let interval = (values.len() > 1).then(|| {
        let variance =
            values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let radius = student(values.len() - 1) * (variance / count).sqrt();
        [mean - radius, mean + radius]
    });
    (mean, interval)
}

/// Wilson's interval for a proportion, which stays between 0 and 1 even if every game is won.
pub(super) fn proportion_interval(successes: usize, count: usize) -> [f64; 2] {
    let (successes, count, square) = (successes as f64, count as f64, NORMAL * NORMAL);
    let radius = NORMAL * (successes * (count - successes) / count + square / 4.0).sqrt();
    [-radius, radius].map(|it| ((successes + square / 2.0 + it) / (count + square)).clamp(0.0, 1.0))
}

/// The 97.5% quantile of Student's t distribution. Beyond the first few degrees of freedom it is the
/// Cornish–Fisher expansion (Abramowitz and Stegun, "Handbook of Mathematical Functions", 26.7.5).
fn student(degrees: usize) -> f64 {
    if let Some(&exact) = [12.7062, 4.3027, 3.1824, 2.7764].get(degrees - 1) {
        return exact;
    }
    let (z, s) = (NORMAL, NORMAL * NORMAL);
    let terms = [
        (s + 1.0) / 4.0,
        ((5.0 * s + 16.0) * s + 3.0) / 96.0,
        (((3.0 * s + 19.0) * s + 17.0) * s - 15.0) / 384.0,
        ((((79.0 * s + 776.0) * s + 1482.0) * s - 1920.0) * s - 945.0) / 92160.0,
    ];
    z * (1.0 + terms.iter().rev().fold(0.0, |sum, term| (sum + term) / degrees as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quantiles_are_those_of_the_published_tables() {
        for (degrees, quantile) in
            [(1, 12.706), (5, 2.571), (10, 2.228), (30, 2.042), (1000, 1.962)]
        {
            assert!((student(degrees) - quantile).abs() < 1e-3, "{degrees}: {}", student(degrees));
        }
    }

    #[test]
    fn the_intervals_are_those_of_worked_examples() {
        let near = |found: [f64; 2], expected: [f64; 2]| {
            (0..2).all(|i| (found[i] - expected[i]).abs() < 1e-3)
        };
        let (mean, interval) = mean_and_interval(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        assert!(mean == 3.5 && near(interval.unwrap(), [1.537, 5.463]));
        assert_eq!(mean_and_interval(&[7.0]), (7.0, None));
        assert!(near(proportion_interval(81, 263), [0.2553, 0.3662]));
        assert!(near(proportion_interval(20, 20), [0.8389, 1.0]));
    }
}
