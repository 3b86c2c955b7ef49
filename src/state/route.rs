//! Reads and changes the route: a view's state, as it stands in the address after `#`.

use gloo::events::EventListener;
use leptos::prelude::*;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use wasm_bindgen::JsValue;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Route {
    pub path: Vec<String>,
    params: Vec<(String, String)>,
}

/// Keeps a signal in step with the address.
#[derive(Clone, Copy)]
pub struct Router {
    route: RwSignal<Route>,
}

/// The context that holds the parameters which every link on a page carries.
#[derive(Clone)]
pub struct LinkBase(pub Route);

impl Router {
    /// Starts to follow the address, and puts the router into context.
    pub fn provide() -> Self {
        let route = RwSignal::new(Route::from_address());
        EventListener::new(&window(), "hashchange", move |_| route.set(Route::from_address())).forget();
        provide_context(Self { route });
        Self { route }
    }

    /// The current route, without a subscription to its changes.
    pub fn current(self) -> Route {
        self.route.get_untracked()
    }

    pub fn go(self, route: Route) {
        window().location().set_hash(&route.href()).ok();
        // The address reports its change only in a later task.
        self.route.set(route);
    }

    /// Opens a view in the configuration that the address names.
    pub fn go_to_view(self, view: &str) {
        self.go(self.current().configuration_only().at(&[view]));
    }
}

fn use_router() -> Router {
    expect_context()
}

/// A parameter of the current route, which is empty where there is none.
pub fn param(key: &'static str) -> Memo<String> {
    let router = use_router();
    Memo::new(move |_| router.route.read().get(key).to_owned())
}

/// A segment of the current route's path.
pub fn segment(position: usize) -> Memo<Option<String>> {
    let router = use_router();
    Memo::new(move |_| router.route.read().path.get(position).cloned())
}

/// Changes a parameter without a new step in the history, as suits typing.
pub fn replace_param(key: &str, value: &str) {
    let route = use_router().route.get_untracked().with(key, value);
    if let Ok(history) = window().history() {
        history.replace_state_with_url(&JsValue::NULL, "", Some(&route.href())).ok();
    }
    use_router().route.set(route);
}

/// Changes a parameter, as a step that Back undoes.
pub fn push_param(key: &str, value: &str) {
    use_router().route.get_untracked().with(key, value).go();
}

impl Route {
    /// A link to another view of the same page.
    pub fn to(path: &[&str]) -> Self {
        let base = use_context::<LinkBase>().map(|LinkBase(base)| base);
        base.unwrap_or_else(|| use_router().current().configuration_only()).at(path)
    }

    /// Navigates there. Code that has no reactive owner calls [`Router::go`] instead.
    pub fn go(self) {
        use_router().go(self);
    }

    /// The overview, in this route's configuration.
    pub fn configuration_only(&self) -> Self {
        Self::default().with("config", self.get("config"))
    }

    /// The current route. Reading it subscribes to its changes.
    pub fn current() -> Self {
        use_router().route.get()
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

    /// Changes each parameter's value, and each segment after the view's name.
    pub fn map_values(mut self, change: impl Fn(&str) -> String) -> Self {
        let values = self.path.iter_mut().skip(1).chain(self.params.iter_mut().map(|(_, value)| value));
        values.for_each(|value| *value = change(value));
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
}
