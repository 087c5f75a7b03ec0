//! Computes the positions of vertices by stress majorisation (Gansner, Koren and North, "Graph
//! Drawing by Stress Majorization").
//!
//! The stress of a layout measures how far the distances between vertices in the plane differ from
//! their distances in the graph. Each vertex in turn is moved to reduce it. This finds only a local
//! minimum, so two initial layouts are tried and the better result is kept.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use crate::budget::Budget;
use crate::error::Result;
use crate::graph::{Graph, Vertex};

/// How many times each vertex is moved.
const SWEEPS: usize = 200;

pub(super) type Point = [f64; 2];

/// The position of each vertex, with y growing downwards. An edge is about 1 long, or longer in a
/// crowded layout. The least coordinate on each axis is 0.
pub(super) fn points(graph: &Graph, budget: &Budget) -> Result<Vec<Point>> {
    let distances = distances(&graph.undirected());
    let first = relaxed(circle(graph.order()), &distances, budget)?;
    let second = relaxed(spread(&distances), &distances, budget)?;
    // A near tie goes to the first layout.
    let is_second_better = stress(&second, &distances) < 0.999 * stress(&first, &distances);
    Ok(oriented(graph, if is_second_better { second } else { first }))
}

/// The first initial layout: the vertices in order around a circle.
fn circle(n: usize) -> Vec<Point> {
    let radius = n as f64 / TAU;
    (0..n)
        .map(|index| (index as f64 / radius).sin_cos())
        .map(|(y, x)| [x * radius, y * radius])
        .collect()
}

/// The second initial layout, since the result from a circle may stay twisted. Each axis runs
/// between two vertices that are far apart in the graph, and a vertex's coordinate is half the
/// difference of its distances from them.
fn spread(distances: &[Vec<f64>]) -> Vec<Point> {
    let all = || 0..distances.len();
    let farthest = |from: &[usize]| {
        let nearest = |vertex: usize| {
            from.iter().map(|&other| distances[other][vertex]).fold(f64::INFINITY, f64::min)
        };
        all().max_by(|&a, &b| nearest(a).total_cmp(&nearest(b))).unwrap_or(0)
    };
    let west = farthest(&[0]);
    let east = farthest(&[west]);
    let north = farthest(&[west, east]);
    let south = farthest(&[north]);
    // A small multiple of the circle layout separates vertices that would otherwise coincide.
    let point = |(row, [x, y]): (&Vec<f64>, Point)| {
        [(row[west] - row[east]) / 2.0 + x / 1e3, (row[north] - row[south]) / 2.0 + y / 1e3]
    };
    distances.iter().zip(circle(distances.len())).map(point).collect()
}

/// Given one vertex's row of graph distances, the position of each other vertex and its distance.
fn others(points: &[Point], wanted: &[f64]) -> impl Iterator<Item = (Point, f64)> {
    points.iter().copied().zip(wanted.iter().copied()).filter(|&(_, wanted)| wanted > 0.0)
}

/// The sum, over pairs of vertices, of the squared relative error of their distance in the plane.
fn stress(points: &[Point], distances: &[Vec<f64>]) -> f64 {
    let pairs = points
        .iter()
        .zip(distances)
        .flat_map(|(a, wanted)| others(points, wanted).map(move |(b, wanted)| (a, b, wanted)));
    pairs.map(|(a, b, wanted)| ((a[0] - b[0]).hypot(a[1] - b[1]) / wanted - 1.0).powi(2)).sum()
}

/// Reduces the stress of a layout by [`SWEEPS`] passes of the localised majorisation update. Each
/// other vertex proposes the point at the right distance d from itself, in the direction of the
/// vertex that moves. That vertex goes to the mean of the proposals, weighted by 1/d².
fn relaxed(mut points: Vec<Point>, distances: &[Vec<f64>], budget: &Budget) -> Result<Vec<Point>> {
    for _ in 0..if points.len() > 1 { SWEEPS } else { 0 } {
        budget.check()?;
        for (index, wanted) in distances.iter().enumerate() {
            let ([x, y], mut sum, mut weights) = (points[index], [0.0; 2], 0.0);
            for ([other_x, other_y], wanted) in others(&points, wanted) {
                let (dx, dy) = (x - other_x, y - other_y);
                let (stretch, weight) =
                    (wanted / (dx * dx + dy * dy).sqrt().max(1e-9), 1.0 / (wanted * wanted));
                sum = [
                    sum[0] + weight * (other_x + dx * stretch),
                    sum[1] + weight * (other_y + dy * stretch),
                ];
                weights += weight;
            }
            points[index] = sum.map(|sum| sum / weights);
        }
    }
    Ok(points)
}

/// All-pairs distances, by breadth-first search. Vertices in different components get a distance
/// one greater than the largest finite one.
fn distances(graph: &Graph) -> Vec<Vec<f64>> {
    let from = |start: Vertex| {
        let (mut distances, mut queue) = (vec![None; graph.order()], VecDeque::from([(start, 0)]));
        distances[start as usize] = Some(0);
        while let Some((vertex, distance)) = queue.pop_front() {
            for &next in graph.successors(vertex) {
                distances[next as usize].get_or_insert_with(|| {
                    queue.push_back((next, distance + 1));
                    distance + 1
                });
            }
        }
        distances
    };
    let all: Vec<_> = graph.vertices().map(from).collect();
    let apart = all.iter().flatten().flatten().max().map_or(1, |longest| longest + 1);
    all.iter()
        .map(|row| row.iter().map(|distance| f64::from(distance.unwrap_or(apart))).collect())
        .collect()
}

/// Rotates a layout so that its edges align with the axes and the first edge points right, and
/// flips it so that the last vertex is not above the first. A grid then appears in the order of its
/// numbering. A crowded layout is also scaled up.
fn oriented(graph: &Graph, mut points: Vec<Point>) -> Vec<Point> {
    let step = |(from, to): (Vertex, Vertex)| {
        [0, 1].map(|axis| points[to as usize][axis] - points[from as usize][axis])
    };
    let steps: Vec<_> = graph.edges().filter(|(from, to)| from != to).map(step).collect();
    // Angles are averaged modulo a right angle, by multiplying them by 4, so that all the edges of
    // a grid agree.
    let [sines, cosines] = steps
        .iter()
        .map(|[x, y]| (4.0 * y.atan2(*x)).sin_cos())
        .fold([0.0; 2], |[a, b], (sin, cos)| [a + sin, b + cos]);
    let slant = f64::atan2(sines, cosines) / 4.0;
    // Rotate back by the slant, plus the quarter turns that bring it nearest to the first edge.
    let first = steps.first().map_or(0.0, |[x, y]| y.atan2(*x));
    let (sin, cos) = (slant + ((first - slant) / (TAU / 4.0)).round() * TAU / 4.0).sin_cos();
    points.iter_mut().for_each(|[x, y]| (*x, *y) = (*x * cos + *y * sin, *y * cos - *x * sin));
    let flip = points.first().zip(points.last()).is_some_and(|(first, last)| last[1] < first[1]);
    let gaps = points
        .iter()
        .enumerate()
        .flat_map(|(index, a)| points[..index].iter().map(|b| (a[0] - b[0]).hypot(a[1] - b[1])));
    // Enlarge the layout until the nearest two vertices are 0.8 apart, but at most eightfold.
    let scale = 0.8 / gaps.fold(0.8, f64::min).max(0.1);
    points
        .iter_mut()
        .for_each(|[x, y]| (*x, *y) = (*x * scale, *y * if flip { -scale } else { scale }));
    let least =
        [0, 1].map(|axis| points.iter().map(|point| point[axis]).fold(f64::INFINITY, f64::min));
    points.iter().map(|[x, y]| [x - least[0], y - least[1]]).collect()
}
