//! A target's link or archive step, and where it is installed.

use cmake_reply_core::install;
use cmake_reply_core::model::{Item, Step, StepFragment};
use cmake_reply_core::settings::effects::EffectKind;
use leptos::prelude::*;

use super::{Subject, setting_list, unmarked};
use crate::state::route::Route;
use crate::widgets::*;

pub fn sections(subject: Subject) -> Vec<AnyView> {
    let steps = [("Link step", &subject.target.link), ("Archive step", &subject.target.archive)];
    let steps = steps.into_iter().filter_map(|(heading, step)| step_section(subject, heading, step.as_ref()?));
    steps.chain(install_section(subject)).collect()
}

fn step_section(subject: Subject, heading: &str, step: &Step) -> Option<AnyView> {
    let build = subject.page.build();
    let shown = |fragment: &&StepFragment| !build[fragment.item.text].is_empty() && subject.matches(&fragment.item);
    let fragments: Vec<&StepFragment> = step.fragments.iter().filter(shown).collect();
    if fragments.is_empty() && !subject.filter.is_empty() {
        return None;
    }
    // Roles are not gathered further than this, because the order matters to the linker.
    let runs = fragments.chunk_by(|a, b| a.role == b.role).map(|run| {
        let role = match &build[run[0].role] {
            "flags" => "Flags",
            "libraries" => "Libraries",
            "libraryPath" => "Library paths",
            "frameworkPath" => "Framework paths",
            other => other,
        };
        let items = run.iter().map(|fragment| unmarked(fragment.item)).collect();
        setting_list(
            role,
            subject.id,
            EffectKind::of_step_fragment(build, run[0]),
            step.language.unwrap_or_default(),
            items,
        )
    });
    let about = facts(vec![
        ("Language", step.language.map(|language| value(&build[language]))),
        ("Link-time optimisation", step.lto.then(|| "on".into_any())),
        ("Sysroot", step.sysroot.map(|sysroot| path(&build[sysroot]))),
    ]);
    let none = fragments.is_empty().then(|| hint("The reply lists no flags or libraries for this step."));
    Some(section(heading, None, (about, runs.collect_view(), none)))
}

fn install_section(subject: Subject) -> Option<AnyView> {
    let Subject { page, target, id, .. } = subject;
    let destinations: Vec<Item> =
        target.install_destinations.iter().copied().filter(|item| subject.matches(item)).collect();
    let is_in_rule =
        || page.scope().config.installers.iter().any(|rule| rule.targets.iter().any(|peer| peer.target() == Some(id)));
    let has_rules = subject.filter.is_empty() && is_in_rule();
    if destinations.is_empty() && !has_rules {
        return None;
    }
    let list = rows(destinations, move |item| {
        let page = crate::state::page::page();
        let folder = install::apply_prefix(page.scope(), &page.build()[item.text], page.install_prefix());
        line((path(&folder), spacer(), trace(item.trace)))
    });
    let files = has_rules.then(|| {
        paragraph(link(Route::to(&["install"]).with("target", page.scope().name(id)), "See what is installed"))
    });
    Some(section("Install destinations", None, (list, files)))
}
