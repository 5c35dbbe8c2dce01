//! The states that undo and redo lead to.

use super::content::Content;

const MOST_STEPS: usize = 200;

#[derive(Clone, Copy, Default, PartialEq)]
enum Drag {
    #[default]
    None,
    Begun,
    /// It has made its step, which further edits join.
    Recorded,
}

#[derive(Default)]
pub struct History {
    past: Vec<Content>,
    future: Vec<Content>,
    drag: Drag,
}

impl History {
    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    /// Takes the state from before an edit.
    pub fn record(&mut self, before: Content) {
        self.future.clear();
        match self.drag {
            Drag::Recorded => return,
            Drag::Begun => self.drag = Drag::Recorded,
            Drag::None => {}
        }
        if self.past.len() == MOST_STEPS {
            self.past.remove(0);
        }
        self.past.push(before);
    }

    pub fn begin_drag(&mut self) {
        self.drag = Drag::Begun;
    }

    /// A drag that ends where it began leaves no step.
    pub fn end_drag(&mut self, present: &Content) {
        if self.drag == Drag::Recorded && self.past.last().is_some_and(|before| before.says_the_same(present)) {
            self.past.pop();
        }
        self.drag = Drag::None;
    }

    pub fn undo(&mut self, present: &Content) -> Option<Content> {
        let earlier = self.past.pop()?;
        self.future.push(present.clone());
        self.split_drag();
        Some(earlier)
    }

    pub fn redo(&mut self, present: &Content) -> Option<Content> {
        let later = self.future.pop()?;
        self.past.push(present.clone());
        self.split_drag();
        Some(later)
    }

    pub fn states_mut(&mut self) -> impl Iterator<Item = &mut Content> {
        self.past.iter_mut().chain(&mut self.future)
    }

    /// The rest of a drag that is under way becomes a step of its own.
    fn split_drag(&mut self) {
        if self.drag == Drag::Recorded {
            self.drag = Drag::Begun;
        }
    }
}
