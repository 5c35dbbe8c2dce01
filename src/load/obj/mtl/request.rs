//! What an OBJ model asks of its materials.

use std::collections::HashMap;
use std::path::Path;

use crate::scene::{MaterialUsage, ModelBuilder};

pub struct MaterialRequest<'a> {
    pub model: &'a Path,
    /// The first has no name, and serves the elements before any `usemtl`.
    pub references: Vec<MaterialReference<'a>>,
}

/// A name after `usemtl`.
pub struct MaterialReference<'a> {
    pub name: &'a [u8],
    /// Where it first appears.
    pub line: usize,
    pub usage: MaterialUsage,
}

/// Where the definitions come from.
pub enum MaterialSource<'a> {
    Libraries(Vec<LibraryStatement<'a>>),
    Parsed(&'a [tobj::Material]),
}

/// What follows `mtllib`.
pub struct LibraryStatement<'a> {
    pub text: &'a [u8],
    pub line: usize,
}

/// Numbers the names after `usemtl` as they first appear. The empty name is 0.
pub struct MaterialNames<'a> {
    references: Vec<MaterialReference<'a>>,
    numbers: HashMap<&'a [u8], u32>,
}

impl<'a> MaterialNames<'a> {
    pub fn new() -> Self {
        let mut names = Self { references: Vec::new(), numbers: HashMap::new() };
        names.number_of(b"", 0);
        names
    }

    pub fn number_of(&mut self, name: &'a [u8], line: usize) -> u32 {
        let next = self.references.len() as u32;
        let number = *self.numbers.entry(name).or_insert(next);
        if number == next {
            self.references.push(MaterialReference { name, line, usage: MaterialUsage::default() });
        }
        number
    }

    /// Each name, with the use that the builder's elements make of its number.
    pub fn into_references(mut self, builder: &ModelBuilder) -> Vec<MaterialReference<'a>> {
        let usages = builder.material_usage(self.references.len());
        for (reference, usage) in self.references.iter_mut().zip(usages) {
            reference.usage = usage;
        }
        self.references
    }
}
