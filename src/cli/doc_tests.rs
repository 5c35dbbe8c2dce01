//! Every command and flag that the docs give must parse.

use std::ffi::OsString;
use std::path::Path;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use super::{Cli, up_axis};

/// Those of cargo, GNU parallel, nerfstudio and `scripts/bench`.
const FOREIGN_FLAGS: [&str; 6] = ["--git", "--jobs", "--sshloginfile", "--workdir", "--auto-scale-poses", "--base"];

/// Each line of a block of code, and each span of code in the text.
fn code_in_docs() -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut code = Vec::new();
    for page in pages.filter(|path| path.is_file()).chain([root.join("README.md")]) {
        let text = std::fs::read_to_string(page).unwrap().replace("\\\n", " ");
        for (index, piece) in text.split("```").enumerate() {
            if index % 2 == 1 {
                code.extend(piece.lines().map(str::to_owned));
            } else {
                code.extend(piece.split('`').skip(1).step_by(2).map(|span| span.replace("\\|", "|")));
            }
        }
    }
    code
}

/// As a shell splits them, up to a comment, a pipe or a redirection.
fn words_of(line: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut quote = None;
    for character in line.chars() {
        match character {
            _ if quote == Some(character) => quote = None,
            '\'' | '"' if quote.is_none() => quote = Some(character),
            ' ' | '\n' if quote.is_none() => words.push(String::new()),
            _ => words.last_mut().unwrap().push(character),
        }
    }
    let words = words.into_iter().filter(|word| !word.is_empty());
    words.take_while(|word| !["#", "|", ">"].contains(&word.as_str())).collect()
}

/// Text may name a command or a flag without all that it needs, or with a placeholder in capitals.
fn parses(words: &[String]) -> bool {
    let Err(error) = Cli::try_parse_from(up_axis::spell_out(words.iter().map(OsString::from))) else { return true };
    let has_placeholder = words.last().unwrap().starts_with(|first: char| first.is_ascii_uppercase());
    let lacks_value = words.last().unwrap().starts_with("--");
    match error.kind() {
        ErrorKind::DisplayHelp | ErrorKind::MissingRequiredArgument => true,
        ErrorKind::InvalidValue | ErrorKind::ValueValidation => has_placeholder || lacks_value,
        _ => false,
    }
}

fn parses_in_some_command(flags: &[String]) -> bool {
    let commands =
        Cli::command().get_subcommands().map(|command| vec![command.get_name().to_owned()]).collect::<Vec<_>>();
    commands
        .into_iter()
        .chain([Vec::new()])
        .any(|command| parses(&[&["frusta".to_owned()], &command[..], flags].concat()))
}

#[test]
fn every_command_in_the_docs_and_the_help_parses() {
    let cli = Cli::command();
    let examples = cli.get_subcommands().chain([&cli]).filter_map(|command| command.get_after_help());
    let help: String = examples.map(|text| format!("{text}\n")).collect();
    // In the help, two spaces set off what an example does.
    let mut code = code_in_docs();
    code.extend(help.lines().filter_map(|line| line.trim().split("  ").next()).map(str::to_owned));

    let commands: Vec<_> = code.iter().filter_map(|line| Some(words_of(&line[line.find("frusta ")?..]))).collect();
    assert!(commands.len() > 50);
    let refused: Vec<_> = commands.iter().filter(|words| !parses(words)).collect();
    assert!(refused.is_empty(), "{refused:?}");
}

#[test]
fn every_flag_in_the_docs_parses() {
    let mut tried = Vec::new();
    for words in code_in_docs().iter().filter(|code| code.starts_with("--")).map(|code| words_of(code)) {
        let Some((last, first)) = words.split_last().filter(|_| !FOREIGN_FLAGS.contains(&words[0].as_str())) else {
            continue;
        };
        tried.extend(last.split('|').map(|choice| [first, &[choice.to_owned()]].concat()));
    }
    assert!(tried.len() > 100 && !parses_in_some_command(&words_of("--up sideways")));
    tried.retain(|flags| !parses_in_some_command(flags));
    assert!(tried.is_empty(), "{tried:?}");
}
