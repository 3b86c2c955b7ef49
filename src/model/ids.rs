//! Typed indices, and the string table.

use std::fmt;
use std::num::NonZeroU32;

use rustc_hash::FxBuildHasher;
use string_interner::backend::StringBackend;
use string_interner::{StringInterner, Symbol};

use super::{Build, Configuration, Directory, Frame, Installer, Project, Target};

macro_rules! ids {
    ($($name:ident $(: $owner:ident.$field:ident -> $item:ty)?;)*) => {$(
        /// Four bytes, even in an `Option`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(NonZeroU32);

        impl $name {
            pub const fn new(index: usize) -> Self {
                Self(NonZeroU32::MIN.saturating_add(index as u32))
            }

            pub const fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }

        $(impl std::ops::Index<$name> for $owner {
            type Output = $item;

            fn index(&self, id: $name) -> &$item {
                &self.$field[id.index()]
            }
        })?
    )*};
}

ids! {
    Str;
    FrameId: Build.frames -> Frame;
    TargetId: Configuration.targets -> Target;
    DirectoryId: Configuration.directories -> Directory;
    ProjectId: Configuration.projects -> Project;
    InstallerId: Configuration.installers -> Installer;
}

/// Each distinct string, once.
#[derive(Clone)]
pub struct Strings(StringInterner<StringBackend<Str>, FxBuildHasher>);

impl Strings {
    pub fn intern(&mut self, text: &str) -> Str {
        self.0.get_or_intern(text)
    }

    pub fn find(&self, text: &str) -> Option<Str> {
        self.0.get(text)
    }

    pub fn get(&self, text: Str) -> &str {
        self.0.resolve(text).unwrap_or_default()
    }
}

impl Default for Strings {
    fn default() -> Self {
        let mut strings = Self(StringInterner::new());
        strings.intern("");
        strings
    }
}

impl fmt::Debug for Strings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(|(_, text)| text)).finish()
    }
}

/// The empty string.
impl Default for Str {
    fn default() -> Self {
        Self::new(0)
    }
}

impl Symbol for Str {
    fn try_from_usize(index: usize) -> Option<Self> {
        Some(Self::new(index))
    }

    fn to_usize(self) -> usize {
        self.index()
    }
}
