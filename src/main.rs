//! The `kenning` command.

fn main() -> std::process::ExitCode {
    hide_cadical_options();
    kenning::run_command_line()
}

/// CaDiCaL takes options from the environment, and some make it print, or abort the process. They
/// move to other names, from which an external solver gets them back.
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
