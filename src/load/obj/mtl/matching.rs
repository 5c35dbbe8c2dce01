//! Matching the name after `usemtl` with one after `newmtl`, which may be spelled or encoded differently.

use std::collections::HashMap;

use super::parse::Definition;
use crate::load::names;

/// Exporters write these to mean no material.
const PLACEHOLDERS: [&str; 4] = ["", "(null)", "none", "default"];

pub struct NameIndex {
    by_spelling: HashMap<String, Candidate>,
}

/// The strictest spelling wins, and then the first definition.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    looseness: usize,
    definition: usize,
}

impl NameIndex {
    pub fn new(definitions: &[Definition]) -> Self {
        let mut by_spelling = HashMap::new();
        for (definition, Definition { name, .. }) in definitions.iter().enumerate() {
            for (looseness, spelling) in spellings(name).into_iter().enumerate() {
                let candidate = Candidate { looseness, definition };
                let best = by_spelling.entry(spelling).or_insert(candidate);
                *best = candidate.min(*best);
            }
        }
        Self { by_spelling }
    }

    /// The index of a name's definition.
    pub fn find(&self, name: &[u8]) -> Option<usize> {
        let candidate = spellings(name).iter().find_map(|spelling| self.by_spelling.get(spelling))?;
        Some(candidate.definition)
    }
}

pub fn is_placeholder(name: &[u8]) -> bool {
    PLACEHOLDERS.contains(&names::display_name(name).to_lowercase().as_str())
}

/// The spellings under which a name may match, from the strictest to the loosest.
fn spellings(name: &[u8]) -> Vec<String> {
    let mut strict = Vec::new();
    for form in names::with_and_without_comment(name) {
        let form = names::unquoted(form);
        // Without its number, `Material #24` would match `Material #25`.
        let cuts_off_number = matches!(name.get(form.len()..), Some([b' ', b'#', b'0'..=b'9', ..]));
        if !cuts_off_number {
            strict.extend(names::readings(form));
        }
    }
    let loose = strict.iter().map(|spelling| without_case_or_spacing(spelling)).collect();
    [strict, loose].concat()
}

fn without_case_or_spacing(name: &str) -> String {
    let lower = name.to_lowercase();
    let words: Vec<&str> = lower.split([' ', '\t', '_']).filter(|word| !word.is_empty()).collect();
    words.join("_")
}
