//! The error for a setting that cannot be used.

/// A setting that is out of range, or that contradicts another. The message names the flags.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("--{name} {problem}")]
pub struct SettingError {
    pub(crate) name: &'static str,
    problem: String,
}

impl SettingError {
    pub(crate) fn new(name: &'static str, problem: impl Into<String>) -> Self {
        Self { name, problem: problem.into() }
    }

    /// The message for a panel or a scene file, where settings have no dashes.
    pub(crate) fn in_words(&self) -> String {
        self.to_string().replace("--", "")
    }

    pub(crate) fn followed_by(mut self, advice: &str) -> Self {
        self.problem += advice;
        self
    }

    pub(crate) fn conflict(name: &'static str, other: &str, reason: &str) -> Self {
        Self::new(name, format!("contradicts --{other}: {reason}"))
    }
}

pub fn require_finite(name: &'static str, values: impl IntoIterator<Item = f64>) -> Result<(), SettingError> {
    // The bound leaves room to multiply three such numbers.
    match values.into_iter().find(|value| value.is_nan() || value.abs() > 1e100) {
        Some(value) => Err(SettingError::new(name, format!("must be a finite number within ±1e100, not {value:e}"))),
        None => Ok(()),
    }
}
