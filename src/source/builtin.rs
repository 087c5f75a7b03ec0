//! The files of `instances/`, compiled in. `kenning:NAME` names one wherever a path is taken.

pub(crate) struct File {
    /// The path below `instances/`.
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
        &[$(File { path: $path, text: include_str!(concat!("../../instances/", $path)) },)*]
    };
}

pub(crate) const BUILTIN: &[File] = files![
    "yokai/paper-4-3.yokai",
    "yokai/mistakes.yokai",
    "yokai/slips.yokai",
    "yokai/won-12.yokai",
    "yokai/five-moves.yokai",
    "sat/hands.cnf",
    "sat/pairs.cnf",
];
