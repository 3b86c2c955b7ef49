use crate::support::*;

/// The lines that report a finding, without their notes.
fn findings(ran: &Ran) -> Vec<&str> {
    ran.out.lines().filter(|line| !line.contains(": note: ")).collect()
}

#[test]
fn findings_stand_at_their_lines_with_their_severities() {
    let ran = run(&["check", &fixture("mistakes-4.5")]);
    let source = std::fs::read_to_string(in_repository("tests/fixtures/projects/mistakes/CMakeLists.txt")).unwrap();
    for (command, severity, check) in [
        ("one.c DESTINATION share RENAME", "error", "install-collision"),
        ("DESTINATION /etc", "warning", "stray-destination"),
        ("PRIVATE forgotten", "warning", "uninstalled-library"),
        ("-O0", "warning", "flag-conflict"),
        ("add_library(again", "candidate", "repeated-compile"),
    ] {
        let line = 1 + source.lines().position(|line| line.contains(command)).unwrap();
        let is_it = |found: &&str| {
            found.starts_with(&format!("CMakeLists.txt:{line}: {severity}: ")) && found.ends_with(&format!("[{check}]"))
        };
        assert!(findings(&ran).iter().any(is_it), "{check}: {}", ran.out);
    }
    assert_eq!(ran.status, 1);
    assert_has(
        &ran.err,
        &["read-before-set, forced-cache, dropped-option: Could not run", "WITH_TRACE", "7 of 13 checks ran"],
    );
}

#[test]
fn options_choose_the_checks_and_what_fails() {
    let mistakes = fixture("mistakes-4.5");
    for (options, status, number) in [
        ("--only repeated-compile", 0, 1),
        ("--only repeated-compile --fail-on candidate", 1, 1),
        ("--only cycle,macro-conflict", 1, 2),
        ("--only cycle --only macro-conflict --fail-on error", 0, 2),
        ("--only cycle,install-collision --skip cycle --fail-on error", 1, 1),
        ("--fail-on never", 0, 10),
        ("--only cycle --skip cycle", 2, 0),
        ("--only cycles", 2, 0),
    ] {
        let ran = run(&[vec!["check", &mistakes], options.split(' ').collect()].concat());
        assert_eq!((ran.status, findings(&ran).len()), (status, number), "{options}");
    }
}

#[test]
fn json_and_markdown_say_which_checks_could_not_run() {
    let json = run(&["check", &fixture("features-3.28"), "--only", "cycle", "--format", "json"]).json();
    assert_eq!((&json["checks"][0]["ran"], json["findings"].as_array().unwrap().len()), (&false.into(), 0));
    let markdown = run(&["check", &fixture("mistakes-4.5"), "--format", "markdown"]).out;
    assert_has(&markdown, &["- `LEVEL=1, then LEVEL=2` at `CMakeLists.txt:21`", "### What was not checked"]);
}

const OLD_MISTAKES: &str = "install(FILES a.c DESTINATION /etc)
install(FILES a.c DESTINATION share RENAME x)
install(FILES b.c DESTINATION share RENAME x)
add_compile_options(-O1 -O2)
add_library(one a.c)
add_library(two b.c)
target_compile_options(one PRIVATE -DA=1 -DA=2)
";

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_baseline_hides_old_findings_however_they_moved() {
    let before = Project::new(OLD_MISTAKES, &[]).configured("4.5", &[]);
    let check = |commands: &str| {
        let after = Project::new(commands, &[("c.c", ""), ("moved.cmake", &format!("\n\n{OLD_MISTAKES}"))]);
        let after = after.configured("4.5", &["-DCMAKE_INSTALL_PREFIX=/opt/elsewhere"]);
        run(&["check", &after.build(), "--baseline", &before.build()])
    };
    // The new target only inherits the old conflict.
    let moved = check("include(moved.cmake)\nadd_library(added c.c)");
    assert_eq!((moved.status, moved.out.as_str()), (0, ""));
    assert_has(&moved.err, &["No new findings", "4 findings that the baseline has too"]);

    let worse = check(
        "install(FILES b.c DESTINATION /etc)\ninstall(FILES c.c DESTINATION share RENAME x)\n\
         include(moved.cmake)\ntarget_compile_options(two PRIVATE -DA=1 -DA=2)",
    );
    let starts =
        Vec::from_iter(findings(&worse).iter().map(|line| line.split(": ").take(3).collect::<Vec<_>>().join(": ")));
    let expected = [
        "CMakeLists.txt:4: error: Install collisions",
        "CMakeLists.txt:3: warning: Destinations that ignore the prefix",
        "CMakeLists.txt:6: warning: Macros with two values",
    ];
    assert_eq!((worse.status, starts), (1, expected.map(String::from).to_vec()));
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_build_directory_gives_its_trace_and_the_contents_of_installed_directories() {
    let commands = "if(LATE)\nendif()\noption(LATE \"\" ON)\ninstall(DIRECTORY docs/ DESTINATION share)\ninstall(FILES a.c DESTINATION share/deep)";
    let project = Project::new(commands, &[("docs/deep/a.c", "other")]).traced();
    let ran = run(&["check", &project.build()]);
    assert_has(
        &ran.out,
        &["CMakeLists.txt:3: warning: ", "LATE is tested before", "/usr/local/share/deep/a.c [install-collision]"],
    );
    assert!(!ran.err.contains("browser"), "{}", ran.err);

    let untraced = Project::new(commands, &[("docs/deep/a.c", "")]).configured("4.5", &[]);
    let ran = run(&["check", &project.build(), "--baseline", &untraced.build()]);
    assert_eq!(findings(&ran).len(), 1);
    assert_has(&ran.err, &["read-before-set: Could not run on the baseline"]);
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn the_same_mistake_on_another_line_is_new_and_one_mended_in_part_is_not() {
    let old =
        "add_library(one a.c)\nadd_library(two b.c)\ntarget_compile_options(one PRIVATE -include x.h -include y.h)\n";
    let before = Project::new(&format!("{old}target_compile_definitions(one PRIVATE L=1 L=2 L=3)"), &[]).traced();
    let changed = "target_compile_definitions(one PRIVATE L=1 L=3)\ntarget_compile_options(two PRIVATE -include q.h -include y.h)";
    let after = Project::new(&format!("{old}{changed}"), &[]).traced();
    let ran = run(&["check", &after.build(), "--baseline", &before.build()]);
    assert_eq!(findings(&ran).len(), 1, "{}", ran.out);
    assert_has(&ran.out, &["CMakeLists.txt:7: error: ", "[dropped-option]"]);
}
