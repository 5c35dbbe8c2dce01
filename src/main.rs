//! The `frusta` command.

fn main() -> std::process::ExitCode {
    frusta::cli::main()
}
