//! How far an answer can be trusted.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Certainty {
    /// A file says so.
    Recorded,
    /// With the reason.
    Inferred(&'static str),
    /// With what would tell.
    Unknown(&'static str),
}

impl Certainty {
    /// Stands in exports.
    pub fn label(self) -> &'static str {
        match self {
            Self::Recorded => "recorded",
            Self::Inferred(_) => "inferred",
            Self::Unknown(_) => "unknown",
        }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Recorded => "",
            Self::Inferred(text) | Self::Unknown(text) => text,
        }
    }
}
