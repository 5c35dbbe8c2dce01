//! `frusta setup`: installing the desktop entry, thumbnailer, manual pages and completions.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Command;
use clap_complete::Shell;

use super::manual;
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

pub fn run(args: &Args, command: &Command) -> Result<(), Failure> {
    let share =
        share_folder(args).ok_or_else(|| Failure::Usage("there is no home folder; give --prefix".to_owned()))?;
    let mut done = String::new();
    for file in shared_files(command) {
        let path = share.join(file.place);
        if !args.remove {
            install(&path, &file.contents)?;
            done += &format!("wrote {}\n", path.display());
        } else if path.exists() {
            std::fs::remove_file(&path).map_err(|cause| WriteError::new(&path, cause))?;
            done += &format!("removed {}\n", path.display());
        }
    }
    for (tool, folder) in [("update-mime-database", "mime"), ("update-desktop-database", "applications")] {
        // Where a desktop has no such tool, it has no such cache either.
        let _ = std::process::Command::new(tool).arg(share.join(folder)).output();
    }
    outcome::print(&done)
}

fn share_folder(args: &Args) -> Option<PathBuf> {
    if let Some(prefix) = &args.prefix {
        return Some(prefix.join("share"));
    }
    match std::env::var_os("XDG_DATA_HOME") {
        Some(folder) if !folder.is_empty() => Some(folder.into()),
        _ => Some(std::env::home_dir()?.join(".local/share")),
    }
}

struct SharedFile {
    /// Its path under the share folder.
    place: String,
    contents: Vec<u8>,
}

fn shared_files(command: &Command) -> Vec<SharedFile> {
    let file = |place: &str, contents: Vec<u8>| SharedFile { place: place.to_owned(), contents };
    let completions = |shell: Shell| manual::completions(command.clone(), shell);
    let mut files = vec![
        file("applications/frusta.desktop", desktop_entry(include_str!("../../assets/frusta.desktop"))),
        file("thumbnailers/frusta.thumbnailer", desktop_entry(include_str!("../../assets/frusta.thumbnailer"))),
        file("mime/packages/frusta.xml", include_bytes!("../../assets/frusta-mime.xml").to_vec()),
        file("icons/hicolor/scalable/apps/frusta.svg", include_bytes!("../../assets/frusta.svg").to_vec()),
        file("bash-completion/completions/frusta", completions(Shell::Bash)),
        file("zsh/site-functions/_frusta", completions(Shell::Zsh)),
        file("fish/vendor_completions.d/frusta.fish", completions(Shell::Fish)),
        file("man/man1/frusta.1", manual::page(command.clone(), None)),
    ];
    for name in command.get_subcommands().map(Command::get_name) {
        files.push(file(&format!("man/man1/frusta-{name}.1"), manual::page(command.clone(), Some(name))));
    }
    files
}

/// A desktop session's PATH seldom includes Cargo's folder, so an entry names the binary in full.
fn desktop_entry(template: &str) -> Vec<u8> {
    let program = std::env::current_exe().map_or("frusta".to_owned(), |path| path.to_string_lossy().into_owned());
    template
        .replace("TryExec=frusta", &format!("TryExec={program}"))
        .replace("\nExec=frusta", &format!("\nExec={}", quote_for_exec(&program)))
        .into_bytes()
}

/// An `Exec` argument is escaped twice: as a quoted word, and then as a desktop entry's string.
fn quote_for_exec(program: &str) -> String {
    let mut word = String::new();
    for character in program.chars() {
        if matches!(character, '"' | '`' | '$' | '\\') {
            word.push('\\');
        }
        word.push(character);
    }
    format!("\"{}\"", word.replace('\\', "\\\\").replace('%', "%%"))
}

fn install(path: &Path, contents: &[u8]) -> Result<(), WriteError> {
    std::fs::create_dir_all(folder_of(path)).map_err(|cause| WriteError::new(path, cause))?;
    let mut file = PendingFile::create(path)?;
    file.write_all(contents).map_err(|cause| file.error(cause))?;
    file.commit()
}
