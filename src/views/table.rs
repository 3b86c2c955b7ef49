//! Lists every view. A new view is a module and a row of [`VIEWS`].

use cmake_reply_core::kinds::{self, InputKind};
use cmake_reply_core::model::ObjectKind;
use leptos::prelude::*;

use super::{
    backtraces, cache, checks, compare, declared, files, graph, headers, impact, install, log, origins, overview,
    packages, presets, problems, queries, search, setting, source, targets, times, toolchains, trace, variables, why,
};

pub struct ViewEntry {
    /// The first segment of the route's path.
    pub route: &'static str,
    pub label: &'static str,
    /// `None` for a view that only links lead to.
    pub listing: Option<Listing>,
    pub needs: Needs,
    pub render: fn() -> AnyView,
}

/// How the navigation shows a view.
pub struct Listing {
    pub group: Group,
    /// An SVG path of strokes in a 16 by 16 box.
    pub icon: &'static str,
}

/// The blocks of the navigation.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Browse,
    Explain,
    Configure,
    Inputs,
}

impl Group {
    pub const ALL: [Self; 4] = [Self::Browse, Self::Explain, Self::Configure, Self::Inputs];
}

/// What must be open for a view to be shown. Without it, the page says why and what to do.
#[derive(Clone, Copy)]
pub enum Needs {
    /// The view explains for itself what is missing.
    Nothing,
    Reply,
    /// The codemodel's list of targets, which is there before the rest is read.
    TargetList,
    Object(ObjectKind),
    /// An object of the reply, or in its place a kind of input from beside the reply.
    ObjectOrEvidence(ObjectKind, &'static InputKind),
}

/// Within a group, the navigation keeps this order.
pub static VIEWS: &[ViewEntry] = &[
    ViewEntry {
        route: "",
        label: "Overview",
        listing: Some(Listing { group: Group::Browse, icon: "M2 7.5 8 2l6 5.5M3.5 6.5V14h9V6.5" }),
        needs: Needs::Nothing,
        render: || overview::OverviewView().into_any(),
    },
    ViewEntry {
        route: "search",
        label: "Search",
        listing: Some(Listing {
            group: Group::Browse,
            icon: "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.5 10.5 14 14",
        }),
        needs: Needs::Reply,
        render: || search::SearchView().into_any(),
    },
    ViewEntry {
        route: "targets",
        label: "Targets",
        listing: Some(Listing {
            group: Group::Browse,
            icon: "M8 1.5l5.5 3v7l-5.5 3-5.5-3v-7zM2.5 4.5 8 7.5l5.5-3M8 7.5v7",
        }),
        needs: Needs::TargetList,
        render: || targets::TargetsView().into_any(),
    },
    ViewEntry {
        route: "install",
        label: "Install",
        listing: Some(Listing { group: Group::Browse, icon: "M8 2v8M4.5 7 8 10.5 11.5 7M2.5 11v3h11v-3" }),
        needs: Needs::Object(ObjectKind::Codemodel),
        render: || install::InstallView().into_any(),
    },
    ViewEntry {
        route: "backtraces",
        label: "Backtraces",
        listing: Some(Listing { group: Group::Browse, icon: "M2 3h8M5 6.5h9M8 10h6M5 13.5h5" }),
        needs: Needs::ObjectOrEvidence(ObjectKind::Codemodel, &kinds::SOURCES),
        render: || backtraces::BacktracesView().into_any(),
    },
    ViewEntry {
        route: "graph",
        label: "Graph",
        listing: Some(Listing {
            group: Group::Explain,
            icon: "M1.5 6h4v4h-4zM10.5 1.5h4v4h-4zM10.5 10.5h4v4h-4zM5.5 8l5-4.5M5.5 8l5 4.5",
        }),
        needs: Needs::Object(ObjectKind::Codemodel),
        render: || graph::GraphView().into_any(),
    },
    ViewEntry {
        route: "why",
        label: "Why",
        listing: Some(Listing {
            group: Group::Explain,
            icon: "M5 5.5a3 3 0 1 1 4.5 2.6C8.5 8.7 8 9.2 8 10.5M8 13.5v.1",
        }),
        needs: Needs::Object(ObjectKind::Codemodel),
        render: || why::WhyView().into_any(),
    },
    ViewEntry {
        route: "impact",
        label: "Impact",
        listing: Some(Listing {
            group: Group::Explain,
            icon: "M8 7.9v.2M5 5a4.2 4.2 0 0 0 0 6M11 5a4.2 4.2 0 0 1 0 6M3 3a7 7 0 0 0 0 10M13 3a7 7 0 0 1 0 10",
        }),
        needs: Needs::Object(ObjectKind::Codemodel),
        render: || impact::ImpactView().into_any(),
    },
    ViewEntry {
        route: "origins",
        label: "Origins",
        listing: Some(Listing { group: Group::Explain, icon: "M3.5 14.5v-12M3.5 3h9l-2 3 2 3h-9" }),
        needs: Needs::Object(ObjectKind::Codemodel),
        render: || origins::OriginsView().into_any(),
    },
    ViewEntry {
        route: "times",
        label: "Times",
        listing: Some(Listing { group: Group::Explain, icon: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M8 4.5V8l2.5 1.5" }),
        needs: Needs::Nothing,
        render: || times::TimesView().into_any(),
    },
    ViewEntry {
        route: "headers",
        label: "Headers",
        listing: Some(Listing { group: Group::Explain, icon: "M6.5 2.5l-2 11M11.5 2.5l-2 11M3 6h11M2 10h11" }),
        needs: Needs::Nothing,
        render: || headers::HeadersView().into_any(),
    },
    ViewEntry {
        route: "checks",
        label: "Checks",
        listing: Some(Listing {
            group: Group::Explain,
            icon: "M8 1.5l5.5 2v4c0 3.5-2.5 6-5.5 7-3-1-5.5-3.5-5.5-7v-4zM5.5 8l2 2 3-4",
        }),
        needs: Needs::Object(ObjectKind::Codemodel),
        render: || checks::ChecksView().into_any(),
    },
    ViewEntry {
        route: "compare",
        label: "Compare",
        listing: Some(Listing { group: Group::Explain, icon: "M2 5h11M10 2l3 3-3 3M14 11H3M6 8l-3 3 3 3" }),
        needs: Needs::Reply,
        render: || compare::CompareView().into_any(),
    },
    ViewEntry {
        route: "cache",
        label: "Cache",
        listing: Some(Listing { group: Group::Configure, icon: "M2 4.5h12M2 11.5h12M5.5 2.5v4M10.5 9.5v4" }),
        needs: Needs::Object(ObjectKind::Cache),
        render: || cache::CacheView().into_any(),
    },
    ViewEntry {
        route: "variables",
        label: "Variables",
        listing: Some(Listing {
            group: Group::Configure,
            icon: "M4.5 2.5c-3 3-3 8 0 11M11.5 2.5c3 3 3 8 0 11M6 5.5l4 5M10 5.5l-4 5",
        }),
        needs: Needs::Nothing,
        render: || variables::VariablesView().into_any(),
    },
    ViewEntry {
        route: "packages",
        label: "Packages",
        listing: Some(Listing { group: Group::Configure, icon: "M2 5.5h12v8H2zM2 5.5l1.5-3h9l1.5 3M6.5 8.5h3" }),
        needs: Needs::Nothing,
        render: || packages::PackagesView().into_any(),
    },
    ViewEntry {
        route: "trace",
        label: "Trace",
        listing: Some(Listing {
            group: Group::Configure,
            icon: "M1.5 3h13M1.5 6.5h7M10.5 6.5h4M3 10h4M11.5 10h2M4 13.5h2",
        }),
        needs: Needs::Nothing,
        render: || trace::TraceView().into_any(),
    },
    ViewEntry {
        route: "files",
        label: "CMake files",
        listing: Some(Listing { group: Group::Configure, icon: "M3.5 1.5h6l3 3v10h-9zM9.5 1.5v3h3" }),
        needs: Needs::Object(ObjectKind::CMakeFiles),
        render: || files::FilesView().into_any(),
    },
    ViewEntry {
        route: "toolchains",
        label: "Toolchains",
        listing: Some(Listing { group: Group::Configure, icon: "M2 3h12v10H2zM4.5 6l2 2-2 2M8.5 10h3" }),
        needs: Needs::Object(ObjectKind::Toolchains),
        render: || toolchains::ToolchainsView().into_any(),
    },
    ViewEntry {
        route: "log",
        label: "Configure log",
        listing: Some(Listing { group: Group::Configure, icon: "M3 2h10v12H3zM5.5 5h5M5.5 8h5M5.5 11h3" }),
        needs: Needs::Nothing,
        render: || log::LogView().into_any(),
    },
    ViewEntry {
        route: "presets",
        label: "Presets",
        listing: Some(Listing { group: Group::Inputs, icon: "M4 1.5h8v13l-4-3-4 3z" }),
        needs: Needs::Nothing,
        render: || presets::PresetsView().into_any(),
    },
    ViewEntry {
        route: "declared",
        label: "Declared",
        listing: Some(Listing { group: Group::Inputs, icon: "M5.5 2h-1v5L3 8l1.5 1v5h1M10.5 2h1v5L13 8l-1.5 1v5h-1" }),
        needs: Needs::Nothing,
        render: || declared::DeclaredView().into_any(),
    },
    ViewEntry {
        route: "queries",
        label: "Queries",
        listing: Some(Listing { group: Group::Inputs, icon: "M2 3h12v8H7l-3 3v-3H2z" }),
        needs: Needs::Nothing,
        render: || queries::QueriesView().into_any(),
    },
    ViewEntry {
        route: "problems",
        label: "Problems",
        listing: Some(Listing { group: Group::Inputs, icon: "M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1" }),
        needs: Needs::Nothing,
        render: || problems::ProblemsView().into_any(),
    },
    ViewEntry {
        route: "defines",
        label: "Defines",
        listing: None,
        needs: Needs::Object(ObjectKind::Codemodel),
        render: || setting::SettingView().into_any(),
    },
    ViewEntry {
        route: "includes",
        label: "Includes",
        listing: None,
        needs: Needs::Object(ObjectKind::Codemodel),
        render: || setting::SettingView().into_any(),
    },
    ViewEntry {
        route: "flags",
        label: "Flags",
        listing: None,
        needs: Needs::Object(ObjectKind::Codemodel),
        render: || setting::SettingView().into_any(),
    },
    ViewEntry {
        route: "libraries",
        label: "Libraries",
        listing: None,
        needs: Needs::Object(ObjectKind::Codemodel),
        render: || setting::SettingView().into_any(),
    },
    ViewEntry {
        route: "sources",
        label: "Sources",
        listing: None,
        needs: Needs::Object(ObjectKind::Codemodel),
        render: || source::SourceView().into_any(),
    },
];
