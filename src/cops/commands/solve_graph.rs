//! `cops solve` on a graph: by a table where one serves, and else by the general engine.

use itertools::Itertools;

use super::names;
use super::options::SolveOptions;
use super::solution::{Asked, Choice, Position, Solution};
use super::solve::General;
use crate::command::Context;
use crate::cops::chase::{Chase, RobberModel, State};
use crate::cops::fraction::Amount;
use crate::cops::rules::check_count;
use crate::cops::squad::{Posts, Squad, has_vertices, reflexive};
use crate::cops::table::{Escapes, Times, multisets, reserve};
use crate::cops::{Cops, Fraction, Game, Moves, NumberOptions, Outcome, Player, Rules, number};
use crate::error::{Diagnostic, Error, Result, misuse};
use crate::graph::{Graph, Vertex};
use crate::source::Source;
use crate::util::text::counted;

/// With a lower mean chance of detection than this, a table would settle too slowly.
const FAINT: f64 = 0.05;

/// The least that the general engine takes for a position.
const BYTES_A_POSITION: f64 = 400.0;

/// The cops' posts, and the robber's vertex.
type Start = (Posts, Vertex);

/// Like [`solve`](crate::cops::solve), for a variant on a graph that is not directed. A `walk` has lines
/// `FROM TO PROBABILITY`, which say how the robber moves.
pub fn solve_graph(
    graph: &Graph,
    rules: &Rules,
    walk: Option<&Source>,
    options: &SolveOptions,
    cx: &Context,
) -> Result<Solution> {
    options.check()?;
    has_vertices(graph)?;
    let (closed, moves, for_enough) =
        (reflexive(graph)?, rules.moves.unwrap_or_default(), rules.cops == Some(Cops::Enough));
    let start = rules.start.as_deref().map(|text| read_start(text, &closed)).transpose()?;
    let units = match (rules.cops, &start) {
        (Some(Cops::Enough), Some(_)) => {
            return Err(misuse(
                "`--start` and `--cops enough` exclude each other",
                "`--start` places each cop",
            )
            .into());
        }
        (Some(Cops::Count(count)), _) => check_count(count)?,
        _ => 1,
    };
    let mut chase = Chase::new(Squad { graph: &closed, moves, units }, rules, walk)?;
    start.iter().try_for_each(|(cops, _)| check_posts(cops, chase.squad))?;
    let is_drunk = matches!(chase.robber_model, RobberModel::Drunk | RobberModel::Drift);
    let for_cost =
        is_drunk && rules.detect.is_none() && start.is_none() && options.rounds.is_none();
    let asked = Asked {
        options: options.clone(),
        has_start: start.is_some(),
        for_enough,
        for_cost,
        ..Asked::default()
    };
    Solution::up_to_limit(asked, |solution| {
        if for_enough {
            let enough =
                number(graph, &NumberOptions { moves, speed: rules.speed, max: None }, cx)?;
            enough.limit.map_or(Ok(()), Err)?;
            (solution.cops, chase.squad.units) =
                (enough.cop_number, enough.cop_number.unwrap_or(1));
        }
        solution.asked.sides = Some(chase.in_words(start.is_some()));
        answer(&chase, start.as_ref(), solution, cx)?;
        if let Some(drunk) = solution.capture_time.filter(|&time| for_cost && time > 0.0) {
            let smart = Escapes::new(chase.squad, 1, false, cx)
                .and_then(|mut escapes| escapes.run(None, usize::MAX));
            solution.cost_of_drunkenness = solution.extra(smart)?.flatten().map(|(_, rounds)| {
                let cost = rounds as f64 / drunk;
                format!("{cost:.9e}").parse().unwrap_or(cost)
            });
        }
        Ok(())
    })
}

fn read_start(text: &str, graph: &Graph) -> Result<Start, Diagnostic> {
    let names = Source::new("--start", text).whole().names()?;
    let vertices: Vec<_> = names
        .iter()
        .map(|name| graph.find(&name.text).map_err(|fault| name.span.blame(fault)))
        .try_collect()?;
    vertices
        .split_first()
        .map(|(&robber, cops)| (cops.to_vec(), robber))
        .ok_or_else(|| misuse("`--start` is empty", "give the robber's vertex, and then the cops'"))
}

fn check_posts(cops: &[Vertex], squad: Squad) -> Result<(), Diagnostic> {
    if cops.len() != squad.units * squad.width() {
        let message = format!(
            "`--start` places {}, but the game has {}",
            counted(cops.len(), "cop"),
            squad.units * squad.width()
        );
        return Err(misuse(
            message,
            "list the robber first, and say with `--cops` how many cops, or tandems, there are",
        ));
    }
    match cops.chunks(squad.width()).map(Squad::station).all(|[a, b]| squad.graph.has_arc(a, b)) {
        true => Ok(()),
        false => Err(misuse(
            "`--start` splits a tandem",
            "list the cops pair by pair, each pair on one vertex or on neighbours",
        )),
    }
}

fn answer(
    chase: &Chase,
    start: Option<&Start>,
    solution: &mut Solution,
    cx: &Context,
) -> Result<()> {
    let SolveOptions { rounds, exact, strategy } = solution.asked.options;
    let has_table = !strategy
        && chase.squad.moves != Moves::Helicopter
        && start.is_none_or(|(cops, robber)| chase.placed(cops, *robber).is_some());
    let is_certain = || {
        chase.trials.iter().map(|[caught, _]| caught.to_f64() - FAINT).sum::<f64>() >= 0.0
            && chase.squad.graph.components(|_| true).len() == 1
    };
    let given = start.map(|(cops, robber)| (&cops[..], *robber));
    match (chase.sure_speed(), &chase.robber_model) {
        (Some(speed), _) if has_table => by_bits(chase, speed, given, solution, cx),
        (_, RobberModel::Drunk | RobberModel::Drift)
            if has_table && !exact && (rounds.is_some() || is_certain()) =>
        {
            by_floats(chase, given, solution, cx)
        }
        _ => by_engine(chase, start, solution, cx),
    }
}

fn choice(chase: &Chase, cops: &[Vertex]) -> Choice {
    Choice::Vertices(names(chase.squad.graph, cops))
}

fn position(chase: &Chase, cops: &[Vertex], robber: Vertex) -> Position {
    Position::OnGraph {
        cops: names(chase.squad.graph, cops),
        robber: chase.squad.graph.name(robber).into(),
    }
}

fn by_bits(
    chase: &Chase,
    speed: usize,
    start: Option<(&[Vertex], Vertex)>,
    solution: &mut Solution,
    cx: &Context,
) -> Result<()> {
    let (rounds, whole) =
        (solution.asked.options.rounds, |number: usize| Fraction::new(number as u64, 1).figure());
    let mut escapes = Escapes::new(chase.squad, speed, rounds.is_none(), cx)?;
    let won = escapes.run(start, rounds.unwrap_or(usize::MAX))?;
    let time = won.as_ref().map(|&(_, time)| time);
    match rounds {
        Some(rounds) => solution.set_within(
            (0..=rounds).map(|round| whole(time.is_some_and(|time| time <= round).into())),
        ),
        None => solution.set_values(whole(time.is_some().into()), time.map(whole)),
    }
    let first = match (start, &won) {
        (Some((cops, robber)), Some(_)) => {
            chase.squad.moves(cops).into_iter().find(|to| escapes.is_winning_move(to, robber))
        }
        (Some((cops, _)), None) => Some(cops.to_vec()),
        (None, won) => won.clone().map(|(cops, _)| cops).or_else(|| chase.squad.openings().next()),
    };
    solution.first = first.map(|cops| choice(chase, &cops));
    if let Some((cops, rounds)) = won.filter(|_| rounds.is_none()) {
        (solution.asked.for_play, solution.limit) = (true, escapes.lost_times().cloned());
        let time = |state: &State| {
            state.as_ref().map_or(0, |scene| escapes.time(&scene.cops, scene.robber))
        };
        if solution.limit.is_none() {
            solution.play = solution.extra(play(
                chase,
                cops,
                start.map(|(_, robber)| robber),
                rounds,
                time,
                cx,
            ))?;
        }
    }
    Ok(())
}

fn by_floats(
    chase: &Chase,
    start: Option<(&[Vertex], Vertex)>,
    solution: &mut Solution,
    cx: &Context,
) -> Result<()> {
    let mut times = Times::new(chase, cx)?;
    let within =
        solution.asked.options.rounds.map(|rounds| times.within(rounds, start)).transpose()?;
    match within {
        Some(chances) => solution.set_within(chances.iter().map(f64::figure)),
        None => times
            .settle()
            .map(|()| solution.set_values(1.0.figure(), Some(times.value(start).1.figure())))?,
    }
    solution.first = Some(choice(chase, &times.value(start).0));
    Ok(())
}

fn by_engine(
    chase: &Chase,
    start: Option<&Start>,
    solution: &mut Solution,
    cx: &Context,
) -> Result<()> {
    let (squad, state) = (chase.squad, start.map(|(cops, robber)| chase.placed(cops, *robber)));
    squad.check_branches()?;
    if start.is_none() {
        reserve(
            multisets(squad.stations().len(), squad.units)
                * squad.graph.order() as f64
                * BYTES_A_POSITION,
            "a list of all positions",
            &cx.budget,
        )?;
    }
    let describe = |state: &State| {
        state.as_ref().map_or(Position::Named { state: "caught".into() }, |scene| {
            position(chase, &scene.cops, scene.robber)
        })
    };
    let name = |cops: &Posts| choice(chase, cops);
    let general = General::new(chase, state.as_ref(), &describe, &name, cx)?;
    solution.asked.for_play =
        chase.sure_speed().is_some() && solution.asked.options.rounds.is_none();
    let (best, times) = general.answer(solution)?;
    // The engine's move is that of the sorted cops, and cop i must be entry i.
    if let Some(((cops, _), Some(scene))) = start.zip(state.clone()) {
        let target = squad.sorted(&squad.moves(&scene.cops)[best]);
        solution.first = squad.moves(cops).iter().find(|to| squad.sorted(to) == target).map(name);
    }
    solution.asked.for_play &= solution.capture_time.is_some();
    if let Some(rounds) = solution.capture_time.filter(|_| solution.asked.for_play) {
        let time = |state: &State| {
            general
                .state_index
                .node(chase, Player::Cops, state)
                .map_or(usize::MAX, |node| times[node] as usize)
        };
        let cops = start
            .map_or_else(|| general.state_index.openings[best].clone(), |(cops, _)| cops.clone());
        solution.play = solution.extra(play(
            chase,
            cops,
            start.map(|&(_, robber)| robber),
            rounds as usize,
            time,
            cx,
        ))?;
    }
    Ok(())
}

/// Best play by the rules of the game itself, given each state's capture time. It must end after just so
/// many `rounds`, which checks them.
fn play(
    chase: &Chase,
    mut cops: Posts,
    robber: Option<Vertex>,
    rounds: usize,
    time: impl Fn(&State) -> usize,
    cx: &Context,
) -> Result<Vec<Position>> {
    chase.squad.check_branches()?;
    let first = |cops: &Posts| {
        chase.squad.graph.vertices().rev().max_by_key(|&robber| time(&chase.placed(cops, robber)))
    };
    let mut robber = robber.or_else(|| first(&cops)).unwrap_or(0);
    let mut positions = vec![position(chase, &cops, robber)];
    while !cops.contains(&robber) && positions.len() <= rounds {
        cx.budget.check()?;
        let reply = |to: Posts| {
            let Outcome(after) = chase.after_cops(&cops, &to, robber);
            let replies = chase
                .moves(Player::Robber, &after[0].1)
                .into_iter()
                .map(|reply| (time(&reply.outcome.0[0].1), reply.action[0]));
            let (time, vertex) = replies
                .max_by_key(|&(time, vertex)| (time, vertex == robber))
                .unwrap_or((0, robber));
            (time, to, vertex)
        };
        (_, cops, robber) = chase
            .squad
            .moves(&cops)
            .into_iter()
            .map(reply)
            .min_by_key(|&(time, ..)| time)
            .expect("the cops can stay");
        positions.push(position(chase, &cops, robber));
    }
    match cops.contains(&robber) && positions.len() == rounds + 1 {
        true => Ok(positions),
        false => Err(Error::Solver("best play does not bear out the capture time".into())),
    }
}
