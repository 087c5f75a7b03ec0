//! `cops solve` on a graph. It checks the rules, and chooses among three algorithms.
//!
//! A deterministic game against a *smart* (optimal) robber is solved on a [`SafetyTable`], which
//! has a bit for each position. A game against a *drunk* or *drifting* (random) robber is solved on
//! a [`DrunkTable`], which has a float for each. The general engine takes every other case.
//!
//! A *configuration* lists each cop's vertex, and a *piece* is a cop or a tandem of two. The
//! *detection probability* is that of catching a robber who is on a cop's vertex.

use itertools::Itertools;

use super::names;
use super::options::SolveOptions;
use super::solution::{Choice, Position, Request, Solution};
use super::solve::ExploredGame;
use crate::command::Context;
use crate::cops::fraction::Scalar;
use crate::cops::graph_game::{GraphGame, RobberModel, State};
use crate::cops::rules::check_count;
use crate::cops::table::{DrunkTable, SafetyTable, Times, multisets, reserve};
use crate::cops::team::{Configuration, Team, check_has_vertices, reflexive};
use crate::cops::{Cops, Fraction, Game, Moves, NumberOptions, Outcome, Player, Rules, number};
use crate::error::{Diagnostic, Error, Result, misuse};
use crate::graph::{Graph, Vertex};
use crate::source::Source;
use crate::util::text::counted;

/// If the mean detection probability is below this, value iteration on a table converges too
/// slowly.
const MIN_MEAN_DETECTION: f64 = 0.05;

/// A lower estimate of the memory that the general engine needs for each position.
const BYTES_PER_POSITION: f64 = 400.0;

/// The cops' configuration and the robber's vertex.
type Start = (Configuration, Vertex);

/// Like [`solve`](crate::cops::solve), for a variant on an undirected graph. A `walk` has lines
/// `FROM TO PROBABILITY`, which say how the robber moves.
pub fn solve_graph(
    graph: &Graph,
    rules: &Rules,
    walk: Option<&Source>,
    options: &SolveOptions,
    cx: &Context,
) -> Result<Solution> {
    options.check()?;
    check_has_vertices(graph)?;
    let closed = reflexive(graph)?;
    let moves = rules.moves.unwrap_or_default();
    let has_cop_number = rules.cops == Some(Cops::Enough);
    let start = rules.start.as_deref().map(|text| read_start(text, &closed)).transpose()?;
    let pieces = match (rules.cops, &start) {
        (Some(Cops::Enough), Some(_)) => {
            return Err(misuse(
                "`--start` and `--cops enough` exclude each other",
                "`--start` places each cop",
            )
            .into());
        }
        (Some(Cops::Count(count)), _) => check_count(count)?,
        // The default. Under `--cops enough`, the cop number replaces it below.
        _ => 1,
    };
    let mut game = GraphGame::new(Team { graph: &closed, moves, pieces }, rules, walk)?;
    start.iter().try_for_each(|(cops, _)| check_configuration(cops, game.team))?;
    let is_drunk = matches!(game.robber_model, RobberModel::Drunk | RobberModel::Drift);
    let has_cost =
        is_drunk && rules.detect.is_none() && start.is_none() && options.rounds.is_none();
    let request = Request {
        options: options.clone(),
        has_start: start.is_some(),
        has_cop_number,
        has_cost,
        ..Request::default()
    };
    Solution::up_to_limit(request, |solution| {
        if has_cop_number {
            let enough =
                number(graph, &NumberOptions { moves, speed: rules.speed, max: None }, cx)?;
            if let Some(limit) = enough.limit {
                return Err(limit.into());
            }
            (solution.cops, game.team.pieces) = (enough.cop_number, enough.cop_number.unwrap_or(1));
        }
        solution.request.sides = Some(game.in_words(start.is_some()));
        answer(&game, start.as_ref(), solution, cx)?;
        // The cost of drunkenness is a smart robber's capture time divided by this robber's,
        // rounded to 10 significant digits. It does not exist if a smart robber escapes.
        if let Some(drunk) = solution.capture_time.filter(|&time| has_cost && time > 0.0) {
            let speed = 1;
            let smart = SafetyTable::new(game.team, speed, Times::Discard, cx)
                .and_then(|mut safety| safety.run(None, usize::MAX));
            solution.cost_of_drunkenness =
                solution.optional(smart)?.flatten().map(|(_, rounds)| {
                    let cost = rounds as f64 / drunk;
                    format!("{cost:.9e}").parse().unwrap_or(cost)
                });
        }
        Ok(())
    })
}

/// Parses `--start`, which lists the robber's vertex and then the cops'.
fn read_start(text: &str, graph: &Graph) -> Result<Start, Diagnostic> {
    let names = Source::new("--start", text).whole().names()?;
    let vertices: Vec<_> = names
        .iter()
        .map(|name| graph.find(&name.text).map_err(|error| name.span.blame(error)))
        .try_collect()?;
    vertices
        .split_first()
        .map(|(&robber, cops)| (cops.to_vec(), robber))
        .ok_or_else(|| misuse("`--start` is empty", "give the robber's vertex, and then the cops'"))
}

/// Checks that `--start` places every cop, and each tandem on one vertex or on neighbours.
fn check_configuration(cops: &[Vertex], team: Team) -> Result<(), Diagnostic> {
    if cops.len() != team.pieces * team.cops_per_piece() {
        let message = format!(
            "`--start` places {}, but the game has {}",
            counted(cops.len(), "cop"),
            team.pieces * team.cops_per_piece()
        );
        return Err(misuse(
            message,
            "list the robber first, and say with `--cops` how many cops, or tandems, there are",
        ));
    }
    match cops
        .chunks(team.cops_per_piece())
        .map(Team::location)
        .all(|[a, b]| team.graph.has_arc(a, b))
    {
        true => Ok(()),
        false => Err(misuse(
            "`--start` splits a tandem",
            "list the cops pair by pair, each pair on one vertex or on neighbours",
        )),
    }
}

/// Chooses the algorithm for this variant, and fills in `solution`.
fn answer(
    game: &GraphGame,
    start: Option<&Start>,
    solution: &mut Solution,
    cx: &Context,
) -> Result<()> {
    let SolveOptions { rounds, exact, strategy } = solution.request.options;
    // A table gives no strategy, has no helicopters, and does not handle a start at which the
    // robber is already caught.
    let has_table = !strategy
        && game.team.moves != Moves::Helicopter
        && start.is_none_or(|(cops, robber)| game.placed(cops, *robber).is_some());
    // Value iteration for the time needs an almost sure capture. That holds for a random robber in
    // a connected graph where detection is possible.
    let converges = || {
        let excess = game.detection.iter().map(|it| it.caught.to_f64() - MIN_MEAN_DETECTION);
        excess.sum::<f64>() >= 0.0 && game.team.graph.components(|_| true).len() == 1
    };
    let given = start.map(|(cops, robber)| (&cops[..], *robber));
    match (game.deterministic_speed(), &game.robber_model) {
        (Some(speed), _) if has_table => by_safety_table(game, speed, given, solution, cx),
        (_, RobberModel::Drunk | RobberModel::Drift)
            if has_table && !exact && (rounds.is_some() || converges()) =>
        {
            by_drunk_table(game, given, solution, cx)
        }
        _ => by_engine(game, start, solution, cx),
    }
}

fn choice(game: &GraphGame, cops: &[Vertex]) -> Choice {
    Choice::Vertices(names(game.team.graph, cops))
}

fn position(game: &GraphGame, cops: &[Vertex], robber: Vertex) -> Position {
    Position::OnGraph {
        cops: names(game.team.graph, cops),
        robber: game.team.graph.name(robber).into(),
    }
}

fn by_safety_table(
    game: &GraphGame,
    speed: usize,
    start: Option<(&[Vertex], Vertex)>,
    solution: &mut Solution,
    cx: &Context,
) -> Result<()> {
    let rounds = solution.request.options.rounds;
    // In a deterministic game, every probability is 0 or 1, and every time is an integer.
    let integer = |number: usize| Fraction::new(number as u64, 1).to_value();
    // The times of all positions are needed only for the play, which a deadline leaves out.
    let times = if rounds.is_none() { Times::Keep } else { Times::Discard };
    let mut safety = SafetyTable::new(game.team, speed, times, cx)?;
    let won = safety.run(start, rounds.unwrap_or(usize::MAX))?;
    let time = won.as_ref().map(|&(_, time)| time);
    match rounds {
        Some(rounds) => solution.set_within(
            (0..=rounds).map(|round| integer(time.is_some_and(|time| time <= round).into())),
        ),
        None => solution.set_values(integer(time.is_some().into()), time.map(integer)),
    }
    // If the cops cannot win, all choices are equally good, so they stay or take the first opening.
    let first = match (start, &won) {
        (Some((cops, robber)), Some(_)) => {
            game.team.moves(cops).into_iter().find(|to| safety.is_winning_move(to, robber))
        }
        (Some((cops, _)), None) => Some(cops.to_vec()),
        (None, won) => won.clone().map(|(cops, _)| cops).or_else(|| game.team.openings().next()),
    };
    solution.first = first.map(|cops| choice(game, &cops));
    if let Some((cops, rounds)) = won.filter(|_| rounds.is_none()) {
        (solution.request.has_play, solution.limit) = (true, safety.lost_times().cloned());
        let time =
            |state: &State| state.as_ref().map_or(0, |pos| safety.time(&pos.cops, pos.robber));
        if solution.limit.is_none() {
            solution.play = solution.optional(play(
                game,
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

fn by_drunk_table(
    game: &GraphGame,
    start: Option<(&[Vertex], Vertex)>,
    solution: &mut Solution,
    cx: &Context,
) -> Result<()> {
    let mut table = DrunkTable::new(game, cx)?;
    let rounds = solution.request.options.rounds;
    match rounds {
        Some(rounds) => solution.set_within(table.within(rounds, start)?.iter().map(f64::to_value)),
        None => table.converge()?,
    }
    let (first, value) = table.best(start);
    if rounds.is_none() {
        // The capture is almost sure, and the table holds expected times.
        solution.set_values(1.0.to_value(), Some(value.to_value()));
    }
    solution.first = Some(choice(game, &first));
    Ok(())
}

fn by_engine(
    game: &GraphGame,
    start: Option<&Start>,
    solution: &mut Solution,
    cx: &Context,
) -> Result<()> {
    let (team, state) = (game.team, start.map(|(cops, robber)| game.placed(cops, *robber)));
    team.check_max_moves()?;
    // Without a start every position is explored, so fail at once if they cannot fit in memory. The
    // reservation is only a test, and is released again.
    if start.is_none() {
        reserve(
            multisets(team.locations().len(), team.pieces)
                * team.graph.order() as f64
                * BYTES_PER_POSITION,
            "a list of all positions",
            &cx.budget,
        )?;
    }
    let describe = |state: &State| {
        state.as_ref().map_or(Position::Named { state: "caught".into() }, |pos| {
            position(game, &pos.cops, pos.robber)
        })
    };
    let name = |cops: &Configuration| choice(game, cops);
    let explored = ExploredGame::new(game, state.as_ref(), &describe, &name, cx)?;
    solution.request.has_play =
        game.deterministic_speed().is_some() && solution.request.options.rounds.is_none();
    let (best, times) = explored.answer(solution)?;
    // The engine's move is for the sorted configuration. Find the equivalent move for the cops in
    // the order given, so that entry i is where cop i goes.
    if let Some(((cops, _), Some(pos))) = start.zip(state.clone()) {
        let target = team.sorted(&team.moves(&pos.cops)[best]);
        solution.first = team.moves(cops).iter().find(|to| team.sorted(to) == target).map(name);
    }
    solution.request.has_play &= solution.capture_time.is_some();
    if let Some(rounds) = solution.capture_time.filter(|_| solution.request.has_play) {
        let time = |state: &State| {
            explored
                .state_index
                .node(game, Player::Cops, state)
                .map_or(usize::MAX, |node| times[node] as usize)
        };
        let cops = start
            .map_or_else(|| explored.state_index.openings[best].clone(), |(cops, _)| cops.clone());
        solution.play = solution.optional(play(
            game,
            cops,
            start.map(|&(_, robber)| robber),
            rounds as usize,
            time,
            cx,
        ))?;
    }
    Ok(())
}

/// The state that an outcome of a deterministic game leads to.
fn only_state(Outcome(distribution): &Outcome<State>) -> &State {
    let (_, state) = &distribution[0];
    state
}

/// Builds an optimal play from the rules of the game, given each state's capture time. The play
/// must end in a capture after exactly `rounds` rounds, which checks the computed time.
fn play(
    game: &GraphGame,
    mut cops: Configuration,
    robber: Option<Vertex>,
    rounds: usize,
    time: impl Fn(&State) -> usize,
    cx: &Context,
) -> Result<Vec<Position>> {
    game.team.check_max_moves()?;
    // The robber starts where he lasts longest, and on the lowest such vertex.
    let first = |cops: &Configuration| {
        game.team.graph.vertices().rev().max_by_key(|&robber| time(&game.placed(cops, robber)))
    };
    let mut robber = robber.or_else(|| first(&cops)).unwrap_or(0);
    let mut positions = vec![position(game, &cops, robber)];
    while !cops.contains(&robber) && positions.len() <= rounds {
        cx.budget.check()?;
        // The robber's best reply to the move `to`: the time that is then left, the move, and his
        // new vertex. Among equal replies he stays.
        let reply = |to: Configuration| {
            let after = game.after_cops(&cops, &to, robber);
            let replies = game
                .moves(Player::Robber, only_state(&after))
                .into_iter()
                .map(|reply| (time(only_state(&reply.outcome)), reply.action[0]));
            let (time, vertex) = replies
                .max_by_key(|&(time, vertex)| (time, vertex == robber))
                .unwrap_or((0, robber));
            (time, to, vertex)
        };
        (_, cops, robber) = game
            .team
            .moves(&cops)
            .into_iter()
            .map(reply)
            .min_by_key(|&(time, ..)| time)
            .expect("the cops can stay");
        positions.push(position(game, &cops, robber));
    }
    match cops.contains(&robber) && positions.len() == rounds + 1 {
        true => Ok(positions),
        false => Err(Error::Solver("the optimal play does not match the capture time".into())),
    }
}
