//! The commands of `kenning seek`, for hide and seek on graphs. `seek crosscheck` has its own file.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::crosscheck::Comparison;
use super::files::{self, ends_in};
use super::flags::Emitting;
use super::status::Status;
use crate::command::Context;
use crate::error::{Diagnostic, Error, Limit, Result, misuse, up_to_limit};
use crate::graph::{PictureFormat, check_drawable};
use crate::seek::{self, CheckOptions, Engine, Game, ReduceOptions, SolveOptions};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Decide a formula about the players' moves and knowledge
    ///
    /// `<S>` (for some move of the seekers) chooses that move as if they saw the hider, so no
    /// formula says that they have a strategy. For that, use `seek solve`.
    #[command(
        after_help = "Example:\n  kenning seek check grid:3x3 --start 4,2,6 -f '(<S>[H])^<=3 I'"
    )]
    Check {
        #[command(flatten)]
        task: Task<CheckOptions>,
        /// A file with the formula on its first line and, if it has a second, the start there
        formula_file: Option<PathBuf>,
    },
    /// Find the fastest strategy that uses only what the seekers have seen
    #[command(after_help = "Example:\n  kenning seek solve path:5 --start 0,2 --goal see")]
    Solve(Task<SolveOptions>),
    /// Write the game whose formula holds if and only if a CNF is satisfiable
    #[command(after_help = "Example:\n  kenning seek reduce kenning:two.cnf")]
    Reduce {
        /// A DIMACS file, or `-` for standard input
        file: PathBuf,
        #[command(flatten)]
        options: ReduceOptions,
    },
    /// Check that CNFs and their games have the same models, and certify the verdicts. Exits 1 if
    /// not
    #[command(
        after_help = "Example:\n  kenning seek crosscheck kenning:paper-f.cnf kenning:paper-g.cnf"
    )]
    Crosscheck(Comparison),
}

#[derive(clap::Args)]
pub(super) struct Task<O: clap::Args> {
    /// A game file (.yml, .yaml, or `-` for standard input), a graph file, or a family such as
    /// grid:5x5
    pub game: PathBuf,
    #[command(flatten)]
    pub options: O,
    /// Draw the play, in a file that ends in .svg or .dot
    #[arg(long, value_name = "FILE", conflicts_with = "emit_only")]
    pub draw: Option<PathBuf>,
    #[command(flatten)]
    pub flags: Emitting,
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        match self {
            Command::Check { mut task, formula_file } => {
                let (game, cx) = task.open(formula_file.as_deref(), console)?;
                // Naming a solver selects the SAT engine, unless `--engine` says otherwise.
                task.options.engine =
                    task.options.engine.or(task.flags.names_solver().then_some(Engine::Sat));
                let encode = if task.flags.emits_extension("qdimacs") {
                    seek::encode_check_qbf
                } else {
                    seek::encode_check
                };
                let answer = || {
                    let mut check = seek::check(&game, &task.options, &cx)?;
                    if check.limit.is_none() {
                        check.limit = task.draw(|format| check.picture(format, &cx))?;
                    }
                    console.report(&check)
                };
                task.flags.run(|| encode(&game, &task.options, &cx), answer, console)
            }
            Command::Solve(mut task) => {
                let (game, cx) = task.open(None, console)?;
                // Naming a solver selects the SAT engine only where that engine applies: where
                // seeing the hider wins, so that a strategy is a single walk.
                let means_sat = task.flags.names_solver() && task.options.suit_sat(&game);
                task.options.engine = task.options.engine.or(means_sat.then_some(Engine::Sat));
                task.solve(&game, &cx, console)
            }
            Command::Reduce { file, options } => {
                console.report(&seek::reduce(console.open(&file)?, &options, &console.context())?)
            }
            Command::Crosscheck(comparison) => comparison.run(console),
        }
    }
}

impl<O: clap::Args> Task<O> {
    /// The path and the format of the picture, if `--draw` was given.
    fn picture(&self) -> Result<Option<(&Path, PictureFormat)>, Diagnostic> {
        match self.draw.as_deref() {
            None => Ok(None),
            Some(path) if self.flags.writes(path) => Err(misuse(
                "the picture needs a file of its own",
                "name one that nothing else goes to",
            )),
            Some(path) if ends_in(path, &["svg"]) => Ok(Some((path, PictureFormat::Svg))),
            Some(path) if ends_in(path, &["dot", "gv"]) => Ok(Some((path, PictureFormat::Dot))),
            Some(_) => {
                Err(misuse("a picture is SVG or DOT", "name a file that ends in .svg or .dot"))
            }
        }
    }

    /// Reads the game, and checks before any work is done that the outputs can be written.
    fn open(&self, formula_file: Option<&Path>, console: &Console) -> Result<(Game, Context)> {
        let picture = self.picture()?;
        for input in formula_file.into_iter().chain([&*self.game]) {
            self.flags.check(input)?;
            picture.iter().try_for_each(|(output, _)| files::check_output(output, input))?;
        }
        let cx = self.flags.context_writing(&self.game, self.draw.as_deref(), console)?;
        let mut game = match files::is_standard(&self.game) || ends_in(&self.game, &["yml", "yaml"])
        {
            true => Game::read(&console.read(&self.game)?, &cx)?,
            false => Game::on(console.graph(&self.game, &cx)?),
        };
        if let Some(path) = formula_file {
            // A missing file whose name has an operator in it is probably a formula without `-f`.
            let is_formula = !path.exists()
                && path.to_string_lossy().contains(['<', '[', '{', '~', '&', '|', '=']);
            let hinted = |error| match error {
                Error::Input(diagnostic) if is_formula => {
                    diagnostic.with_hint("a formula itself goes after `-f`").into()
                }
                error => error,
            };
            game = game.with_formula_file(&console.read(path).map_err(hinted)?)?;
        }
        picture.iter().try_for_each(|&(_, format)| check_drawable(&game.graph, format))?;
        Ok((game, cx))
    }

    /// Writes the picture, if `--draw` was given. A limit met while drawing is returned as a value,
    /// so that the verdict is still printed.
    fn draw(&self, picture: impl FnOnce(PictureFormat) -> Result<String>) -> Result<Option<Limit>> {
        let Some((path, format)) = self.picture()? else { return Ok(None) };
        match up_to_limit(picture(format))? {
            Ok(text) => {
                // This marker comment lets a later run replace the file without `--force`.
                let mark =
                    if ends_in(path, &["svg"]) { files::SVG_MARKER } else { files::DOT_MARKER };
                Ok(files::replace(path, |file| write!(file, "{mark}\n{text}")).map(|()| None)?)
            }
            Err(limit) => {
                Ok(Some(Limit::Size(format!("the picture was not drawn, since {limit}"))))
            }
        }
    }
}

impl Task<SolveOptions> {
    fn solve(&self, game: &Game, cx: &Context, console: &Console) -> Result<Status> {
        let Task { options, flags, .. } = self;
        let encode =
            |rounds| seek::encode_solve(game, &SolveOptions { rounds, ..options.clone() }, cx);
        // Without `--rounds`, the export uses the number of rounds that wins or, if none does, the
        // most that were ruled out. So it is written after solving.
        let exports_later = flags.emits()
            && options.rounds.is_none()
            && !flags.is_emit_only()
            && options.suit_sat(game);
        let answer = || {
            let mut solution = seek::solve(game, options, cx)?;
            if exports_later && solution.limit.is_none() {
                flags.export(|| encode(Some(solution.last_tried)), console)?;
            }
            if solution.limit.is_none() {
                solution.limit = self.draw(|format| solution.picture(format, cx))?;
            }
            console.report(&solution)
        };
        if exports_later { answer() } else { flags.run(|| encode(options.rounds), answer, console) }
    }
}
