//! Holds the text of one file that came with a reply.

use std::sync::Arc;

#[derive(Clone)]
pub struct Document {
    /// Within the input; for a preset file, within the project; for a CMake source, as the reply spells it.
    pub path: String,
    pub text: Arc<str>,
    /// The file was in UTF-16, which CMake cannot read.
    pub is_utf16: bool,
}
