//! The line on which each face, segment or point was written.

/// Stores a line only where the elements stop being on consecutive lines.
#[derive(Debug, Default)]
pub struct LineMap(Vec<Anchor>);

#[derive(Clone, Copy, Debug)]
struct Anchor {
    element: usize,
    line: usize,
}

impl Anchor {
    #[inline(always)]
    fn line_of(self, element: usize) -> usize {
        self.line + (element - self.element)
    }
}

impl LineMap {
    #[inline(always)]
    pub fn record(&mut self, element: usize, line: usize) {
        if self.0.last().is_none_or(|anchor| anchor.line_of(element) != line) {
            self.0.push(Anchor { element, line });
        }
    }

    /// 0 if none was recorded.
    pub fn line_of(&self, element: usize) -> usize {
        let after = self.0.partition_point(|anchor| anchor.element <= element);
        self.0[..after].last().map_or(0, |anchor| anchor.line_of(element))
    }

    /// Takes over the map of a later block, which counted from its own start.
    pub fn append(&mut self, later: &mut Self, elements_before: usize, lines_before: usize) {
        for anchor in later.0.drain(..) {
            self.record(anchor.element + elements_before, anchor.line + lines_before);
        }
    }
}
