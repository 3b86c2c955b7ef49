use cmake_reply_core::names::{self, Naming};

use crate::support::*;

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_name_leads_to_a_target_only_if_one_fits() {
    let build = configured(
        "add_library(kit_io STATIC a.c)\nadd_library(io STATIC a.c)\nadd_library(Twin a.c)\nadd_library(twin_ a.c)\nadd_library(TWIN a.c)
        add_library(net_static STATIC a.c)\nadd_library(net_shared SHARED a.c)
        set_target_properties(net_static net_shared PROPERTIES OUTPUT_NAME net VERSION 3.1)
        add_executable(final main.c)\nset_target_properties(final PROPERTIES OUTPUT_NAME kernel SUFFIX .elf)
        add_library(parts OBJECT a.c)",
    );
    let scope = scope(&build);
    let resolve = |asked| match names::resolve(scope, asked, "") {
        Ok(named) => Ok((scope.name(named.target), named.by)),
        Err(fitting) => Err(fitting.len()),
    };
    for (asked, expected) in [
        ("Twin", Ok(("Twin", Naming::OwnName))),
        ("twin", Err(2)),
        ("FINAL", Ok(("final", Naming::LetterCase))),
        ("kernel.elf", Ok(("final", Naming::Artifact))),
        ("kernel", Ok(("final", Naming::Artifact))),
        ("libnet.so.3.1", Ok(("net_shared", Naming::Artifact))),
        ("./libnet.a", Ok(("net_static", Naming::Artifact))),
        ("libnet", Err(2)),
        ("kit::io", Ok(("kit_io", Naming::GuessedAlias))),
        ("Other::io", Ok(("io", Naming::GuessedAlias))),
        ("a.c.o", Err(0)),
        ("net.so", Err(0)),
        ("", Err(0)),
        ("é::", Err(0)),
    ] {
        assert_eq!(resolve(asked), expected, "{asked}");
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs CORPUS_DIR")]
fn the_aliases_of_public_projects_are_guessed() {
    for (archive, alias, name) in [
        ("abseil", "absl::strings", "strings"),
        ("vtk", "VTK::CommonCore", "vtkCommonCore"),
        ("fmt", "fmt::fmt", "fmt"),
    ] {
        let build = corpus_reply(&corpus(), &format!("projects/{archive}.zip"));
        let named = names::resolve(scope(&build), alias, "").unwrap();
        assert_eq!((scope(&build).name(named.target), named.by), (name, Naming::GuessedAlias));
    }
}
