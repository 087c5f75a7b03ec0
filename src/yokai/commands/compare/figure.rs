//! Draws a comparison as a forest plot in SVG: a row for each pairing, and three panels that show its
//! win rate, its mean score and its difference from the first style, each with its interval. The
//! figure is in black and white, so that it prints well.

use std::fmt::{self, Display};

use super::table::label;
use super::{Comparison, Pairing};
use crate::util::svg::{self, escaped};

// Lengths are in pixels.
const ROW: f64 = 20.0;
const PANEL: f64 = 170.0;
const GAP: f64 = 32.0;
const MARGIN: f64 = 12.0;
/// The room for the panels' titles, and for their axes and the key.
const ABOVE: f64 = 30.0;
const BELOW: f64 = 54.0;

/// A value with its interval, and whether its dot is filled.
type Estimate = (f64, Option<[f64; 2]>, bool);

struct Panel {
    title: &'static str,
    estimate: fn(&Pairing) -> Option<Estimate>,
    /// A value that the axis must include, and that gets a line.
    reference: Option<f64>,
}

const PANELS: [Panel; 3] = [
    Panel {
        title: "Games won (%)",
        estimate: |it| {
            Some((100.0 * it.win_rate, Some(it.win_interval.map(|end| 100.0 * end)), true))
        },
        reference: None,
    },
    Panel {
        title: "Mean score",
        estimate: |it| Some((it.mean, it.interval, true)),
        reference: None,
    },
    Panel {
        title: "Difference from the first style",
        estimate: |it| {
            (!it.is_baseline).then_some((it.difference, it.difference_interval, it.significant))
        },
        reference: Some(0.0),
    },
];

impl Comparison {
    /// The comparison as a figure in SVG.
    pub fn svg(&self) -> String {
        let groups = self.groups();
        // Each group has a heading, and then a row for each style.
        let mut rows = Vec::new();
        for group in &groups {
            let heading = format!("{} (n = {})", group[0].circumstances(), group[0].games);
            rows.push((heading, None));
            rows.extend(group.iter().map(|pairing| (label(&pairing.style), Some(pairing))));
        }
        let labels = rows.iter().map(|(text, _)| svg::width(text) + MARGIN).fold(0.0, f64::max);
        let (left, bottom) = (MARGIN + labels + MARGIN, y(rows.len()) - ROW / 2.0);
        let body = fmt::from_fn(|f| {
            for (index, (text, pairing)) in rows.iter().enumerate() {
                let (x, style) =
                    if pairing.is_some() { (2.0 * MARGIN, "normal") } else { (MARGIN, "italic") };
                let (y, text) = (y(index) + 4.0, escaped(text));
                writeln!(f, r#"<text x="{x}" y="{y}" font-style="{style}">{text}</text>"#)?;
            }
            for (index, panel) in PANELS.iter().enumerate() {
                let estimates = rows.iter().map(|(_, pairing)| pairing.and_then(panel.estimate));
                let estimates: Vec<_> = estimates.collect();
                writeln!(
                    f,
                    r#"<g transform="translate({} 0)">"#,
                    (left + index as f64 * (PANEL + GAP)).round()
                )?;
                writeln!(f, "{}</g>", panel.drawn(&estimates, bottom))?;
            }
            let key = "Bars are 95% confidence intervals. A difference is paired by deal, and hollow if it is not significant.";
            writeln!(
                f,
                r#"<text x="{MARGIN}" y="{}" font-size="11">{key}</text>"#,
                bottom + BELOW - MARGIN
            )
        });
        svg::document(left + PANELS.len() as f64 * (PANEL + GAP), bottom + BELOW, body)
    }
}

/// The height of the middle of a row.
fn y(row: usize) -> f64 {
    ABOVE + (row as f64 + 0.5) * ROW
}

impl Panel {
    fn drawn(&self, estimates: &[Option<Estimate>], bottom: f64) -> impl Display {
        let ends = estimates
            .iter()
            .flatten()
            .flat_map(|&(value, interval, _)| interval.unwrap_or([value; 2]));
        let ticks = ticks(ends.chain(self.reference));
        let (low, high) = (ticks[0], ticks[ticks.len() - 1]);
        let x = move |value: f64| format!("{:.1}", (value - low) / (high - low) * PANEL);
        fmt::from_fn(move |f| {
            let (middle, title) = (PANEL / 2.0, self.title);
            writeln!(
                f,
                r#"<text x="{middle}" y="{}" text-anchor="middle">{title}</text>"#,
                ABOVE - MARGIN
            )?;
            for &tick in &ticks {
                let (x, below) = (x(tick), bottom + 16.0);
                let stroke = if Some(tick) == self.reference { "#000" } else { "#ddd" };
                writeln!(f, r#"<path d="M{x} {ABOVE}V{}" stroke="{stroke}"/>"#, bottom + 4.0)?;
                writeln!(
                    f,
                    r#"<text x="{x}" y="{below}" text-anchor="middle" font-size="11">{tick}</text>"#
                )?;
            }
            writeln!(f, r##"<path d="M0 {bottom}H{PANEL}" stroke="#000"/>"##)?;
            for (row, estimate) in estimates.iter().enumerate() {
                let (Some((value, interval, is_filled)), y) = (*estimate, y(row)) else { continue };
                if let Some([low, high]) = interval.map(|ends| ends.map(x)) {
                    writeln!(
                        f,
                        r##"<path d="M{low} {y}H{high}m0 -3v6M{low} {y}m0 -3v6" stroke="#000"/>"##
                    )?;
                }
                let fill = if is_filled { "#000" } else { "#fff" };
                writeln!(
                    f,
                    r##"<circle cx="{}" cy="{y}" r="3" fill="{fill}" stroke="#000"/>"##,
                    x(value)
                )?;
            }
            Ok(())
        })
    }
}

/// Two to seven round numbers, evenly spaced, whose range includes all `values`.
fn ticks(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let (low, high) =
        values.map(|it| (it, it)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
    // Steps are counted in hundredths, so that each tick prints without a rounding error.
    let mut steps =
        (0..8).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
    let step = steps.find(|step| 100.0 * (high - low) <= 5.0 * step).unwrap_or(100.0);
    let (first, last) = ((100.0 * low / step).floor() as i64, (100.0 * high / step).ceil() as i64);
    (first..=last.max(first + 1)).map(|index| index as f64 * step / 100.0).collect()
}
