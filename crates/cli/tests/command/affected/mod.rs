mod cases;
mod ctest;
mod generated;
mod oracle;

use std::collections::BTreeSet;
use std::time::{Duration, SystemTime};

use crate::support::*;

const COMMANDS: &str = r#"add_library(low STATIC low/low.c)
target_include_directories(low PUBLIC low)
add_library(high STATIC high/high.c)
target_link_libraries(high PRIVATE low)
add_executable(app app/main.c)
target_link_libraries(app high)
target_link_options(app PRIVATE "LINKER:--version-script=${CMAKE_SOURCE_DIR}/app/app.map")
set_target_properties(app PROPERTIES LINK_DEPENDS ${CMAKE_SOURCE_DIR}/app/app.map)
add_executable(alone alone/main.c)
add_executable(tool tool/main.c)
add_custom_command(OUTPUT table.h COMMAND tool > table.h DEPENDS tool data/table.txt)
add_custom_target(tables DEPENDS table.h)
add_library(user STATIC user/user.c)
target_include_directories(user PRIVATE ${CMAKE_BINARY_DIR})
add_dependencies(user tables)
add_custom_target(flash COMMAND false DEPENDS app)
configure_file(version.h.in version.h)
"#;
const MAIN: &str = "int main(void) { return 0; }\n";
const FILES: [(&str, &str); 11] = [
    ("low/low.c", "#include \"low.h\"\n"),
    ("low/low.h", ""),
    ("high/high.c", "#include \"prìvate.h\"\n"),
    ("high/prìvate.h", ""),
    ("app/main.c", MAIN),
    ("app/app.map", "{ local: *; };"),
    ("alone/main.c", MAIN),
    ("tool/main.c", MAIN),
    ("user/user.c", "#include \"table.h\"\n"),
    ("data/table.txt", ""),
    ("version.h.in", ""),
];
const ALL: [&str; 6] = ["alone", "app", "high", "low", "tool", "user"];

/// The targets that Ninja would link or archive if the file were touched.
fn rebuilt_by_ninja(project: &Project, file: &str) -> Vec<&'static str> {
    let file = std::fs::File::options().append(true).open(format!("{}/{file}", project.source())).unwrap();
    let before = file.metadata().unwrap().modified().unwrap();
    file.set_modified(SystemTime::now() + Duration::from_secs(60)).unwrap();
    let plan = succeed("ninja", &["-C", &project.build(), "-n"]);
    file.set_modified(before).unwrap();
    let is_linked =
        |name: &&str| plan.contains(&format!("executable {name}\n")) || plan.contains(&format!("library lib{name}.a"));
    ALL.into_iter().filter(is_linked).collect()
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn it_never_names_less_than_ninja_rebuilds_and_with_all_evidence_no_more() {
    let traced = Project::new(COMMANDS, &FILES).traced().built();
    let others = [
        Project::new(COMMANDS, &FILES).configured("4.5", &[]),
        Project::new(COMMANDS, &FILES).configured("3.20", &[]),
        Project::new(COMMANDS, &FILES).configured("3.28", &["-G", "Unix Makefiles"]).built(),
    ];
    for (file, _) in FILES.into_iter().filter(|(file, _)| !file.ends_with(".in")) {
        let truth = rebuilt_by_ninja(&traced, file);
        assert!(!truth.is_empty(), "{file}");
        assert_eq!(run(&["affected", &traced.build(), file]).lines(), truth, "{file}");
        for project in others.iter().chain([&traced]) {
            let ran = run(&["affected", &project.build(), file]);
            assert!(
                BTreeSet::from_iter(ran.lines()).is_superset(&BTreeSet::from_iter(truth.clone())),
                "{file}: {ran:?}"
            );
        }
    }
    let [unbuilt, _, makefiles] = &others;
    let header = run(&["affected", &unbuilt.build(), "low/low.h"]);
    assert_eq!((header.status, header.lines()), (0, ALL.to_vec()));
    assert_has(&header.err, &["low/low.h: It is not known which files are read"]);
    assert_eq!(run(&["affected", &unbuilt.build(), "alone/main.c"]).lines(), ["alone"]);
    assert_eq!(run(&["affected", &makefiles.build(), "low/low.h"]).lines(), ["app", "low", "user"]);

    for file in ["CMakeLists.txt", "version.h.in", "cmake/New.cmake"] {
        let ran = run(&["affected", &traced.build(), file]);
        assert_eq!(ran.lines(), ALL);
        assert_has(&ran.err, &[file, "every target is affected", "custom targets are not listed", "flash"]);
        succeed(cmake("4.5"), &[vec!["--build", &traced.build(), "--target"], ran.lines()].concat());
    }
    assert_eq!(run(&["affected", &traced.build(), "--custom-targets", "app/main.c"]).lines(), ["app", "flash"]);
    assert_eq!(run(&["affected", &traced.build(), "README.md"]).out, "");
    assert_eq!(run(&["affected", &traced.build(), "high/removed.c"]).out, "", "the project has no glob");

    let absolute = format!("{}/high/prìvate.h", traced.source());
    for input in [
        &absolute,
        "./high\\prìvate.h\r\n\r\n",
        "\"high/pr\\303\\254vate.h\"\n",
        "README.md\0high/prìvate.h\0",
        "/another/checkout/high/prìvate.h",
        "sub/high/prìvate.h",
        "the source/high/prìvate.h",
        "M\thigh/prìvate.h\nD\tREADME.md\n",
        "R100\thigh/prìvate.h\thigh/renamed.h\n",
        "M\0high/prìvate.h\0",
        ":100644 100644 bcd1234 0123456 M\thigh/prìvate.h\n",
        "3\t1\thigh/prìvate.h\n",
        " M high/prìvate.h\n?? notes.md\n",
        "[\"high/pr\\u00ecvate.h\", \"README.md\"]",
        "[\n  \"high/prìvate.h\"\n]\n",
    ] {
        assert_eq!(
            run_with_input(&["affected", &traced.build()], input.as_bytes()).lines(),
            ["app", "high"],
            "{input}"
        );
    }
    for (input, mistake) in [
        (" high/high.c | 2 +-\n 1 file changed, 1 insertion(+)\n", "git diff --stat"),
        ("diff --git a/high/high.c b/high/high.c\n", "a patch"),
        ("high/high.c low/low.c\n", "several file names"),
        ("high/high.c,low/low.c", "several file names"),
        ("\"high/high.c\" \"low/low.c\"", "several file names"),
        ("\tmodified:   high/high.c\n", "extra text"),
        ("{\"files\": [\"high/high.c\"]}", "JSON"),
        ("high/*.c", "a pattern"),
    ] {
        let ran = run_with_input(&["affected", &traced.build()], input.as_bytes());
        assert_eq!((ran.status, ran.out.as_str()), (2, ""), "{input}");
        assert_has(&ran.err, &[mistake, "one path on each line"]);
    }
    assert_eq!(
        run_with_input(&["affected", &traced.build(), "alone/main.c", "-"], b"app/main.c").lines(),
        ["alone", "app"]
    );
    assert_eq!(run(&["affected", &traced.build()]), Ran { status: 0, out: String::new(), err: String::new() });
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn globs_links_submodules_scripts_and_other_configurations_are_not_missed() {
    let commands = r#"file(GLOB parts parts/*.c)
add_library(globbed a.c ${parts})
add_library(linked linked.c)
add_library(vendored third/zed/zed.c)
add_library(released b.c $<$<CONFIG:Release>:released.c>)
add_custom_target(stamp COMMAND sh ${CMAKE_SOURCE_DIR}/stamp.sh)
add_library(stamped stamped.c)
target_include_directories(stamped PRIVATE ${CMAKE_BINARY_DIR})
add_library(whole whole.c)
add_dependencies(stamped stamp)
"#;
    let empty = ["parts/gone.c", "real/real.h", "third/zed/zed.c", "released.c"].map(|name| (name, ""));
    let others = [
        ("linked.c", "#include \"link.h\"\n"),
        ("stamp.sh", "touch stamp.h"),
        ("stamped.c", "#include \"stamp.h\"\n"),
        ("whole.c", "#include \"b.c\"\n"),
    ];
    let project = Project::new(commands, &[&empty[..], &others].concat());
    std::os::unix::fs::symlink("real/real.h", format!("{}/link.h", project.source())).unwrap();
    let project = project.configured("4.5", &[]);
    assert!(run(&["affected", &project.build(), "b.c"]).lines().contains(&"whole"), "before the first build");
    project.build_all();
    std::fs::remove_file(format!("{}/parts/gone.c", project.source())).unwrap();
    let project = project.traced();
    for (file, target) in [
        ("parts/gone.c", "globbed"),
        ("real/real.h", "linked"),
        ("third/zed", "vendored"),
        ("read-by-the-script.txt", "stamped"),
    ] {
        assert!(run(&["affected", &project.build(), file]).lines().contains(&target), "{file}");
    }
    assert_eq!(run(&["affected", &project.build(), "a.c"]).lines(), ["globbed", "stamped"]);

    let multi = Project::new(
        "add_library(x a.c)\nadd_subdirectory(d)",
        &[("d/CMakeLists.txt", "add_library(y ../b.c $<$<CONFIG:Release>:../e/r.c>)"), ("e/r.c", "")],
    );
    assert!(
        run(&["affected", &multi.configured("4.5", &["-G", "Ninja Multi-Config"]).build(), "e/r.c"])
            .lines()
            .contains(&"y")
    );
}
