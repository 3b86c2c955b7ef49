//! How wire types are declared and parsed: strings are borrowed, and unknown members are noted.

use std::borrow::Cow;
use std::ops::Deref;

use serde::de::IgnoredAny;
use serde_json::{Map, Value};

use super::scanner::{Scanned, Scanner};

/// Declares JSON objects as `"member" field: Type`.
macro_rules! wire_objects {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $key:literal $field:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Default)]
        pub struct $name<'a> {
            $($(#[$field_doc])* pub $field: $type,)*
            borrowed: std::marker::PhantomData<&'a str>,
        }

        impl<'a> $crate::reply::Wire<'a> for $name<'a> {
            fn fill(&mut self, parser: &mut $crate::reply::wire::Parser<'a>) -> $crate::reply::scanner::Scanned<()> {
                let mut has_more = parser.enter_object()?;
                while has_more {
                    match &*parser.scanner.key()? {
                        $(key if $crate::reply::wire::is_key(key, $key) => self.$field.fill(parser)?,)*
                        unknown => parser.skip_unknown(stringify!($name), unknown)?,
                    }
                    has_more = parser.scanner.proceed(b'}')?;
                }
                Ok(())
            }
        }
    )*};
}

pub trait Wire<'a>: Default {
    fn fill(&mut self, parser: &mut Parser<'a>) -> Scanned<()>;
}

pub struct Parsed<T> {
    pub object: T,
    pub unknown: Vec<UnknownMember>,
}

pub enum Failure {
    Syntax(serde_json::Error),
    Form { expected: &'static str, line: usize },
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

pub struct Parser<'a> {
    pub(super) scanner: Scanner<'a>,
    unknown: Vec<UnknownMember>,
    objects: u32,
}

pub fn parse<'a, T: Wire<'a>>(text: &'a str) -> Result<Parsed<T>, Failure> {
    let mut parser = Parser { scanner: Scanner::new(text), unknown: Vec::new(), objects: 0 };
    let mut object = T::default();
    if object.fill(&mut parser).and_then(|()| parser.scanner.end()).is_ok() {
        return Ok(Parsed { object, unknown: parser.unknown });
    }
    let (expected, line) = parser.scanner.failure();
    Err(serde_json::from_str::<IgnoredAny>(text).map_or_else(Failure::Syntax, |_| Failure::Form { expected, line }))
}

/// `{},` takes three bytes in a file and over a hundred in memory.
const MOST_OBJECTS: u32 = 4_000_000;
const MOST_UNKNOWN_MEMBERS: usize = 64;

impl Parser<'_> {
    pub(super) fn enter_object(&mut self) -> Scanned<bool> {
        self.objects += 1;
        if self.objects > MOST_OBJECTS {
            return self.scanner.fail("no more objects than the limit of 4,000,000");
        }
        self.scanner.enter(b'{', b'}')
    }

    pub(super) fn skip_unknown(&mut self, owner: &'static str, name: &str) -> Scanned<()> {
        let is_noted = |seen: &UnknownMember| seen.owner == owner && seen.name == name;
        if self.unknown.len() < MOST_UNKNOWN_MEMBERS && !self.unknown.iter().any(is_noted) {
            self.unknown.push(UnknownMember { owner, name: name.to_owned() });
        }
        self.scanner.any("a value").map(|IgnoredAny| ())
    }
}

/// As `==`, which in wasm is a call that compares byte by byte. Nearly all keys take two words.
#[inline(always)]
pub(super) fn is_key(found: &str, key: &'static str) -> bool {
    found.len() == key.len() && crate::text::is_same(found.as_bytes(), key.as_bytes())
}

impl Position {
    pub fn get(self) -> usize {
        self.0 as usize
    }
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        &self.0
    }
}

impl<'a> Wire<'a> for Text<'a> {
    #[inline(never)]
    fn fill(&mut self, parser: &mut Parser<'a>) -> Scanned<()> {
        self.0 = parser.scanner.string()?;
        Ok(())
    }
}

impl Wire<'_> for Position {
    fn fill(&mut self, Parser { scanner, .. }: &mut Parser) -> Scanned<()> {
        self.0 = match scanner.small_number() {
            Some(index) => index,
            None => scanner.any::<f64>("an index").map(|_| u32::MAX)?,
        };
        Ok(())
    }
}

macro_rules! wire_numbers {
    ($($type:ty),*) => {$(
        impl Wire<'_> for $type {
            fn fill(&mut self, Parser { scanner, .. }: &mut Parser) -> Scanned<()> {
                *self = match scanner.small_number() {
                    Some(number) => number.into(),
                    None => scanner.any("a whole number")?,
                };
                Ok(())
            }
        }
    )*};
}

wire_numbers!(u32, u64, i64);

impl Wire<'_> for bool {
    fn fill(&mut self, Parser { scanner, .. }: &mut Parser) -> Scanned<()> {
        *self = scanner.take_word("true");
        if *self || scanner.take_word("false") { Ok(()) } else { scanner.fail("true or false") }
    }
}

impl Wire<'_> for Map<String, Value> {
    fn fill(&mut self, parser: &mut Parser) -> Scanned<()> {
        parser.scanner.any("an object").map(|members| *self = members)
    }
}

impl<'a, T: Wire<'a>> Wire<'a> for Option<T> {
    fn fill(&mut self, parser: &mut Parser<'a>) -> Scanned<()> {
        *self = None;
        if parser.scanner.take_word("null") { Ok(()) } else { self.insert(T::default()).fill(parser) }
    }
}

impl<'a, T: Wire<'a>> Wire<'a> for Vec<T> {
    fn fill(&mut self, parser: &mut Parser<'a>) -> Scanned<()> {
        self.clear();
        let mut has_more = parser.scanner.enter(b'[', b']')?;
        while has_more {
            let mut item = T::default();
            item.fill(parser)?;
            self.push(item);
            has_more = parser.scanner.proceed(b']')?;
        }
        Ok(())
    }
}
