//! ASCII STL. Only `solid` and `vertex` carry anything; the other keywords just say where a facet ends.

use std::path::Path;

use glam::DVec3;
use memchr::memmem;

use super::facets::{Facets, Solid, StlData};
use crate::load::byte_reader::ByteReader;
use crate::load::line_map::LineMap;
use crate::load::scanner::Scanner;
use crate::load::stream::Input;
use crate::load::warning::{Warnings, quote};
use crate::load::{LoadError, WarningKind, limits, names, number, transcode, words};

/// For guessing capacities from a file's size.
const BYTES_PER_FACET: u64 = 128;

#[derive(Clone, Copy, PartialEq)]
enum Keyword {
    Vertex,
    Facet,
    Normal,
    Loop,
    EndFacet,
    Solid,
    EndSolid,
    /// The first half of a keyword that is written as two words.
    End,
    Colour,
}

const KEYWORDS: [(&str, Keyword); 12] = [
    ("vertex", Keyword::Vertex),
    ("facet", Keyword::Facet),
    ("normal", Keyword::Normal),
    ("outer", Keyword::Loop),
    ("loop", Keyword::Loop),
    ("endloop", Keyword::EndFacet),
    ("endfacet", Keyword::EndFacet),
    ("solid", Keyword::Solid),
    ("endsolid", Keyword::EndSolid),
    ("outerloop", Keyword::Loop),
    ("end", Keyword::End),
    ("color", Keyword::Colour),
];

pub fn parse(input: Input<'_>, warnings: &mut Warnings) -> Result<StlData, LoadError> {
    let path = input.path;
    let text = transcode::from_wide(input.stream).map_err(|error| LoadError::io(path, &error))?;
    let facets = Facets::new((input.length / BYTES_PER_FACET) as usize);
    let mut parser = Parser {
        scanner: Scanner::new(ByteReader::new(text)),
        facets,
        solids: Vec::new(),
        lines: LineMap::default(),
        corners: Vec::new(),
        facet_line: None,
        is_in_solid: false,
        warnings,
    };
    while parser.scanner.next_line() {
        while !parser.scanner.rest().is_empty() {
            parser.statement();
            parser.check_limits(path)?;
        }
    }
    parser.end_file();

    let Parser { scanner, facets, solids, lines, .. } = parser;
    let line = scanner.line();
    scanner.into_bytes().finish(path, line, warnings)?;
    Ok(StlData { mesh: facets.into_mesh(), colours: Vec::new(), solids, lines })
}

struct Parser<'a, 'w> {
    scanner: Scanner<'a>,
    facets: Facets<DVec3>,
    solids: Vec<Solid>,
    lines: LineMap,
    /// Of the facet in hand. NaN where one could not be read.
    corners: Vec<DVec3>,
    /// Where the facet in hand began.
    facet_line: Option<usize>,
    is_in_solid: bool,
    warnings: &'w mut Warnings,
}

impl Parser<'_, '_> {
    fn statement(&mut self) {
        let Some(keyword) = self.keyword() else { return };
        match keyword {
            Keyword::Vertex => self.vertex(),
            Keyword::Facet => {
                self.end_facet();
                self.facet_line = Some(self.scanner.line());
            }
            // Normals are so often wrong that they are always worked out from the corners.
            Keyword::Normal | Keyword::Colour => self.skip_values(),
            Keyword::Loop => {}
            Keyword::EndFacet | Keyword::End => self.end_facet(),
            Keyword::Solid => {
                self.end_facet();
                let name = self.name(b"facet normal");
                self.solids.push(Solid { name, first_facet: self.facets.count() });
                self.is_in_solid = true;
            }
            Keyword::EndSolid => {
                self.end_facet();
                self.name(b" solid ");
                self.is_in_solid = false;
            }
        }
    }

    /// A word that is no keyword gets a warning, and takes the rest of its line with it.
    fn keyword(&mut self) -> Option<Keyword> {
        let line = self.scanner.line();
        let word = self.scanner.word()?;
        let Some(keyword) = keyword_of(word) else {
            let message = || format!("{} is no STL keyword; the line is ignored", quote(word));
            self.warnings.add(WarningKind::UnknownStatement, line, message);
            self.scanner.skip_line();
            return None;
        };
        if keyword != Keyword::End {
            return Some(keyword);
        }
        let is_solid = self.scanner.word().and_then(keyword_of) == Some(Keyword::Solid);
        Some(if is_solid { Keyword::EndSolid } else { Keyword::EndFacet })
    }

    fn skip_values(&mut self) {
        loop {
            let rest = self.scanner.rest();
            let word = &rest[..words::word_length(rest)];
            if word.is_empty() || keyword_of(word).is_some() {
                return;
            }
            let length = word.len();
            self.scanner.skip(length);
        }
    }

    /// The rest of the line; or up to the `next` statement, in a file that is all one line.
    fn name(&mut self, next: &[u8]) -> String {
        let rest = self.scanner.rest();
        let length = memmem::find(rest, next).unwrap_or(rest.len());
        let name = names::display_name(&rest[..length]).trim_matches(char::is_control).to_owned();
        self.scanner.skip(length);
        name
    }

    fn vertex(&mut self) {
        let line = self.scanner.line();
        self.facet_line.get_or_insert(line);
        let mut corner = DVec3::NAN;
        for axis in 0..3 {
            if self.scanner.rest().is_empty() {
                self.scanner.next_line();
            }
            let Some(value) = self.scanner.number() else { break };
            corner[axis] = value;
        }
        if !corner.to_array().into_iter().all(number::is_usable) {
            let message = || "a vertex needs three finite numbers; its facet is left out".to_owned();
            self.warnings.add(WarningKind::NonFinitePosition, line, message);
            self.skip_values();
            corner = DVec3::NAN;
        }
        self.corners.push(corner);
    }

    fn end_facet(&mut self) {
        let Some(line) = self.facet_line.take() else { return };
        let count = self.corners.len();
        self.lines.record(self.facets.count(), line);
        if count < 3 {
            let message = || format!("an STL facet needs three vertices, and this has {count}; it is left out");
            self.warnings.add(WarningKind::TooFewCorners, line, message);
        }
        if count >= 3 && self.corners.iter().all(|corner| corner.is_finite()) {
            self.facets.add(&self.corners);
        } else {
            self.facets.add_broken();
        }
        self.corners.clear();
    }

    fn end_file(&mut self) {
        let line = self.scanner.line();
        if self.facet_line.is_some() {
            let message = || "the file ends within an STL facet, which is left out".to_owned();
            self.warnings.add(WarningKind::TruncatedFile, line, message);
        } else if self.is_in_solid && self.facets.count() > 0 {
            let message = || "the file ends without \"endsolid\", so it may be cut short".to_owned();
            self.warnings.add(WarningKind::TruncatedFile, line, message);
        }
    }

    fn check_limits(&self, path: &Path) -> Result<(), LoadError> {
        let line = self.scanner.line();
        if self.corners.len() > limits::MOST_CORNERS {
            return Err(LoadError::at(path, line, limits::polygon_too_large()));
        }
        self.facets.check_limits().map_err(|message| LoadError::at(path, line, message))
    }
}

fn keyword_of(word: &[u8]) -> Option<Keyword> {
    let found = KEYWORDS.iter().find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(word));
    found.map(|&(_, keyword)| keyword)
}
