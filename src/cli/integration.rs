//! Fitting into the system: completions, manual pages, the desktop entry and the thumbnailer.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use super::outcome::{self, Failure};
use crate::load::folder_of;
use crate::output::{PendingFile, WriteError};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  frusta setup\n  sudo frusta setup --prefix /usr/local\n  frusta setup --remove")]
pub struct Args {
    /// Install under PREFIX/share [default: $XDG_DATA_HOME, or ~/.local/share]
    #[arg(long)]
    prefix: Option<PathBuf>,
    /// Remove those files instead
    #[arg(long)]
    remove: bool,
}

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "frusta", &mut script);
    script
}

/// The page of a subcommand, or the main one.
pub fn manual(subcommand: Option<&str>) -> Vec<u8> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let chosen = subcommand.and_then(|name| command.find_subcommand(name)).unwrap_or(&command);
    // Writing to memory cannot fail.
    let _ = clap_mangen::Man::new(chosen.clone()).render(&mut page);
    page
}

/// Each file's place under the share folder, and its contents.
fn files() -> Vec<(String, Vec<u8>)> {
    // A desktop session's PATH seldom includes Cargo's folder, so the entries name the binary in full.
    let program = std::env::current_exe().map_or("frusta".to_owned(), |path| path.to_string_lossy().into_owned());
    let escaped: String =
        program.chars().flat_map(|c| ["\"`$\\".contains(c).then_some('\\'), Some(c)]).flatten().collect();
    let quoted = format!("\"{}\"", escaped.replace('\\', "\\\\").replace('%', "%%"));
    let entry = |text: &str| {
        text.replace("TryExec=frusta", &format!("TryExec={program}"))
            .replace("\nExec=frusta", &format!("\nExec={quoted}"))
            .into_bytes()
    };
    let fixed = [
        ("applications/frusta.desktop", entry(include_str!("../../assets/frusta.desktop"))),
        ("thumbnailers/frusta.thumbnailer", entry(include_str!("../../assets/frusta.thumbnailer"))),
        ("mime/packages/frusta.xml", include_bytes!("../../assets/frusta-mime.xml").to_vec()),
        ("icons/hicolor/scalable/apps/frusta.svg", include_bytes!("../../assets/frusta.svg").to_vec()),
        ("bash-completion/completions/frusta", completions(Shell::Bash)),
        ("zsh/site-functions/_frusta", completions(Shell::Zsh)),
        ("fish/vendor_completions.d/frusta.fish", completions(Shell::Fish)),
        ("man/man1/frusta.1", manual(None)),
    ];
    let command = Cli::command();
    let pages = command
        .get_subcommands()
        .map(clap::Command::get_name)
        .map(|name| (format!("man/man1/frusta-{name}.1"), manual(Some(name))));
    fixed.into_iter().map(|(place, contents)| (place.to_owned(), contents)).chain(pages).collect()
}

fn install(path: &Path, contents: &[u8]) -> Result<(), WriteError> {
    std::fs::create_dir_all(folder_of(path)).map_err(|cause| WriteError::new(path, cause))?;
    let mut draft = PendingFile::create(path)?;
    draft.write_all(contents).map_err(|cause| draft.error(cause))?;
    draft.commit()
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let data_home = std::env::var_os("XDG_DATA_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let share = args.prefix.as_ref().map(|prefix| prefix.join("share")).or(data_home);
    let share = share.or_else(|| std::env::home_dir().map(|home| home.join(".local/share")));
    let share = share.ok_or_else(|| Failure::Usage("there is no home folder; give --prefix".to_owned()))?;
    let mut done = String::new();
    for (place, contents) in files() {
        let path = share.join(place);
        match args.remove {
            true if !path.exists() => continue,
            true => std::fs::remove_file(&path).map_err(|cause| WriteError::new(&path, cause))?,
            false => install(&path, &contents)?,
        }
        done += &format!("{} {}\n", if args.remove { "removed" } else { "wrote" }, path.display());
    }
    for (tool, folder) in [("update-mime-database", "mime"), ("update-desktop-database", "applications")] {
        // Where a desktop has no such tool, it has no such cache either.
        let _ = std::process::Command::new(tool).arg(share.join(folder)).output();
    }
    outcome::print(&done)
}
