//! The codemodel's directory object (2.3), which holds the install rules.

use std::borrow::Cow;
use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};

use super::codemodel::{BacktraceGraph, Paths};
use super::index::Version;
use super::{Position, Text};

wire_objects! {
    Directory {
        /// 2.9.
        "codemodelVersion" codemodel_version: Option<Version<'a>>,
        "paths" paths: Paths<'a>,
        "installers" installers: Vec<Installer<'a>>,
        "backtraceGraph" backtrace_graph: BacktraceGraph<'a>,
    }

    Installer {
        "type" kind: Text<'a>,
        "component" component: Text<'a>,
        "destination" destination: Option<Text<'a>>,
        "paths" paths: Vec<InstallPath<'a>>,
        "isExcludeFromAll" is_exclude_from_all: bool,
        "isForAllComponents" is_for_all_components: bool,
        "isOptional" is_optional: bool,
        "targetId" target_id: Option<Text<'a>>,
        "targetIndex" target_index: Option<Position>,
        "targetIsImportLibrary" is_import_library: bool,
        "targetInstallNamelink" namelink: Option<Text<'a>>,
        "exportName" export_name: Option<Text<'a>>,
        "exportTargets" export_targets: Vec<TargetReference<'a>>,
        "runtimeDependencySetName" dependency_set_name: Option<Text<'a>>,
        "runtimeDependencySetType" dependency_set_type: Option<Text<'a>>,
        /// 2.4, as are the other file set members.
        "fileSetName" file_set_name: Option<Text<'a>>,
        "fileSetType" file_set_type: Option<Text<'a>>,
        "fileSetDirectories" file_set_directories: Vec<Text<'a>>,
        "fileSetTarget" file_set_target: Option<TargetReference<'a>>,
        /// 2.5.
        "cxxModuleBmiTarget" module_target: Option<TargetReference<'a>>,
        "scriptFile" script_file: Option<Text<'a>>,
        "backtrace" backtrace: Option<Position>,
    }

    TargetReference {
        "id" id: Text<'a>,
        /// Means nothing for an abstract target.
        "index" index: Option<Position>,
    }

    Renamed {
        "from" from: Text<'a>,
        "to" to: Text<'a>,
    }
}

pub enum InstallPath<'a> {
    Plain(Text<'a>),
    Renamed(Renamed<'a>),
}

impl<'a> Deserialize<'a> for InstallPath<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;
        impl<'a> Visitor<'a> for Either {
            type Value = InstallPath<'a>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a path, or an object with from and to")
            }

            fn visit_str<E>(self, path: &str) -> Result<Self::Value, E> {
                Ok(InstallPath::Plain(Cow::from(path.to_owned()).into()))
            }

            fn visit_map<M: MapAccess<'a>>(self, map: M) -> Result<Self::Value, M::Error> {
                Renamed::deserialize(MapAccessDeserializer::new(map)).map(InstallPath::Renamed)
            }
        }
        deserializer.deserialize_any(Either)
    }
}
