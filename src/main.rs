//! The `kenning` command.

fn main() -> std::process::ExitCode {
    kenning::run_command_line()
}
