//! The files of `instances/` and `encodings/`, compiled in.
//! `kenning:NAME` names one wherever a path is taken.

pub(crate) struct File {
    /// The path in the repository.
    pub path: &'static str,
    pub text: &'static str,
}

impl File {
    pub(crate) fn name(&self) -> &'static str {
        self.path.rsplit('/').next().unwrap_or(self.path)
    }

    /// The comment on the first line, which says what the file shows.
    pub(crate) fn about(&self) -> &'static str {
        let first = self.text.lines().next().unwrap_or_default();
        first.split_once(' ').map_or("", |(_, comment)| comment)
    }
}

macro_rules! files {
    ($($path:literal,)*) => {
        &[$(File { path: $path, text: include_str!(concat!("../../", $path)) },)*]
    };
}

pub(crate) const BUILTIN: &[File] = files![
    "instances/yokai/paper-4-3.yokai",
    "instances/yokai/mistakes.yokai",
    "instances/yokai/slips.yokai",
    "instances/yokai/won-12.yokai",
    "instances/yokai/five-moves.yokai",
    "instances/yokai/own-goals.ken",
    "instances/yokai/nine.yokai",
    "instances/yokai/convention.ken",
    "instances/yokai/true-marks.ken",
    "instances/yokai/wishes.ken",
    "encodings/yokai.ken",
    "encodings/yokai-goals.ken",
    "encodings/yokai-strong.ken",
    "instances/belief/learning.ken",
    "instances/belief/cards.ken",
    "instances/belief/advisor.ken",
    "instances/belief/witnesses.ken",
    "instances/belief/counterexamples.ken",
    "instances/ken/queens.ken",
    "instances/ken/sudoku.ken",
    "instances/ken/colouring.ken",
    "instances/ken/zebra.ken",
    "instances/seek/corridor.yml",
    "instances/seek/bridges.yml",
    "instances/seek/board.yml",
    "instances/seek/board.txt",
    "instances/seek/table-1-small.yml",
    "instances/seek/table-1-3x3.yml",
    "instances/seek/table-1-5x5.yml",
    "instances/seek/one-seeker.yml",
    "instances/seek/two.cnf",
    "instances/seek/paper-f.cnf",
    "instances/seek/paper-g.cnf",
    "instances/myst/table.clue",
    "instances/myst/four-shows.clue",
    "instances/myst/five-players.clue",
    "instances/myst/fifteen-cards.clue",
    "instances/myst/five-cycle.clue",
    "instances/myst/star.cnf",
    "encodings/myst.ken",
    "instances/cops/stakeout.game",
    "instances/cops/deadline.game",
    "instances/cops/rare.game",
    "instances/cops/downhill.walk",
    "instances/ctlk/peek.ispl",
    "instances/ctlk/muddy-3.ispl",
    "instances/ctlk/cryptographers-3.ispl",
    "instances/ctlk/small-myst.ispl",
    "instances/eleusis/five-rules.ispl",
    "instances/eleusis/two-rules.ispl",
    "instances/eleusis/layout.txt",
    "instances/eleusis/paper.rules",
    "instances/sat/hands.cnf",
    "instances/sat/pairs.cnf",
    "instances/sat/pairs.lrat",
    "instances/sat/cover.wcnf",
];
