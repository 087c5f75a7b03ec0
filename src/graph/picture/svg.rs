//! Writes a picture as SVG, with its panels arranged in rows.

use std::fmt::{self, Display};

use super::layout::Point;
use super::{CUT, INK, LINE, Panel, Picture, Stroke};
use crate::util::svg::{escaped, width};

/// Sizes in pixels: the length of an edge, the radius of a vertex, the margin of a panel, and the
/// width at which a row of panels wraps.
const EDGE: f64 = 72.0;
const RADIUS: f64 = 16.0;
const MARGIN: f64 = 52.0;
const ROW: f64 = 1200.0;

impl Picture<'_> {
    pub(super) fn svg(&self, points: &[Point]) -> impl Display {
        // Long names get longer edges, up to a point.
        let longest =
            self.graph.vertices().map(|vertex| width(&self.graph.name(vertex))).fold(0.0, f64::max);
        let edge = EDGE.max(longest.min(120.0) * 1.5);
        // The side margins have room for half a name, and the top margin for the title.
        let side = MARGIN.max(longest / 2.0 + 16.0);
        let points: Vec<_> =
            points.iter().map(|[x, y]| [side + x * edge, 1.4 * MARGIN + y * edge]).collect();
        let extent = |axis: usize| points.iter().map(|point| point[axis]).fold(MARGIN, f64::max);
        let titles = self.panels.iter().map(|panel| width(&panel.title) + 24.0);
        let [panel_width, panel_height] =
            [titles.fold(extent(0) + side, f64::max), extent(1) + MARGIN].map(f64::ceil);
        let columns = ((ROW / panel_width) as usize).min(self.panels.len()).max(1);
        let (total_width, total_height) = (
            panel_width * columns as f64,
            panel_height * self.panels.len().div_ceil(columns) as f64,
        );
        fmt::from_fn(move |f| {
            writeln!(
                f,
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{total_width}" height="{total_height}" viewBox="0 0 {total_width} {total_height}" font-family="sans-serif" font-size="12" text-anchor="middle" fill="{INK}">"#
            )?;
            for (id, colour) in [("arrow", LINE), ("cut", CUT)] {
                writeln!(
                    f,
                    r#"<marker id="{id}" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto"><path d="M0 0 8 4 0 8z" fill="{colour}"/></marker>"#
                )?;
            }
            writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
            for (index, panel) in self.panels.iter().enumerate() {
                let (x, y) = (
                    (index % columns) as f64 * panel_width,
                    (index / columns) as f64 * panel_height,
                );
                writeln!(f, r#"<g transform="translate({x} {y})">"#)?;
                if !panel.title.is_empty() {
                    writeln!(
                        f,
                        r##"<rect x="4" y="4" width="{}" height="{}" rx="8" fill="none" stroke="#e4e7eb"/>"##,
                        panel_width - 8.0,
                        panel_height - 8.0
                    )?;
                    writeln!(
                        f,
                        r#"<text x="14" y="24" text-anchor="start">{}</text>"#,
                        escaped(&panel.title)
                    )?;
                }
                self.svg_edges(f, panel, &points)?;
                self.svg_vertices(f, panel, &points)?;
                writeln!(f, "</g>")?;
            }
            writeln!(f, "</svg>")
        })
    }

    fn svg_edges(
        &self,
        f: &mut fmt::Formatter<'_>,
        panel: &Panel,
        points: &[Point],
    ) -> fmt::Result {
        for (from, to) in self.graph.arcs() {
            let stroke = panel.stroke(self.graph, (from, to));
            let style = match stroke {
                Stroke::Back => continue,
                Stroke::Line => format!(r#"stroke="{LINE}""#),
                Stroke::Arrow => format!(r#"stroke="{LINE}" marker-end="url(#arrow)""#),
                Stroke::Cut => {
                    format!(r#"stroke="{CUT}" stroke-dasharray="4 4" marker-end="url(#cut)""#)
                }
            };
            let ([x, y], [to_x, to_y]) = (points[from as usize], points[to as usize]);
            let path = if from == to {
                // A loop is a circular arc at the lower right of its vertex.
                format!("M{:.1} {:.1}a8 8 0 1 1 -9 9", x + RADIUS - 1.0, y + 6.0)
            } else {
                let (sin, cos) = (to_y - y).atan2(to_x - x).sin_cos();
                // A removed arc is shifted sideways, so that it does not cover its reverse.
                let aside =
                    if stroke == Stroke::Cut && self.graph.has_arc(to, from) { 6.0 } else { 0.0 };
                // A line runs between the rims of the two circles, and not their centres.
                let end = |[x, y]: Point, along: f64| {
                    format!(
                        "{:.1} {:.1}",
                        x + along * cos - aside * sin,
                        y + along * sin + aside * cos
                    )
                };
                format!("M{} {}", end([x, y], RADIUS), end([to_x, to_y], -RADIUS))
            };
            writeln!(f, r#"<path d="{path}" fill="none" stroke-width="1.5" {style}/>"#)?;
        }
        Ok(())
    }

    fn svg_vertices(
        &self,
        f: &mut fmt::Formatter<'_>,
        panel: &Panel,
        points: &[Point],
    ) -> fmt::Result {
        for (vertex, &[x, y]) in self.graph.vertices().zip(points) {
            let (outline, thickness) =
                panel.outline(vertex).map_or((LINE, 1), |outline| (outline, 3));
            writeln!(
                f,
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{RADIUS}" fill="{}" stroke="{outline}" stroke-width="{thickness}"/>"#,
                panel.fill(vertex)
            )?;
            let name = self.graph.name(vertex);
            // A name goes inside its circle if it fits, and otherwise under it.
            let below = if width(&name) < 2.0 * RADIUS { 4.0 } else { RADIUS + 14.0 };
            writeln!(f, r#"<text x="{x:.1}" y="{:.1}">{}</text>"#, y + below, escaped(&name))?;
            for (line, (names, colour)) in panel.players(vertex).enumerate() {
                let (x, y) = (x + 8.0, y - RADIUS - 3.0 - 13.0 * line as f64);
                writeln!(
                    f,
                    r#"<text x="{x:.1}" y="{y:.1}" text-anchor="start" font-weight="bold" fill="{colour}">{}</text>"#,
                    escaped(&names)
                )?;
            }
        }
        Ok(())
    }
}
