//! How wire types are declared and parsed: strings are borrowed, and unknown members are noted.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::ops::Deref;

use serde::de::{self, Deserialize, Deserializer, Visitor};

/// Declares JSON objects as `"member" field: Type`. Serde's derive cannot report the members that
/// it skips without allocating for every key.
macro_rules! wire_objects {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $key:literal $field:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Default)]
        pub struct $name<'a> {
            $($(#[$field_doc])* pub $field: $type,)*
            borrowed: std::marker::PhantomData<&'a str>,
        }

        impl<'a> serde::Deserialize<'a> for $name<'a> {
            fn deserialize<D: serde::Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
                struct Members;
                impl<'a> serde::de::Visitor<'a> for Members {
                    type Value = $name<'a>;

                    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                        f.write_str("an object")
                    }

                    fn visit_map<M: serde::de::MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
                        $crate::reply::wire::count_object()?;
                        let mut object = $name::default();
                        while let Some(key) = map.next_key::<$crate::reply::Text<'a>>()? {
                            match &*key {
                                $($key => object.$field = map.next_value()?,)*
                                unknown => {
                                    $crate::reply::wire::note_unknown(stringify!($name), unknown);
                                    map.next_value::<serde::de::IgnoredAny>()?;
                                }
                            }
                        }
                        Ok(object)
                    }
                }
                deserializer.deserialize_map(Members)
            }
        }
    )*};
}

pub struct Parsed<T> {
    pub object: T,
    pub unknown: Vec<UnknownMember>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct UnknownMember {
    pub owner: &'static str,
    pub name: String,
}

/// A string that borrows from the file unless it holds escapes.
#[derive(Default)]
pub struct Text<'a>(Cow<'a, str>);

/// An index into an array. A negative one is out of range, which does not spoil the file.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Position(pub u32);

pub fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<Parsed<T>, serde_json::Error> {
    OBJECTS.set(0);
    let object = serde_json::from_str(text);
    let unknown = UNKNOWN.take();
    Ok(Parsed { object: object?, unknown })
}

thread_local! {
    // `Deserialize` has no way to pass state down.
    static UNKNOWN: RefCell<Vec<UnknownMember>> = const { RefCell::new(Vec::new()) };
    static OBJECTS: Cell<u32> = const { Cell::new(0) };
}

/// `{},` takes three bytes in a file and over a hundred in memory.
const MOST_OBJECTS: u32 = 4_000_000;
const MOST_UNKNOWN_MEMBERS: usize = 64;

pub(super) fn count_object<E: de::Error>() -> Result<(), E> {
    OBJECTS.set(OBJECTS.get() + 1);
    if OBJECTS.get() > MOST_OBJECTS { Err(E::custom("more objects than the limit of 4,000,000")) } else { Ok(()) }
}

pub(super) fn note_unknown(owner: &'static str, name: &str) {
    UNKNOWN.with_borrow_mut(|unknown| {
        if unknown.len() < MOST_UNKNOWN_MEMBERS && !unknown.iter().any(|seen| seen.owner == owner && seen.name == name)
        {
            unknown.push(UnknownMember { owner, name: name.to_owned() });
        }
    });
}

impl Position {
    pub fn get(self) -> usize {
        self.0 as usize
    }
}

impl<'a> From<Cow<'a, str>> for Text<'a> {
    fn from(text: Cow<'a, str>) -> Self {
        Self(text)
    }
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl<'a> Deserialize<'a> for Text<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        struct AnyString;
        impl<'a> Visitor<'a> for AnyString {
            type Value = Text<'a>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string")
            }

            fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Text<'a>, E> {
                Ok(Text(text.into()))
            }

            fn visit_str<E>(self, text: &str) -> Result<Text<'a>, E> {
                Ok(Text(text.to_owned().into()))
            }
        }
        deserializer.deserialize_str(AnyString)
    }
}

impl<'a> Deserialize<'a> for Position {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        struct AnyNumber;
        impl Visitor<'_> for AnyNumber {
            type Value = Position;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an index")
            }

            fn visit_u64<E>(self, index: u64) -> Result<Position, E> {
                Ok(Position(index.try_into().unwrap_or(u32::MAX)))
            }

            fn visit_i64<E>(self, _: i64) -> Result<Position, E> {
                Ok(Position(u32::MAX))
            }

            fn visit_f64<E>(self, _: f64) -> Result<Position, E> {
                Ok(Position(u32::MAX))
            }
        }
        deserializer.deserialize_u64(AnyNumber)
    }
}
