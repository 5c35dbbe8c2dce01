//! The one line of news or trouble that floats over the picture.

use std::time::{Duration, Instant};

use crate::text::printable;

const NEWS_LIFETIME: Duration = Duration::from_secs(5);

pub struct Notice {
    pub text: String,
    /// `None` for a problem, which stays until it is dismissed or put right.
    pub until: Option<Instant>,
}

#[derive(Default)]
pub struct Notices {
    latest: Option<Notice>,
}

impl Notices {
    pub fn info(&mut self, text: impl AsRef<str>) {
        self.latest = Some(Notice { text: printable(text.as_ref()), until: Some(Instant::now() + NEWS_LIFETIME) });
    }

    pub fn error(&mut self, text: impl AsRef<str>) {
        self.latest = Some(Notice { text: printable(text.as_ref()), until: None });
    }

    pub fn dismiss(&mut self) {
        self.latest = None;
    }

    pub fn current(&self) -> Option<&Notice> {
        self.latest.as_ref().filter(|notice| notice.until.is_none_or(|until| Instant::now() < until))
    }
}
