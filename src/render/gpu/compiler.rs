//! Compiling pipelines off the drawing thread. Some drivers take seconds over one, and a window must go on answering.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::thread::JoinHandle;

type Job = Box<dyn FnOnce() + Send>;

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
    /// With whether a pipeline has been missed since the mode was set.
    state: Mutex<(Compiling, bool)>,
    /// Orders and rehearsals have a thread each, so that the first never queue behind the second.
    workers: [OnceLock<Worker>; 2],
    unfinished: [Arc<AtomicUsize>; 2],
}

impl Compiler {
    /// Runs `draw` in a mode. Gives its outcome, and whether all that it recorded was submitted.
    pub fn during<T>(&self, mode: Compiling, draw: impl FnOnce() -> T) -> (T, bool) {
        *self.state() = (mode, mode == Compiling::Rehearse);
        let outcome = draw();
        let (_, has_skipped) = std::mem::take(&mut *self.state());
        (outcome, !has_skipped)
    }

    pub fn mode(&self) -> Compiling {
        self.state().0
    }

    /// Whether what is recorded now will be thrown away.
    pub fn skips_drawing(&self) -> bool {
        self.state().1
    }

    /// Whether pipelines that were asked for in this mode are still on their way.
    pub fn is_busy(&self, mode: Compiling) -> bool {
        self.unfinished[usize::from(mode == Compiling::Rehearse)].load(Ordering::Acquire) > 0
    }

    pub(super) fn order(&self, compile: impl FnOnce() + Send + 'static) {
        self.state().1 = true;
        let index = usize::from(self.mode() == Compiling::Rehearse);
        let unfinished = Arc::clone(&self.unfinished[index]);
        unfinished.fetch_add(1, Ordering::Relaxed);
        self.workers[index].get_or_init(Worker::start).send(Box::new(move || {
            compile();
            unfinished.fetch_sub(1, Ordering::Release);
        }));
    }

    fn state(&self) -> MutexGuard<'_, (Compiling, bool)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// `None` only while it is dropped.
#[derive(Debug)]
struct Worker(Option<(mpsc::Sender<Job>, JoinHandle<()>)>);

impl Worker {
    fn start() -> Self {
        let (sender, jobs) = mpsc::channel::<Job>();
        Self(Some((sender, std::thread::spawn(move || jobs.into_iter().for_each(|job| job())))))
    }

    fn send(&self, job: Job) {
        if let Some((sender, _)) = &self.0 {
            // This fails only if the thread has panicked, which it has reported.
            let _ = sender.send(job);
        }
    }
}

/// A driver may crash if the process ends while it compiles.
impl Drop for Worker {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
