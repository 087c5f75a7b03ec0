//! `kenning yokai plan` plans the remaining actions of a round. With `--emit`, the extension of the
//! file selects the export: a certificate for `.ken`, a QBF for `.qdimacs`, and otherwise a CNF.
//!
//! The *certificate* is a formula of the logic of belief, which is valid if the player believes the
//! goal after the planned actions. The QBF asks whether some actions meet the first goal in every
//! world that the player considers possible, and the CNF whether they do in some world.

use std::path::PathBuf;

use super::live;
use super::seats::{PlayerSpec, Seat};
use crate::cli::console::Console;
use crate::cli::flags::Emitting;
use crate::cli::status::Status;
use crate::error::{Result, misuse};
use crate::yokai::{Goals, PlanOptions, Style};

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The record of the game, or `-` for standard input
    pub file: PathBuf,
    /// The strategy that chooses among the plans that meet the goal: strong, paper, casual or
    /// random. The default is strong, or paper if --goals is given
    #[arg(long)]
    pub style: Option<Seat>,
    /// Plan for the first goal of this `.ken` file that can be met, in place of the style's own.
    /// `--emit F.ken` writes a formula that certifies the plan, and `--emit F.qdimacs` the planning
    /// problem as a QBF
    #[arg(long, value_name = "FILE")]
    pub goals: Option<PathBuf>,
    #[command(flatten)]
    pub options: PlanOptions,
    /// Follow a real game: append each line typed to FILE, and plan whenever you are to act
    #[arg(long, conflicts_with = "emit")]
    pub live: bool,
    #[command(flatten)]
    pub flags: Emitting,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        let Arguments { file, style, goals, options, live, flags } = self;
        let spec = match (style, goals) {
            (None, None) => PlayerSpec { style: Style::default(), goals: None },
            (None, goals) => PlayerSpec { style: Style::Paper, goals },
            (Some(Seat::BuiltIn(PlayerSpec { goals: Some(_), .. })), Some(_)) => {
                let hint = "with `--goals`, give `--style` the name of a built-in style";
                return Err(
                    misuse("`--style` and `--goals` both name a file of goals", hint).into()
                );
            }
            (Some(Seat::BuiltIn(spec)), goals) => {
                PlayerSpec { goals: spec.goals.or(goals), ..spec }
            }
            (Some(Seat::External(_) | Seat::Function(_)), _) => {
                let hint = "a program can take a seat in `play` and `selfplay`";
                return Err(misuse("`plan` has no built-in style that runs a program", hint).into());
            }
        };
        spec.goals.iter().try_for_each(|path| flags.check(path))?;
        let (goals, cx) = (spec.read(console)?, flags.context(&file, console)?);
        if live {
            return live::run(&file, &goals, &options, &cx, console);
        }
        let record = &console.read(&file)?;
        if !flags.emits_extension("ken") {
            let encode =
                if flags.emits_extension("qdimacs") { Goals::encode_qbf } else { Goals::encode };
            let answer = || console.report(&goals.plan(record, &options, &cx)?);
            return flags.run(|| encode(&goals, record, &options, &cx), answer, console);
        }
        let cnf_hint = "a file that does not end in `.ken` gets a CNF";
        if flags.is_emit_only() {
            let message = "a certificate can be written only once the plan is found";
            return Err(misuse(message, format!("leave out `--emit-only`; {cnf_hint}")).into());
        }
        let plan = goals.plan(record, &PlanOptions { certificate: true, ..options }, &cx)?;
        match plan.aim.as_ref().and_then(|aim| aim.certificate.as_ref()) {
            Some(certificate) => flags.export(|| Ok(certificate), console)?,
            None => cx.warn(|| {
                misuse("this plan meets no goal, so no certificate was written", cnf_hint)
            }),
        }
        console.report(&plan)
    }
}
