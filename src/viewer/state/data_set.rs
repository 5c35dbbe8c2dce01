//! The cameras of a data set, and which of them was last looked through.

use crate::load::{CalibratedCamera, CameraSet};

pub struct DataSet {
    set: CameraSet,
    current: Option<usize>,
    pub shows_frusta: bool,
}

impl DataSet {
    pub fn new(set: CameraSet) -> Self {
        Self { set, current: None, shows_frusta: true }
    }

    pub fn cameras(&self) -> &[CalibratedCamera] {
        self.set.cameras()
    }

    pub fn current(&self) -> Option<usize> {
        self.current
    }

    /// `None` if there is no such camera.
    pub fn choose(&mut self, index: usize) -> Option<&CalibratedCamera> {
        let camera = self.set.cameras().get(index)?;
        self.current = Some(index);
        Some(camera)
    }

    /// The camera that is `steps` on, going round at the ends. The first step goes to an end.
    pub fn stepped(&self, steps: isize) -> usize {
        let unchosen = if steps > 0 { -1 } else { 0 };
        let from = self.current.map_or(unchosen, |index| index as isize);
        (from + steps).rem_euclid(self.cameras().len() as isize) as usize
    }
}
