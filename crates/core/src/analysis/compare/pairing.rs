//! Chooses what a configuration is compared with, and what to call the two sides.

use crate::analysis::Scope;
use crate::model::Build;

/// The position in `other` of the natural partner of `own`: its namesake in another reply, or else another
/// configuration of the same one.
pub fn default_partner(own: Scope, other: &Build) -> Option<usize> {
    if std::ptr::eq(own.build, other) {
        other.configurations.iter().position(|config| !std::ptr::eq(config, own.config))
    } else {
        other.configuration_named(&own.build[own.config.name]).or(Some(0))
    }
}

/// `names` are those of the sides' inputs. Two runs that have one name are told apart by their times.
pub fn labels(scopes: [Scope; 2], names: [&str; 2]) -> [String; 2] {
    let needs_times = names[0] == names[1] && scopes[0].build.index.name != scopes[1].build.index.name;
    [0, 1].map(|side| {
        let Scope { build, config, .. } = scopes[side];
        let time = build.index.time().filter(|_| needs_times).map(|time| format!(" of {time}"));
        format!("{}{} {}", names[side], time.unwrap_or_default(), &build[config.name]).trim_end().to_owned()
    })
}
