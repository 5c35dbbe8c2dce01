//! Which elements of an accessor are read.

/// Stands for an index that is out of range. The mesh builder drops what uses it.
pub const NO_VERTEX: u32 = u32::MAX;

pub enum Selection {
    /// This many, from the start.
    First(usize),
    /// Ascending.
    Listed(Vec<u32>),
}

impl Selection {
    /// Selects the vertices that the lists use, and renumbers the lists to match.
    ///
    /// Its cost goes by the lists alone, since thousands of meshes may each use a little of one accessor.
    pub fn of_used(lists: &mut [&mut [u32]]) -> Self {
        let indices = || lists.iter().flat_map(|list| list.iter().copied()).filter(|&index| index != NO_VERTEX);
        let Some(lowest) = indices().min() else { return Self::First(0) };
        let span = (indices().max().unwrap_or(lowest) - lowest) as usize + 1;
        let mut used = Vec::new();
        if span <= lists.iter().map(|list| list.len()).sum() {
            let mut places = vec![NO_VERTEX; span];
            for index in indices() {
                places[(index - lowest) as usize] = 0;
            }
            for (offset, place) in places.iter_mut().enumerate().filter(|(_, place)| **place != NO_VERTEX) {
                *place = used.len() as u32;
                used.push(lowest + offset as u32);
            }
            renumber(lists, |index| places[(index - lowest) as usize]);
        } else {
            used.extend(indices());
            used.sort_unstable();
            used.dedup();
            renumber(lists, |index| used.partition_point(|&other| other < index) as u32);
        }
        Self::Listed(used)
    }

    pub fn count(&self) -> usize {
        match self {
            Self::First(count) => *count,
            Self::Listed(elements) => elements.len(),
        }
    }

    #[inline]
    pub fn element_at(&self, place: usize) -> usize {
        match self {
            Self::First(_) => place,
            Self::Listed(elements) => elements[place] as usize,
        }
    }

    pub fn place_of(&self, element: u32) -> Option<usize> {
        match self {
            Self::First(count) => Some(element as usize).filter(|place| place < count),
            Self::Listed(elements) => elements.binary_search(&element).ok(),
        }
    }
}

pub fn renumber(lists: &mut [&mut [u32]], new_index: impl Fn(u32) -> u32) {
    for list in lists {
        for index in list.iter_mut().filter(|index| **index != NO_VERTEX) {
            *index = new_index(*index);
        }
    }
}
