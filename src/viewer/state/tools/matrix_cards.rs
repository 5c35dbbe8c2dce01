//! What the inspector's Matrices tab remembers.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crate::inspect::{Language, Step};
use crate::text::figure;

/// How long an entry stays lit after it changes.
const GLOW: Duration = Duration::from_millis(1200);
/// A change beyond this many digits lights nothing.
const COMPARED_DIGITS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub enum MatrixPage {
    Pipeline,
    ProjectionFactors,
    Derived,
}

impl MatrixPage {
    pub fn symbols(self) -> &'static [&'static str] {
        match self {
            Self::Pipeline => &["M", "V", "P", "W"],
            Self::ProjectionFactors => &["H", "S", "N", "P"],
            Self::Derived => &["C", "Mn", "PVM"],
        }
    }

    /// The page with the matrix that leads to a step.
    pub fn leading_to(step: Step) -> Self {
        match step {
            Step::Shear | Step::Scale | Step::Clip => Self::ProjectionFactors,
            _ => Self::Pipeline,
        }
    }
}

struct Entry {
    value: f64,
    changed: Option<Instant>,
}

pub struct MatrixCards {
    pub page: MatrixPage,
    pub language: Language,
    /// As last shown, by the matrix's symbol and the index in it.
    entries: HashMap<(&'static str, usize), Entry>,
}

impl Default for MatrixCards {
    fn default() -> Self {
        Self { page: MatrixPage::Pipeline, language: Language::Rust, entries: HashMap::new() }
    }
}

impl MatrixCards {
    /// So that turning back to a page lights nothing.
    pub fn forget_other_pages(&mut self) {
        let shown = self.page.symbols();
        self.entries.retain(|(symbol, _), _| shown.contains(symbol));
    }

    /// Notes an entry's value. Gives how much longer it is lit, if it has changed lately.
    pub fn glow(&mut self, symbol: &'static str, index: usize, value: f64) -> Option<Duration> {
        let entry = self.entries.entry((symbol, index)).or_insert(Entry { value, changed: None });
        if figure(entry.value, COMPARED_DIGITS) != figure(value, COMPARED_DIGITS) {
            entry.value = value;
            entry.changed = Some(Instant::now());
        }
        GLOW.checked_sub(entry.changed?.elapsed())
    }
}
