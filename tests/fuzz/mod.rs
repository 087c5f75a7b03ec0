//! Mutation fuzzing of each parser, and of the commands that use it. The inputs are valid files
//! with random changes. The outcome must be an answer, an input error or a limit: never a panic, a
//! hang, or a failed internal check.
//!
//! `KENNING_FUZZ=SECONDS cargo test --test it fuzz` runs each test for that many seconds, on fresh
//! seeds.

mod mutation;

use std::sync::mpsc;
use std::time::{Duration, Instant, SystemTime};
use std::{env, fs, thread};

use kenning::graph::{self, Graph};
use kenning::{
    Budget, Context, Error, Input, Report, Result, Source, belief, cops, ctlk, eleusis, ken, myst,
    sat, seek, yokai,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::support::{Folder, ROOT};
use mutation::Mutator;

const QUICK_CASES: u64 = 150;

/// A case that takes this long has hung, since its own time limit is far shorter.
const PATIENCE: Duration = Duration::from_secs(30);

fn sample(name: &str) -> Source {
    let saved = fs::read(format!("{ROOT}/tests/released/0.1/{name}"));
    saved.map_or_else(|_| Source::builtin(name).unwrap(), |bytes| Source::from_bytes(name, &bytes))
}

fn files(names: &str) -> Vec<Vec<u8>> {
    names.split(' ').map(|name| sample(name).text().into()).collect()
}

fn texts(texts: &[&str]) -> Vec<Vec<u8>> {
    texts.iter().map(|&text| text.into()).collect()
}

/// Calls `run` on mutants of `samples`, on another thread so that a hang is detected. Some mutants
/// must be answered and some rejected, to show that both paths are exercised.
fn fuzz(samples: Vec<Vec<u8>>, run: fn(&[u8], &Context) -> Result<()>) {
    let long = env::var("KENNING_FUZZ").ok().map(|text| Duration::from_secs(text.parse().unwrap()));
    let seed = long.map_or(0, |_| SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs());
    let ((ask, cases), (answer, outcomes)) = (mpsc::channel::<Vec<u8>>(), mpsc::channel());
    thread::spawn(move || {
        for case in cases {
            let budget = Budget::default().with_memory(1 << 30);
            let cx =
                Context::default().with_budget(budget.with_timeout(Duration::from_millis(100)));
            _ = answer.send(run(&case, &cx).inspect_err(|error| drop(error.to_string())));
        }
    });
    let (mut mutator, started) = (Mutator::new(seed), Instant::now());
    let (mut cases, mut answered, mut refused) = (0, 0, 0);
    while long.map_or(cases < QUICK_CASES, |time| started.elapsed() < time) {
        let case = mutator.mutant(&samples);
        ask.send(case.clone()).unwrap();
        match outcomes.recv_timeout(PATIENCE) {
            Ok(Ok(())) => answered += 1,
            Ok(Err(Error::Limit(_))) => {}
            Ok(Err(Error::Input(_))) => refused += 1,
            outcome => panic!("{outcome:?} on \"{}\"", case.escape_ascii()),
        }
        cases += 1;
    }
    println!("{cases} cases: {answered} answered, {refused} refused");
    assert!(answered > 0 && refused > 0);
}

fn source(file: &[u8]) -> Source {
    Source::from_bytes("file", file)
}

fn input(file: &[u8]) -> Input<'_> {
    Input::new("file", file)
}

fn options<T: DeserializeOwned>(keys: Value) -> T {
    serde_json::from_value(keys).unwrap()
}

fn usual<T: Default>() -> T {
    T::default()
}

fn print(report: impl Report) {
    assert!(serde_json::to_string(&report).is_ok(), "{report}");
    drop(format!("{report}{report:#}"));
}

/// Combines the outcomes of several commands on one file. A file may suit only some of them, so one
/// success is enough, but a failed internal check (`Error::Solver`) takes precedence.
fn best_of<const N: usize>(outcomes: [Result<()>; N]) -> Result<()> {
    let rank = |outcome: &Result<()>| (matches!(outcome, Err(Error::Solver(_))), outcome.is_ok());
    outcomes.into_iter().max_by_key(rank).unwrap()
}

fn family(name: &str) -> Graph {
    Graph::family(name, &usual()).unwrap().unwrap()
}

#[test]
fn yokai_games_to_merge() {
    let games = Folder::new()
        .run("yokai compare --style paper --style strong --size 2 --games 1 --raw --json", "");
    let first = games.out.lines().next().unwrap();
    fuzz(texts(&[&games.out, first]), |file, cx| {
        let mut comparison = yokai::Comparison::default();
        comparison.read(&source(file), cx)?;
        comparison.check_paired()?;
        drop(comparison.svg());
        print(comparison);
        Ok(())
    });
}

#[test]
fn yokai_records() {
    let names = "slips.yokai seeded.yokai won-12.yokai paper-4-3.yokai mistakes.yokai";
    fuzz(files(names), |file, cx| {
        let record = &source(file);
        best_of([
            yokai::state(record, &usual(), cx).map(print),
            yokai::score(record, &usual(), cx).try_for_each(|score| score.map(print)),
            yokai::beliefs(record, &usual(), cx).map(print),
            yokai::plan(record, &usual(), cx).map(print),
        ])
    });
}

#[test]
fn ken_files() {
    fuzz(files("language.ken zebra.ken colouring.ken myst.ken"), |file, cx| {
        ken::solve(&source(file), &options(json!({"why": true})), cx).map(print)
    });
}

#[test]
fn belief_bases() {
    fuzz(
        files("base.ken learning.ken cards.ken advisor.ken witnesses.ken counterexamples.ken"),
        |file, cx| {
            let base = &source(file);
            best_of([
                belief::solve(base, &usual(), cx).map(print),
                belief::translate(base, &usual(), cx)
                    .and_then(|mut stages| stages.try_for_each(|stage| stage.map(print))),
                belief::ask(base, &options(json!({"why": true})), cx).map(print),
                belief::plan(base, &usual(), cx).map(print),
            ])
        },
    );
}

#[test]
fn dimacs() {
    fuzz(files("hands.cnf pairs.cnf paper-f.cnf star.cnf"), |file, cx| {
        sat::solve(input(file), &usual(), cx).map(print)?;
        sat::backbone(input(file), &usual(), cx).map(print)?;
        let crosscheck = seek::crosscheck(input(file), &usual(), cx)?;
        assert_ne!(crosscheck.agree, Some(false));
        best_of([Ok(()), myst::ssa(input(file), &usual(), cx).map(print)])
    });
}

#[test]
fn weighted_dimacs() {
    let with_header = texts(&["p wcnf 3 4 9\n9 1 2 0\n9 -2 3 0\n3 -1 0\n4 -3 -2 0\n"]);
    fuzz([files("cover.wcnf"), with_header].concat(), |file, cx| {
        sat::optimise(input(file), &usual(), cx).map(print)
    });
}

#[test]
fn models_and_proofs() {
    fuzz(files("pairs.lrat hands.model"), |file, cx| {
        let [pairs, hands] = ["pairs.cnf", "hands.cnf"].map(sample);
        // No proof may be accepted for the satisfiable CNF, and no model for the unsatisfiable one.
        let proof = sat::check_proof((&hands).into(), input(file), &usual(), cx);
        let model = sat::check_model((&pairs).into(), input(file), &usual(), cx);
        assert!([proof, model].iter().flatten().all(|check| check.valid != Some(true)));
        let proof = sat::check_proof((&pairs).into(), input(file), &usual(), cx);
        proof.or_else(|_| sat::check_model((&hands).into(), input(file), &usual(), cx)).map(print)
    });
}

fn graph_files(file: &[u8], cx: &Context) -> Result<()> {
    for graph in graph::graphs(input(file), cx) {
        let graph = &graph?;
        for format in ["edges", "dot"] {
            let text = graph::show(graph, &options(json!({"format": format})), cx)?.text;
            if graph.order() > 0 {
                let again = Graph::read(input(text.as_bytes()), cx);
                assert!(
                    again.is_ok_and(|again| again.order() == graph.order())
                        || cx.budget.check().is_err()
                );
            }
        }
        graph::show(graph, &options(json!({"format": "svg"})), cx).map(print)?;
        cops::number(graph, &usual(), cx).map(print)?;
    }
    Ok(())
}

#[test]
fn edge_lists_and_dot() {
    fuzz(files("house.csv house.edges house.dot"), graph_files);
}

#[test]
fn graph6_and_col() {
    fuzz([files("few.g6 ring.col"), texts(&["&BX?\n"])].concat(), graph_files);
}

#[test]
fn seek_games() {
    fuzz(
        files("house.yml corridor.yml bridges.yml one-seeker.yml table-1-small.yml"),
        |file, cx| {
            let game = seek::Game::read(&source(file), cx)?;
            seek::solve(&game, &usual(), cx).map(print)?;
            seek::check(&game, &usual(), cx).map(print)
        },
    );
}

#[test]
fn seek_formulas() {
    let formulas = texts(&[
        "(<S>[H])^<=2 (I | K{S} H)",
        "~K{S1,H} <.> [S1] (sees(S1,H) -> R(H,S1) <-> H != yard) & dark(S1)",
        "[H,S] (<>)^2 (lit \\/ S1 = \"study, east\")\nhall, yard, cellar",
    ]);
    fuzz(formulas, |file, cx| {
        let game = seek::Game::read(&sample("house.yml"), cx)?.with_formula_file(&source(file))?;
        let check = |engine| seek::check(&game, &options(json!({"engine": engine})), cx);
        let (search, sat) = (check("search")?, check("sat")?);
        assert!(search.holds.zip(sat.holds).is_none_or(|(search, sat)| search == sat));
        print(search);
        Ok(())
    });
}

#[test]
fn cops_games() {
    fuzz(files("stakeout.game deadline.game rare.game"), |file, cx| {
        let game = cops::GameFile::read(&source(file), cx)?;
        cops::solve(&game, &options(json!({"exact": true, "strategy": true})), cx).map(print)
    });
}

#[test]
fn walks_and_families() {
    let families = texts(&["grid:3x4", "petersen:7,2", "torus:3x3", "hypercube:3", "cycle:5"]);
    fuzz([files("downhill.walk"), families].concat(), |file, cx| {
        let text = source(file);
        match Graph::family(text.text(), cx) {
            Some(graph) => cops::solve_graph(&graph?, &usual(), None, &usual(), cx),
            None => cops::solve_graph(&family("path:3"), &usual(), Some(&text), &usual(), cx),
        }
        .map(print)
    });
}

#[test]
fn clue_logs() {
    fuzz(files("house.clue table.clue four-shows.clue five-players.clue"), |file, cx| {
        let log = &source(file);
        myst::notes(log, &options(json!({"why": ["all"]})), cx).map(print)?;
        myst::knows(log, &usual(), cx).map(print)?;
        myst::advise(log, &usual(), cx).map(print)
    });
}

#[test]
fn ispl() {
    fuzz(files("peek.ispl muddy-3.ispl cryptographers-3.ispl small-myst.ispl"), |file, cx| {
        ["none", "states"].iter().try_for_each(|recall| {
            let options = options(json!({"recall": recall, "trace": true}));
            ctlk::check(&source(file), &options, cx).map(print)
        })
    });
}

#[test]
fn eleusis_layouts() {
    fuzz(files("layout.txt"), |file, cx| {
        eleusis::guess(&source(file), None, &options(json!({"tests": 2})), cx).map(print)
    });
}

#[test]
fn eleusis_rules() {
    let more = texts(&["not (step in 1..3 or cycle(SHDC)) and gap <= 2 xor card.value > J"]);
    fuzz([files("paper.rules"), more].concat(), |file, cx| {
        eleusis::guess(&sample("layout.txt"), Some(&source(file)), &usual(), cx).map(print)
    });
}

/// A prompt must survive any typed input, and the file that it saves must open again.
fn prompt(start: &str, reopen: &str, typed: &[u8]) -> Result<()> {
    let folder = Folder::new();
    let run = folder.run(&format!("{start} --timeout 0.2"), typed);
    assert!([0, 3].contains(&run.status), "{run:?}");
    let reopened = folder.run(&format!("{reopen} --timeout 0.2"), "");
    assert!([0, 3].contains(&reopened.status), "{reopened:?}");
    if run.err.contains("error") { Err(kenning::Diagnostic::new(run.err).into()) } else { Ok(()) }
}

#[test]
fn yokai_prompt() {
    let typed = "size 3\nme A\nlook 1=r 2=g\nadvise\nmove 1 right of 3\nundo\nmove 9 above 1\n\
                 reveal rg\nB: look 4 ?, move 7 right of 3, mark 2 rg\nbeliefs\nfix 8 left of 1\n";
    fuzz(texts(&[typed]), |typed, _| prompt("yokai plan f --live", "yokai plan f --live", typed));
}

#[test]
fn clue_prompt() {
    let typed = sample("table.clue").text().to_owned()
        + "why rope\nCat asks Plum Knife Hall: ?\nadvise hall\nBob has Rope\ndrop 9\nundo\nnotes\n";
    fuzz(texts(&[&typed]), |typed, _| prompt("clue notes f --live", "clue notes f --live", typed));
}
