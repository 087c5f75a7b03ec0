//! The entry point of the `kenning` program. The command line itself is in the library's `cli`
//! module.

fn main() -> std::process::ExitCode {
    hide_cadical_options();
    kenning::run_command_line()
}

/// Renames each environment variable `CADICAL_X` to `KENNING_CADICAL_X`. The built-in CaDiCaL reads
/// options from such variables, and some options make it print or abort the process. An external
/// program is started with the original names restored.
fn hide_cadical_options() {
    for (name, value) in std::env::vars_os() {
        if let Some(name) = name.to_str().filter(|name| name.starts_with("CADICAL_")) {
            // SAFETY: no other thread has been started.
            unsafe {
                std::env::remove_var(name);
                std::env::set_var(format!("KENNING_{name}"), value);
            }
        }
    }
}
