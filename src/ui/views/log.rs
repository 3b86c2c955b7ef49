//! Where the configure log is.

use leptos::prelude::*;

use crate::ui::page::page;
use crate::ui::widgets::*;

pub fn view() -> AnyView {
    let page = page();
    let build = page.build();
    let about = build.configure_log.as_ref().map(|log| {
        facts(vec![
            ("Path", Some(path(&build[log.path]))),
            ("Event kinds", Some(value(&build.texts(&log.event_kinds).join(" ")))),
        ])
    });
    sheet((title("Configure log"), hint("The log lies outside the reply folder."), about))
}
