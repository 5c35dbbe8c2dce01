//! `frusta man` and `frusta completions`, both made from the definition of the command line.

use clap::Command;
use clap_complete::Shell;

pub fn completions(mut command: Command, shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "frusta", &mut script);
    script
}

/// The page of a subcommand, or the main one.
pub fn page(command: Command, subcommand: Option<&str>) -> Vec<u8> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let chosen = subcommand.and_then(|name| command.find_subcommand(name)).unwrap_or(&command);
    let mut page = Vec::new();
    // Writing to memory cannot fail.
    let _ = clap_mangen::Man::new(chosen.clone()).render(&mut page);
    page
}
