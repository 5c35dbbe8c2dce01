//! Compiling pipelines off the drawing thread. Some drivers take seconds over one, and a window must go on answering.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

/// What becomes of a picture that needs a pipeline which is not compiled yet.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Compiling {
    /// It waits.
    #[default]
    Wait,
    /// The pipeline is ordered, and the rest of the picture is recorded but not drawn.
    Order,
    /// The same, but nothing is drawn in any case. A rehearsal only finds the pipelines that later pictures may need.
    Rehearse,
}

#[derive(Debug, Default)]
pub struct Compiler {
    state: Mutex<State>,
    /// A rehearsal's pipelines take turns, which leaves the other cores to those that a picture is waiting for.
    turn: Arc<Mutex<()>>,
}

#[derive(Debug, Default)]
struct State {
    mode: Compiling,
    skips_drawing: bool,
    /// Each with the mode that started it.
    threads: Vec<(Compiling, JoinHandle<()>)>,
}

impl Compiler {
    /// Runs `draw` in a mode. Gives its outcome, and whether all that it recorded was submitted.
    pub fn during<T>(&self, mode: Compiling, draw: impl FnOnce() -> T) -> (T, bool) {
        self.state().mode = mode;
        self.state().skips_drawing = mode == Compiling::Rehearse;
        let outcome = draw();
        self.state().mode = Compiling::Wait;
        (outcome, !std::mem::take(&mut self.state().skips_drawing))
    }

    pub fn mode(&self) -> Compiling {
        self.state().mode
    }

    /// Whether what is recorded now will be thrown away.
    pub fn skips_drawing(&self) -> bool {
        self.state().skips_drawing
    }

    /// Whether pipelines that were asked for in this mode are still on their way.
    pub fn is_busy(&self, mode: Compiling) -> bool {
        let threads = &mut self.state().threads;
        threads.retain(|(_, thread)| !thread.is_finished());
        threads.iter().any(|(started_in, _)| *started_in == mode)
    }

    /// Notes that a pipeline is missing. `compile` is `None` if it has been ordered already.
    pub(super) fn miss(&self, compile: Option<impl FnOnce() + Send + 'static>) {
        let mut state = self.state();
        state.skips_drawing = true;
        let Some(compile) = compile else { return };
        let mode = state.mode;
        let turn = (mode == Compiling::Rehearse).then(|| Arc::clone(&self.turn));
        let work = move || {
            let _turn = turn.as_ref().map(|turn| turn.lock());
            compile();
        };
        state.threads.push((mode, std::thread::spawn(work)));
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A driver may crash if the process ends while it compiles.
impl Drop for Compiler {
    fn drop(&mut self) {
        for (_, thread) in self.state().threads.drain(..) {
            let _ = thread.join();
        }
    }
}
