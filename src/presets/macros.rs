//! Expands `${name}`, `$env{name}` and `$penv{name}`.

use rustc_hash::FxHashMap;

use super::{Host, NEWEST_VERSION, PresetFile, Presets};
use crate::paths;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expanded {
    pub text: String,
    /// A macro is left in it as written, because the host is not known well enough.
    pub is_partial: bool,
}

pub struct Expander<'a> {
    host: &'a Host,
    /// The file of the preset in use, or the file whose includes are expanded.
    file: &'a PresetFile,
    /// The file that holds the text, which from version 12 decides `${fileDir}`.
    pub written_in: &'a PresetFile,
    preset: Option<(&'a Presets, usize)>,
    /// `None` while a variable is being expanded.
    variables: FxHashMap<&'a str, Option<Expanded>>,
    depth: usize,
    pub met_vendor_macro: bool,
}

/// Variables that each use the one before twice would otherwise fill the memory.
const LONGEST_VALUE: usize = 64 << 10;
const DEEPEST_VARIABLE: usize = 100;

impl<'a> Expander<'a> {
    pub fn for_includes(file: &'a PresetFile, host: &'a Host) -> Self {
        Self {
            host,
            file,
            written_in: file,
            preset: None,
            variables: FxHashMap::default(),
            depth: 0,
            met_vendor_macro: false,
        }
    }

    pub fn for_preset(presets: &'a Presets, preset: usize, host: &'a Host) -> Self {
        Self {
            preset: Some((presets, preset)),
            ..Self::for_includes(&presets.files[presets.presets[preset].file], host)
        }
    }

    pub fn expand(&mut self, text: &str) -> Result<Expanded, String> {
        let (mut expanded, mut rest) = (Expanded::default(), text);
        while let Some((before, after)) =
            rest.split_once('$').filter(|_| self.preset.is_some() || self.file.version >= 7)
        {
            expanded.text += before;
            let Some(namespace) = ["", "env", "penv", "vendor"]
                .into_iter()
                .find(|name| after.strip_prefix(name).is_some_and(|rest| rest.starts_with('{')))
            else {
                // CMake takes the first character that cannot continue a namespace literally, even a dollar.
                let shared = |name: &str| name.bytes().zip(after.bytes()).take_while(|(a, b)| a == b).count();
                let start = ["env", "penv", "vendor"].into_iter().map(shared).max().unwrap_or(0);
                let literal = start + usize::from(after[start..].starts_with('$'));
                expanded.text = expanded.text + "$" + &after[..literal];
                rest = &after[literal..];
                continue;
            };
            let (name, after) = after[namespace.len() + 1..]
                .split_once('}')
                .ok_or_else(|| format!("The macro in \"{text}\" has no closing brace."))?;
            let value = self
                .value_of(namespace, name)?
                .unwrap_or_else(|| Expanded { text: format!("${namespace}{{{name}}}"), is_partial: true });
            expanded.text += &value.text;
            expanded.is_partial |= value.is_partial;
            if expanded.text.len() > LONGEST_VALUE {
                return Err("The value expands past the limit of 64 KiB.".to_owned());
            }
            rest = after;
        }
        expanded.text += rest;
        Ok(expanded)
    }

    /// `None` where the value is not known.
    fn value_of(&mut self, namespace: &str, name: &str) -> Result<Option<Expanded>, String> {
        let written = format!("${namespace}{{{name}}}");
        let needed = match (namespace, name) {
            ("env" | "penv", "") => return Err(format!("{written} names no variable.")),
            ("penv", _) => 1,
            ("env", _) | ("", "presetName" | "generator" | "configurePresetName") if self.preset.is_none() => {
                return Err(format!("{written} cannot be used in an include."));
            }
            _ if self.preset.is_none() => 9,
            ("", "hostSystemName") => 3,
            ("", "fileDir") => 4,
            ("", "pathListSep") => 5,
            ("", "configurePresetName") => NEWEST_VERSION,
            _ => 1,
        };
        if self.file.version < needed {
            return Err(format!(
                "{written} needs version {needed} of the format here, and {} is version {}.",
                self.file.path, self.file.version
            ));
        }
        let source = self.host.source_directory.as_deref().map(paths::normalise);
        let configure =
            self.preset.and_then(|(presets, preset)| Some(&presets.presets[presets.configure_preset(preset)?]));
        let text = match (namespace, name) {
            ("vendor", _) => {
                self.met_vendor_macro = true;
                None
            }
            ("env", _) => return self.variable(name),
            ("penv", _) => self.host_variable(name),
            (_, "sourceDir") => source,
            (_, "sourceParentDir") => source.map(|source| paths::resolve(&source, "..")),
            (_, "sourceDirName") => source.map(|source| paths::file_name(&source).to_owned()),
            (_, "fileDir") => {
                let file = if self.written_in.version >= 12 { self.written_in } else { self.file };
                source.map(|source| paths::resolve(&source, paths::split_name(&file.path).0))
            }
            (_, "presetName") => self.preset.map(|(presets, preset)| presets.presets[preset].name.clone()),
            (_, "configurePresetName") => configure.map(|preset| preset.name.clone()),
            (_, "generator") => configure.map(|preset| {
                preset
                    .settings
                    .get("generator")
                    .and_then(|setting| setting.written.text())
                    .unwrap_or_default()
                    .to_owned()
            }),
            (_, "hostSystemName") => self.host.system.clone(),
            (_, "pathListSep") => {
                self.host.system.as_deref().map(|system| if system == "Windows" { ";" } else { ":" }.to_owned())
            }
            (_, "dollar") => Some("$".to_owned()),
            _ => {
                return Err(format!(
                    "{written} is no macro. Their names are case-sensitive, and an environment variable is $env{{{name}}}."
                ));
            }
        };
        Ok(text.map(|text| Expanded { text, is_partial: false }))
    }

    fn host_variable(&self, name: &str) -> Option<String> {
        let listed = self.host.environment.iter().find(|(key, _)| key == name).map(|(_, value)| value.clone());
        listed.or_else(|| self.host.has_whole_environment.then(String::new))
    }

    fn variable(&mut self, name: &str) -> Result<Option<Expanded>, String> {
        let own = self.preset.and_then(|(presets, preset)| {
            let (path, setting) = presets.presets[preset].settings.get_key_value(&format!("environment.{name}"))?;
            Some((path.as_str(), setting.written.text()?, &presets.files[presets.presets[setting.from].file]))
        });
        let Some((path, written, file)) = own else {
            return Ok(self.host_variable(name).map(|text| Expanded { text, is_partial: false }));
        };
        match self.variables.get(path) {
            Some(None) => {
                return Err(format!(
                    "The environment is cyclic: {name} depends on itself. $penv{{{name}}} is the host's value."
                ));
            }
            Some(known) => return Ok(known.clone()),
            None if self.depth >= DEEPEST_VARIABLE => {
                return Err(format!("Variables depend on each other deeper than the limit of {DEEPEST_VARIABLE}."));
            }
            None => {}
        }
        self.variables.insert(path, None);
        let outer = std::mem::replace(&mut self.written_in, file);
        self.depth += 1;
        let expanded = self.expand(written);
        (self.depth, self.written_in) = (self.depth - 1, outer);
        // After an error the variable counts as unknown, so that the error is reported once.
        let unknown = || Expanded { text: format!("$env{{{name}}}"), is_partial: true };
        self.variables.insert(path, Some(expanded.clone().unwrap_or_else(|_| unknown())));
        expanded.map(Some)
    }
}
