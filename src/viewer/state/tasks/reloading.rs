//! Reading a model again.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::broken_save;
use super::event::{AssetWithWarnings, EventSender, TaskEvent, spawn};
use crate::load::{Loader, Progress};

pub struct Reloading {
    sender: EventSender,
    /// The serial of each model's latest reload; an earlier one may still be on its way.
    latest: HashMap<PathBuf, u64>,
    serial: u64,
}

impl Reloading {
    pub fn new(sender: EventSender) -> Self {
        Self { sender, latest: HashMap::new(), serial: 0 }
    }

    /// With `last_good` given, what looks like a broken save of it is refused.
    pub fn start(&mut self, source: PathBuf, last_good: Option<AssetWithWarnings>) {
        self.serial += 1;
        let serial = self.serial;
        self.latest.insert(source.clone(), serial);
        spawn(&self.sender, move || {
            let outcome = read(&source, last_good);
            TaskEvent::Reloaded { serial, source, outcome }
        });
    }

    pub fn is_latest(&self, source: &Path, serial: u64) -> bool {
        self.latest.get(source) == Some(&serial)
    }
}

fn read(source: &Path, last_good: Option<AssetWithWarnings>) -> Result<AssetWithWarnings, String> {
    let mut warnings = Vec::new();
    let asset = Loader::new(&Progress::default()).asset(source, &mut warnings).map_err(|error| error.to_string())?;
    if let Some(old) = last_good
        && let Some(reason) = broken_save::diagnose(&old.asset, &old.warnings, &asset, &warnings)
    {
        return Err(format!("{reason}. F5 shows it anyway"));
    }
    Ok(AssetWithWarnings { asset, warnings })
}
