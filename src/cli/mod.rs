//! The command line: one file or folder for each command.

#[cfg(test)]
mod doc_tests;
mod flags;
mod info;
mod inputs;
mod manual;
mod material_report;
mod outcome;
mod pose_flags;
mod render;
mod setup;
mod signals;
mod term;
mod trace;
mod trace_pixel;
mod tree_report;
mod up_axis;
mod values;
mod view;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "Examples:
  frusta                                    look around the built-in sample
  frusta model.obj                          open a model; H shows the keys, P the pipeline
  frusta scans/                             step through a folder with the arrow keys
  frusta render model.obj -o model.png      draw a picture, with no display
  frusta info model.obj --json              counts, bounds and warnings
  frusta trace model.obj --vertex 12        follow a vertex to its pixel
  frusta term model.obj                     the viewer, over SSH

Exit status: 0 done, 1 a file or device failed, 2 wrong usage.";

/// A fast viewer and renderer for OBJ, glTF, STL and PLY models, which shows every stage from model space to the pixel.
#[derive(Parser)]
#[command(name = "frusta", version, args_conflicts_with_subcommands = true, args_override_self = true)]
#[command(after_help = EXAMPLES, max_term_width = 120)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    view: view::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Draw pictures and depth maps, with no display
    Render(render::Args),
    /// Print counts, bounds and warnings
    Info(info::Args),
    /// Follow a point, vertex or face through every stage to its pixel, or list the fragments on a pixel
    Trace(trace::Args),
    /// Show a model in the terminal
    Term(term::Args),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
    /// Install the desktop entry, thumbnailer, manual pages and completions
    Setup(setup::Args),
}

/// Runs the `frusta` command.
pub fn main() -> ExitCode {
    let cli = Cli::parse_from(up_axis::spell_out(std::env::args_os()));
    quieten_mesa();
    // The default filter would print the errors that wgpu recovers from.
    let _ = env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("off")).try_init();
    signals::install_handlers();
    crate::render::silence_device_panics();
    let outcome = match cli.command {
        None => view::run(cli.view),
        Some(Command::Render(args)) => render::run(&args),
        Some(Command::Info(args)) => info::run(&args),
        Some(Command::Trace(args)) => trace::run(&args),
        Some(Command::Term(args)) => term::run(&args),
        Some(Command::Completions { shell }) => outcome::print(&manual::completions(Cli::command(), shell)),
        Some(Command::Man) => outcome::print(&manual::page(Cli::command(), None)),
        Some(Command::Setup(args)) => setup::run(&args, &Cli::command()),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

/// Outside a desktop session, Mesa's device-ordering layer looks for Wayland and prints an "error" that is none.
fn quieten_mesa() {
    let unset = |name: &str| std::env::var_os(name).is_none();
    if cfg!(target_os = "linux") && ["XDG_RUNTIME_DIR", "DRI_PRIME", "MESA_VK_DEVICE_SELECT"].into_iter().all(unset) {
        // SAFETY: no other thread has been started yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}
