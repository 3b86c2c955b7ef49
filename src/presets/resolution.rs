//! Expands every setting of every preset, and decides whether the preset is enabled.

use super::macros::Expander;
use super::{Availability, Expanded, Host, Kind, Presets, conditions};
use crate::paths;
use crate::typed_json::{Json, Node};

/// The settings in which CMake expands macros, by the start of their path.
const WITH_MACROS: [&str; 19] = [
    "binaryDir",
    "installDir",
    "toolchainFile",
    "graphviz",
    "cacheVariables.",
    "environment.",
    "targets",
    "nativeToolOptions",
    "overwriteConfigurationFile",
    "output.outputLogFile",
    "output.outputJUnitFile",
    "filter.",
    "execution.resourceSpecFile",
    "variables.",
    "configFile",
    "packageName",
    "packageVersion",
    "packageDirectory",
    "vendorName",
];

pub fn expand_all(presets: &mut Presets, host: &Host) {
    for position in 0..presets.presets.len() {
        let mut expander = Expander::for_preset(presets, position, host);
        let (mut all_values, mut faults, mut is_enabled) = (Vec::new(), Vec::new(), Some(true));
        for (path, setting) in &presets.presets[position].settings {
            expander.written_in = &presets.files[presets.presets[setting.from].file];
            let mut fault = |message| faults.push((setting.from, setting.written.at, message));
            if path == "condition" {
                is_enabled = conditions::evaluate(&setting.written, &mut expander).map_err(&mut fault).ok().flatten();
            }
            let has_macros = WITH_MACROS.iter().any(|start| path.starts_with(start));
            let values = texts(path, &setting.written).into_iter().map(|text| match has_macros {
                true => expander.expand(&text).map_err(&mut fault).unwrap_or(Expanded { text, is_partial: true }),
                false => Expanded { text, is_partial: false },
            });
            let is_directory = path == "binaryDir" || path == "installDir";
            all_values.push(values.map(|value| if is_directory { absolute(value, host) } else { value }).collect());
        }
        let availability = match is_enabled {
            _ if expander.met_vendor_macro => Availability::VendorOnly,
            Some(true) => Availability::Enabled,
            Some(false) => Availability::Disabled,
            None => Availability::Unknown,
        };
        let preset = &mut presets.presets[position];
        preset.availability = availability;
        preset.settings.values_mut().zip(all_values).for_each(|(setting, values)| setting.values = values);
        faults.into_iter().for_each(|(from, at, message)| presets.error(from, at, message));
    }
    // A preset is only as usable as the presets that it runs with.
    for kind in Kind::ALL {
        for position in
            (0..presets.presets.len()).filter(|&position| presets.presets[position].kind == kind).collect::<Vec<_>>()
        {
            let needed =
                presets.configure_preset(position).into_iter().chain(presets.steps(position)).chain([position]);
            let availability = |other: usize| match &presets.presets[other] {
                hidden if hidden.is_hidden && !presets.presets[position].is_hidden => Availability::Disabled,
                preset => preset.availability,
            };
            presets.presets[position].availability = needed.map(availability).max().unwrap_or(Availability::Enabled);
        }
    }
}

fn texts(path: &str, node: &Node) -> Vec<String> {
    let is_cache_variable = path.starts_with("cacheVariables.");
    match &node.value {
        Json::Null => Vec::new(),
        Json::Text(text) => vec![text.clone()],
        Json::Bool(value) if is_cache_variable => vec![value.to_string().to_uppercase()],
        Json::Object(_) if is_cache_variable => node.get("value").map(|value| texts(path, value)).unwrap_or_default(),
        Json::List(items) => {
            items.iter().map(|item| item.text().map_or_else(|| item.to_string(), str::to_owned)).collect()
        }
        _ => vec![node.to_string()],
    }
}

/// A relative directory is in the source directory.
fn absolute(directory: Expanded, host: &Host) -> Expanded {
    match &host.source_directory {
        _ if directory.is_partial && directory.text.starts_with('$') => directory,
        None if !paths::is_absolute(&directory.text) => {
            Expanded { text: format!("${{sourceDir}}/{}", directory.text), is_partial: true }
        }
        source => {
            Expanded { text: paths::resolve(source.as_deref().unwrap_or_default(), &directory.text), ..directory }
        }
    }
}
