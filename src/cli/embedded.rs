//! Runs a command inside another program, which is how the Python package calls kenning.
//!
//! The arguments are parsed and dispatched as on the command line, so both have the same commands,
//! flags and checks. But an *embedded* console prints nothing. It sends what it would have printed as
//! [`Event`]s, and its paths may name [`Inputs`] that the caller holds in memory.

#![cfg_attr(not(feature = "python"), allow(dead_code))]

use std::collections::HashMap;
use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender, SyncSender};

use serde::Serialize;

use crate::command::{Context, Report};
use crate::error::{Diagnostic, Limit, Result};
use crate::graph::Graph;
use crate::yokai::{Action, Player, Turn};

/// An export to a path with this stem is sent as an event, and not written.
const CAPTURED: &str = "<encoding>";

/// What the caller holds in memory, each under a name that stands for it in the arguments.
#[derive(Default)]
pub(crate) struct Inputs {
    pub texts: HashMap<PathBuf, Vec<u8>>,
    pub graphs: HashMap<PathBuf, Vec<Graph>>,
}

/// A value in each form in which it can be shown.
pub(crate) struct Rendered {
    pub json: String,
    pub text: String,
    pub html: Option<String>,
}

impl Rendered {
    pub(crate) fn plain(value: &(impl Serialize + Display)) -> io::Result<Rendered> {
        Ok(Rendered { json: serde_json::to_string(value)?, text: value.to_string(), html: None })
    }

    pub(crate) fn of(report: &impl Report) -> io::Result<Rendered> {
        Ok(Rendered { html: report.html(), ..Rendered::plain(report)? })
    }
}

pub(crate) enum Event {
    /// An answer or a row of a stream, and the limit that left it incomplete.
    Report(Rendered, Option<Limit>),
    /// The totals that end a stream, likewise.
    Summary(Rendered, Option<Limit>),
    Export(Rendered),
    Warning(Diagnostic),
    /// Bad input. A command that reads several files goes on to the next.
    Error(Diagnostic),
    Limit(Limit),
    /// The caller's player of this name is to choose an action, and to send it back as text.
    Turn(String, Rendered, Sender<String>),
}

/// The connection between an embedded console and its caller.
pub(crate) struct Embedding {
    pub inputs: Inputs,
    pub events: SyncSender<Event>,
}

impl Embedding {
    /// Fails as a closed pipe does, once the caller has stopped listening.
    pub(super) fn send(&self, event: Event) -> io::Result<()> {
        self.events.send(event).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    pub(super) fn captures(&self, path: &Path) -> bool {
        path.file_stem().is_some_and(|stem| stem == CAPTURED)
    }

    pub(super) fn player(&self, name: &str) -> Callback {
        Callback { name: name.into(), events: self.events.clone() }
    }
}

/// A player of Yōkai whose actions the caller chooses.
#[derive(Clone)]
pub(in crate::cli) struct Callback {
    name: String,
    events: SyncSender<Event>,
}

impl Player for Callback {
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<Action> {
        let json = serde_json::to_string(turn).map_err(io::Error::from)?;
        let (shown, (reply, replies)) =
            (Rendered { json, text: turn.record(), html: None }, mpsc::channel());
        // If the caller has gone, `reply` is dropped, and the wait ends at once.
        _ = self.events.send(Event::Turn(self.name.clone(), shown, reply));
        turn.action(&cx.budget.wait_for(&replies)?.ok_or(Limit::Interrupted)?)
    }

    fn name(&self) -> String {
        format!("python:{}", self.name)
    }
}
