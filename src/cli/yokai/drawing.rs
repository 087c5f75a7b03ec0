//! The flag `--draw` of the Yōkai commands, which writes their answer as a picture too.

use std::path::{Path, PathBuf};

use crate::cli::console::Console;
use crate::cli::files;
use crate::error::{Result, misuse};

#[derive(Default, clap::Args)]
pub(in crate::cli) struct Drawing {
    /// Also draw the answer, in this SVG file
    #[arg(long, value_name = "FILE.svg")]
    draw: Option<PathBuf>,
}

impl Drawing {
    /// Refuses, before any work is done, a picture that cannot be written, or that would replace one
    /// of the `inputs` or another file that kenning did not write.
    pub(super) fn check<'a>(
        &self,
        inputs: impl IntoIterator<Item = &'a Path>,
        console: &Console,
    ) -> Result<()> {
        let Some(path) = &self.draw else { return Ok(()) };
        if !files::ends_in(path, &["svg"]) {
            return Err(misuse("this picture is SVG", "name a file that ends in .svg").into());
        }
        // The empty path is no file, and lets the other checks run if there is no input.
        let mut inputs = inputs.into_iter().chain([Path::new("")]);
        inputs.try_for_each(|input| files::check_output(path, input))?;
        files::check_replaceable(path, console.force)
    }

    pub(super) fn write(&self, picture: impl FnOnce() -> String) -> Result<()> {
        let Some(path) = &self.draw else { return Ok(()) };
        Ok(files::replace(path, |file| write!(file, "{}\n{}", files::SVG_MARKER, picture()))?)
    }
}
