//! The files of `instances/` and `encodings/`, which are compiled into the crate. Wherever a path
//! is expected, `kenning:NAME` refers to one of them.

use include_dir::{Dir, include_dir};

static INSTANCES: Dir = include_dir!("$CARGO_MANIFEST_DIR/instances");
static ENCODINGS: Dir = include_dir!("$CARGO_MANIFEST_DIR/encodings");

/// The name and the contents of each file, subject by subject.
pub(crate) fn builtin_files() -> impl Iterator<Item = (&'static str, &'static [u8])> {
    let files = INSTANCES.dirs().chain([&ENCODINGS]).flat_map(Dir::files);
    files.filter_map(|file| Some((file.path().file_name()?.to_str()?, file.contents())))
}
