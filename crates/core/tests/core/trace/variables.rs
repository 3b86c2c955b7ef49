//! Replayed values against those that CMake prints, on generated scripts.

use cmake_reply_core::Certainty;
use cmake_reply_core::configure::calls::LineState;

use super::*;

/// Commands on three variables, in scopes of every kind. Each is followed by a `message` that shows all three.
fn script(random: &mut fastrand::Rng, project: &Project, depth: usize, has_blocks: bool) -> String {
    let mut text = String::new();
    for _ in 0..if depth == 0 { 60 } else { 5 } {
        let (name, other, word) =
            (["A", "B", "C"][random.usize(..3)], ["A", "B", "C"][random.usize(..3)], random.u32(..6));
        let (choice, unique) = (random.usize(..if depth < 2 { 17 } else { 10 }), random.u32(..));
        let body =
            if choice >= 10 { script(random, project, depth + 1, has_blocks && choice != 10) } else { String::new() };
        text += &match choice {
            0 => format!("set({name} w{word})"),
            1 => format!("set({name} ${{{other}}} w{word})"),
            2 => format!("list(APPEND {name} w{word} w1)"),
            3 => format!("string(APPEND {name} \" w{word}\")"),
            4 => format!("list(REMOVE_ITEM {name} w{word})"),
            5 => format!("unset({name})"),
            6 => format!("set({name} w{word} CACHE STRING \"\" FORCE)"),
            7 if depth > 0 => format!("set({name} w{word} PARENT_SCOPE)"),
            7..10 => format!("list(REMOVE_DUPLICATES {name})"),
            10 => format!("function(f{unique})\n{body}endfunction()\nf{unique}()"),
            11 => format!("macro(m{unique})\n{body}endmacro()\nm{unique}()"),
            12 if !has_blocks => format!("if(w{word} STREQUAL w1)\nelseif(TRUE)\n{body}else()\nendif()"),
            12 => format!("block(PROPAGATE {name})\n{body}endblock()"),
            13 if has_blocks => format!("foreach(i 1 2)\nblock()\nset({name} w{word})\nendblock()\nendforeach()"),
            14 if has_blocks => format!(
                "function(r{unique})\nset({name} w{word})\nreturn(PROPAGATE {name})\nendfunction()\nr{unique}()"
            ),
            _ => {
                project.write(&format!("d{unique}/CMakeLists.txt"), &body);
                format!("add_subdirectory(${{CMAKE_SOURCE_DIR}}/d{unique} ${{CMAKE_BINARY_DIR}}/d{unique})")
            }
        };
        text += "\nmessage(TRACE \"${A}\" \"${B}\" \"${C}\")\n";
    }
    text
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn every_replayed_value_is_the_one_that_cmake_expanded() {
    let mut compared = 0;
    for (seed, version) in (0..).zip(["3.20", "3.28", "4.5"].repeat(3)) {
        let project = Project::empty();
        let commands = script(&mut fastrand::Rng::with_seed(seed), &project, 0, version != "3.20");
        project.write(
            "CMakeLists.txt",
            &format!("cmake_minimum_required(VERSION 3.17...3.28)\nproject(P NONE)\n{commands}"),
        );
        let answers = &opened(&packed(&project, version))[0];
        let trace = answers.trace().unwrap();
        for message in trace.recording.runs_of(&["message"]).filter(|&message| trace.is_of_project(message)) {
            for (name, expanded) in ["A", "B", "C"].into_iter().zip(trace.recording.arguments(message).skip(1)) {
                let value = trace.value_at(name, message);
                let context = format!("{name} at {} with seed {seed} in\n{commands}", trace.recording.place(message));
                assert_eq!(
                    (value.text.unwrap_or_default(), value.certainty),
                    (expanded.into_owned(), Certainty::Recorded),
                    "{context}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 5000, "{compared}");
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_history_tells_what_changed_and_what_ran_under_a_test() {
    let project = Project::of_commands(
        "option(FAST \"\" ON)\nset(LIST a b)\nif(FAST)\n  set(LIST b c)\nelse()\n  set(LIST never)\nendif()\nfile(GLOB LIST *.c)\n",
    );
    for version in ["3.28", "4.5"] {
        _ = std::fs::remove_dir_all(project.built());
        let answers = &opened(&packed(&project, version))[0];
        let trace = answers.trace().unwrap();
        let effects = Vec::from_iter(trace.history_of("LIST").into_iter().map(|it| trace.effect_of(it)));
        assert_eq!(
            (effects.len(), effects[1].added.join(" "), effects[1].removed.join(" ")),
            (3, "c".to_owned(), "a".to_owned())
        );
        assert!(effects[2].value.is_unknown());

        let place = |command| trace.recording.place(command);
        let [test] = trace.tests_of("FAST")[..] else { panic!("not one test") };
        assert_eq!([trace.declaration_of("FAST").unwrap(), test].map(place), ["CMakeLists.txt:3", "CMakeLists.txt:5"]);
        assert_eq!(Vec::from_iter(trace.run_under(test).unwrap().into_iter().map(place)), ["CMakeLists.txt:6"]);
        let states = trace.line_states(trace.recording.find_file("CMakeLists.txt").unwrap()).unwrap();
        assert_eq!([states[5], states[7]], [LineState::Ran { line: 6, runs: 1 }, LineState::NeverRan]);
        assert_eq!(
            Vec::from_iter(trace.search_commands("fast !option !modules").into_iter().map(place)),
            ["CMakeLists.txt:5"]
        );

        let by_file: f64 = answers.profile().unwrap().files.iter().map(|file| file.seconds).sum();
        assert!((by_file - trace.recording.duration()).abs() < 1e-6 && by_file > 0.0);
    }
}
