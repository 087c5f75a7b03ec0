//! The files of `instances/` and `encodings/`, which are compiled into the crate. Wherever a path
//! is expected, `kenning:NAME` refers to one of them.

use include_dir::{Dir, include_dir};

static INSTANCES: Dir = include_dir!("$CARGO_MANIFEST_DIR/instances");
static ENCODINGS: Dir = include_dir!("$CARGO_MANIFEST_DIR/encodings");

/// The name and the contents of each file, subject by subject. The name of an instance is that of its
/// file, and the name of an encoding is its path within `encodings/`.
pub(crate) fn builtin_files() -> impl Iterator<Item = (&'static str, &'static [u8])> {
    let instances =
        INSTANCES.dirs().flat_map(Dir::files).map(|file| (file.path().file_name(), file));
    let encodings = [&ENCODINGS].into_iter().chain(ENCODINGS.dirs()).flat_map(Dir::files);
    let files = instances.chain(encodings.map(|file| (Some(file.path().as_os_str()), file)));
    files.filter_map(|(name, file)| Some((name?.to_str()?, file.contents())))
}

/// The names of the files in one folder of `instances/` or `encodings/`.
#[cfg(feature = "web")]
pub(crate) fn builtin_names(folder: &str) -> impl Iterator<Item = &'static str> {
    let instances = INSTANCES.get_dir(folder).into_iter().flat_map(Dir::files);
    let encodings = ENCODINGS.get_dir(folder).into_iter().flat_map(Dir::files);
    let names = instances.filter_map(|file| file.path().file_name()?.to_str());
    names.chain(encodings.filter_map(|file| file.path().to_str()))
}
