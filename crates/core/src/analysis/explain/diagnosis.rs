//! Describes the answer for a failed build. Its texts are sentences with code in backticks.

use crate::analysis::certainty::Certainty;
use crate::analysis::project_commands::CMakeLine;
use crate::formats::build_log::BuildError;
use crate::model::TargetId;

#[derive(Clone, Debug)]
pub struct Explanation {
    /// Those with a known cause in the build's setup come first.
    pub diagnoses: Vec<Diagnosis>,
    pub notes: Vec<String>,
}

/// The errors of one target that have the same cause and the same fix.
#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// Describes the first error.
    pub summary: String,
    pub target: Option<TargetId>,
    pub cause: Cause,
    /// There is always at least one.
    pub errors: Vec<BuildError>,
}

#[derive(Clone, Debug)]
pub struct Cause {
    /// The name in the command's JSON, so it never changes.
    pub id: &'static str,
    pub text: String,
    pub certainty: Certainty,
    /// Whether the mistake is in the C or C++ code, and not in the build's setup.
    pub is_in_source_code: bool,
    pub line: Option<CMakeLine>,
    /// Alternatives, with the best first. If the cause is unknown, they are only candidates.
    pub fixes: Vec<Fix>,
    /// The library that is not linked. Linking it may bring in others that are missing too.
    pub(super) missing_library: Option<TargetId>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fix {
    pub text: String,
    /// Line numbers refer to the files before any of the edits.
    pub edits: Vec<Edit>,
    /// An argument to configure with, such as `-DWITH_ZIP=ON`.
    pub configure_argument: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    /// Relative to the source directory, or absolute.
    pub file: String,
    pub place: EditPlace,
    /// One line, without its line break.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EditPlace {
    Replace(u32),
    InsertAfter(u32),
    Append,
}

impl Cause {
    pub(super) fn recorded(id: &'static str, text: impl Into<String>) -> Self {
        let (text, certainty) = (text.into(), Certainty::Recorded);
        Self { id, text, certainty, is_in_source_code: false, line: None, fixes: Vec::new(), missing_library: None }
    }

    pub(super) fn inferred(id: &'static str, text: impl Into<String>, reason: &'static str) -> Self {
        Self { certainty: Certainty::Inferred(reason), ..Self::recorded(id, text) }
    }

    pub(super) fn unknown(text: impl Into<String>, what_would_settle_it: &'static str) -> Self {
        Self { certainty: Certainty::Unknown(what_would_settle_it), ..Self::recorded("unknown", text) }
    }

    /// Keeps the line and the fixes, but offers them only as candidates for an unknown cause.
    pub(super) fn into_candidate(self, text: String) -> Self {
        let unknown = Self::unknown(text, "Apply the candidate, and see whether the error remains.");
        Self { line: self.line, fixes: self.fixes, ..unknown }
    }

    /// Marks a recorded cause as inferred, if there is a reason to.
    pub(super) fn doubted(mut self, reason: Option<&'static str>) -> Self {
        if let (Certainty::Recorded, Some(reason)) = (self.certainty, reason) {
            self.certainty = Certainty::Inferred(reason);
        }
        self
    }

    pub(super) fn in_source_code(self) -> Self {
        Self { is_in_source_code: true, ..self }
    }

    pub(super) fn at(self, line: Option<CMakeLine>) -> Self {
        Self { line, ..self }
    }

    pub(super) fn with_fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    pub(super) fn with_advice(self, text: impl Into<String>) -> Self {
        self.with_fix(Fix::new(text, None))
    }
}

impl Fix {
    pub(super) fn new(text: impl Into<String>, edit: Option<Edit>) -> Self {
        Self { text: text.into(), edits: Vec::from_iter(edit), configure_argument: None }
    }
}

impl Edit {
    /// Says where the text goes, as the start of a sentence.
    pub fn instruction(&self) -> String {
        match self.place {
            EditPlace::Replace(line) => format!("Replace {}:{line} with", self.file),
            EditPlace::InsertAfter(line) => format!("After {}:{line}, add", self.file),
            EditPlace::Append => format!("At the end of {}, add", self.file),
        }
    }
}

/// Puts text in backticks. A backtick inside it would end the code early, so it becomes an apostrophe.
pub(super) fn code(text: &str) -> String {
    format!("`{}`", text.replace('`', "'"))
}
