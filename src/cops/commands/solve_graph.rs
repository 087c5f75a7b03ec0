//! `cops solve` on a graph. It uses a table where one applies, and otherwise the general engine.

use itertools::Itertools;

use super::names;
use super::options::SolveOptions;
use super::solution::{Choice, Position, Request, Solution};
use super::solve::ExploredGame;
use crate::command::Context;
use crate::cops::fraction::Scalar;
use crate::cops::graph_game::{GraphGame, RobberModel, State};
use crate::cops::rules::check_count;
use crate::cops::table::{DrunkTable, SafetyTable, multisets, reserve};
use crate::cops::team::{Configuration, Team, has_vertices, reflexive};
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
    has_vertices(graph)?;
    let (closed, moves, has_cop_number) =
        (reflexive(graph)?, rules.moves.unwrap_or_default(), rules.cops == Some(Cops::Enough));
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
            enough.limit.map_or(Ok(()), Err)?;
            (solution.cops, game.team.pieces) = (enough.cop_number, enough.cop_number.unwrap_or(1));
        }
        solution.request.sides = Some(game.in_words(start.is_some()));
        answer(&game, start.as_ref(), solution, cx)?;
        if let Some(drunk) = solution.capture_time.filter(|&time| has_cost && time > 0.0) {
            let smart = SafetyTable::new(game.team, 1, false, cx)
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
    let has_table = !strategy
        && game.team.moves != Moves::Helicopter
        && start.is_none_or(|(cops, robber)| game.placed(cops, *robber).is_some());
    // In a connected graph where detection is possible, a random robber is caught almost surely.
    let converges = || {
        game.detection.iter().map(|[caught, _]| caught.to_f64() - MIN_MEAN_DETECTION).sum::<f64>()
            >= 0.0
            && game.team.graph.components(|_| true).len() == 1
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
    let (rounds, integer) = (solution.request.options.rounds, |number: usize| {
        Fraction::new(number as u64, 1).to_value()
    });
    let mut safety = SafetyTable::new(game.team, speed, rounds.is_none(), cx)?;
    let won = safety.run(start, rounds.unwrap_or(usize::MAX))?;
    let time = won.as_ref().map(|&(_, time)| time);
    match rounds {
        Some(rounds) => solution.set_within(
            (0..=rounds).map(|round| integer(time.is_some_and(|time| time <= round).into())),
        ),
        None => solution.set_values(integer(time.is_some().into()), time.map(integer)),
    }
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
    let mut times = DrunkTable::new(game, cx)?;
    let within =
        solution.request.options.rounds.map(|rounds| times.within(rounds, start)).transpose()?;
    match within {
        Some(probabilities) => solution.set_within(probabilities.iter().map(f64::to_value)),
        None => times
            .converge()
            .map(|()| solution.set_values(1.0.to_value(), Some(times.value(start).1.to_value())))?,
    }
    solution.first = Some(choice(game, &times.value(start).0));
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
    let first = |cops: &Configuration| {
        game.team.graph.vertices().rev().max_by_key(|&robber| time(&game.placed(cops, robber)))
    };
    let mut robber = robber.or_else(|| first(&cops)).unwrap_or(0);
    let mut positions = vec![position(game, &cops, robber)];
    while !cops.contains(&robber) && positions.len() <= rounds {
        cx.budget.check()?;
        let reply = |to: Configuration| {
            let Outcome(after) = game.after_cops(&cops, &to, robber);
            let replies = game
                .moves(Player::Robber, &after[0].1)
                .into_iter()
                .map(|reply| (time(&reply.outcome.0[0].1), reply.action[0]));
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
