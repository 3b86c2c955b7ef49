//! Holds what the sections of a target's page share: the target, the text to find, and lists of settings.

use cmake_reply_core::filter::Filter;
use cmake_reply_core::model::{Include, Item, Str, Target, TargetId};
use cmake_reply_core::settings::effects::EffectKind;
use cmake_reply_core::text::grouped;
use leptos::prelude::*;

use crate::state::page::Page;
use crate::widgets::{Badge, Dim, RowList, SettingRow, Subheading};

/// What each section needs.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub page: &'a Page,
    pub id: TargetId,
    pub target: &'a Target,
    pub filter: &'a Filter,
}

impl Subject<'_> {
    pub fn matches(self, item: &Item) -> bool {
        self.filter.matches(&[&self.page.build()[item.text]])
    }
}

/// A titled list within a section, or nothing if it is empty.
#[component]
pub fn Sublist<T: Send + Sync + 'static, V: IntoView + 'static>(
    #[prop(into)] heading: String,
    items: Vec<T>,
    row: impl Fn(&T) -> V + Send + Sync + 'static,
) -> impl IntoView {
    let number = items.len();
    (number > 0).then(|| {
        view! {
            <Subheading text=heading>
                <Dim text=grouped(number) />
            </Subheading>
            <RowList items row />
        }
    })
}

/// A `Sublist` of settings, each with its origin.
#[component]
pub fn SettingList(
    #[prop(into)] heading: String,
    target: TargetId,
    kind: EffectKind,
    language: Str,
    items: Vec<Include>,
) -> impl IntoView {
    let above = [None].into_iter().chain(items.iter().map(|include| Some(include.item)));
    let row = move |(include, above): &(Include, Option<Item>)| {
        view! {
            <SettingRow target kind language item=include.item above=*above>
                <SystemBadge include />
            </SettingRow>
        }
    };
    view! { <Sublist heading items=items.iter().copied().zip(above).collect() row /> }
}

/// Only includes can be marked as the system's.
pub fn unmarked(item: Item) -> Include {
    Include { item, is_system: false }
}

#[component]
pub fn SystemBadge<'a>(include: &'a Include) -> AnyView {
    view! { <Badge when=include.is_system text="system" explanation="The compiler does not warn about its headers" /> }
        .into_any()
}
