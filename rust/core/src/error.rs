//! The one error type of the crate.

use std::sync::Arc;

/// Why a computation was refused or stopped.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A series holds a NaN or an infinity.
    #[error(
        "{name} has {} at position {position}; trim the series or fill the gap first",
        if value.is_nan() { "a missing value (NaN)" } else { "an infinite value" }
    )]
    NonFinite {
        /// The argument's name.
        name: String,
        /// The first bad position, from 0.
        position: usize,
        /// What stands there.
        value: f64,
    },
    /// A series does not vary beyond rounding.
    #[error("{0} is constant, so it has no correlations; check that it is the right column")]
    Constant(String),
    /// A series is a line, up to rounding.
    #[error(
        "{0} is an exact straight line, so it has no noise to test; \
         check that it is not a date or an index column"
    )]
    StraightLine(String),
    /// A series is too short for what was asked.
    #[error(
        "{name} has {found} observations and needs at least {minimum}; \
         pass a longer series, or ask for fewer lags if you set any"
    )]
    TooShort {
        /// The argument's name.
        name: String,
        /// Its length.
        found: usize,
        /// The shortest length that works.
        minimum: usize,
    },
    /// A size is past one of the [`limits`](crate::limits).
    #[error("{name} is {found}, above the limit of {limit}")]
    TooLarge {
        /// The argument's name.
        name: String,
        /// The size asked for.
        found: u64,
        /// The largest size allowed.
        limit: u64,
    },
    /// Any other unusable argument, in words.
    #[error("{0}")]
    Invalid(String),
    /// A function that the caller supplied failed.
    #[error("{}", .0.0)]
    Foreign(Foreign),
    /// The caller's monitor asked a long run to stop.
    #[error("interrupted")]
    Interrupted,
}

/// The error of a function that the caller supplied, handed back as it was raised.
#[derive(Debug, Clone)]
pub struct Foreign(pub Arc<dyn std::error::Error + Send + Sync>);

impl PartialEq for Foreign {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

pub(crate) fn invalid<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::Invalid(message.into()))
}

/// A value from its JSON text.
pub(crate) fn from_json<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| Error::Invalid(error.to_string()))
}
