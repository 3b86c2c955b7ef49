//! A view's state, as it stands in the address after `#`.

use leptos::prelude::*;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use wasm_bindgen::JsValue;

use super::app::app;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Route {
    pub path: Vec<String>,
    params: Vec<(String, String)>,
}

/// A parameter of the current route, which is empty where there is none.
pub fn param(key: &'static str) -> Memo<String> {
    Memo::new(move |_| app().route.read().get(key).to_owned())
}

/// A segment of the current route's path.
pub fn segment(position: usize) -> Memo<Option<String>> {
    Memo::new(move |_| app().route.read().path.get(position).cloned())
}

/// Changes a parameter without a new step in the history, as suits typing.
pub fn replace_param(key: &str, value: &str) {
    let route = app().route.get_untracked().with(key, value);
    if let Ok(history) = window().history() {
        history.replace_state_with_url(&JsValue::NULL, "", Some(&route.href())).ok();
    }
    app().route.set(route);
}

pub fn push_param(key: &str, value: &str) {
    app().route.get_untracked().with(key, value).go();
}

impl Route {
    /// A link to another view of the same page.
    pub fn to(path: &[&str]) -> Self {
        let of_address = || Self::default().with("config", app().route.read_untracked().get("config"));
        use_context::<std::sync::Arc<super::page::Page>>().map_or_else(of_address, |page| page.base.clone()).at(path)
    }

    /// The current route. Reading it subscribes to its changes.
    pub fn current() -> Self {
        app().route.get()
    }

    pub fn from_address() -> Self {
        Self::parse(&window().location().hash().unwrap_or_default())
    }

    pub fn parse(hash: &str) -> Self {
        let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let hash = hash.trim_start_matches('#');
        let (path, query) = hash.split_once('?').unwrap_or((hash, ""));
        let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
        Self {
            path: path.split('/').filter(|segment| !segment.is_empty()).map(decode).collect(),
            params: pairs.map(|(key, value)| (decode(key), decode(value))).collect(),
        }
    }

    pub fn get(&self, key: &str) -> &str {
        self.params.iter().find(|(name, _)| name == key).map_or("", |(_, value)| value)
    }

    pub fn at(self, path: &[&str]) -> Self {
        Self { path: path.iter().map(|&segment| segment.to_owned()).collect(), ..self }
    }

    /// An empty value removes the parameter.
    pub fn with(mut self, key: &str, value: &str) -> Self {
        self.params.retain(|(name, _)| name != key);
        if !value.is_empty() {
            self.params.push((key.to_owned(), value.to_owned()));
        }
        self
    }

    pub fn href(&self) -> String {
        const SEGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');
        let encode = |text| utf8_percent_encode(text, SEGMENT).to_string();
        let mut href = format!("#/{}", self.path.iter().map(|segment| encode(segment)).collect::<Vec<_>>().join("/"));
        for (position, (key, value)) in self.params.iter().enumerate() {
            href += &format!("{}{}={}", if position == 0 { '?' } else { '&' }, encode(key), encode(value));
        }
        href
    }

    pub fn go(self) {
        window().location().set_hash(&self.href()).ok();
        // The address reports its change only in a later task.
        app().route.set(self);
    }
}
