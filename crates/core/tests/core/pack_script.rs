//! What the pack script does to a build, and what it packs, judged by real CMake.

use std::collections::BTreeMap;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{Files, assert_has, cmake, problems, project_path, run};

/// Records what the configure saw of the environment and the cache.
const WITNESS: &str = r#"file(WRITE "${CMAKE_BINARY_DIR}/seen.txt" "$ENV{MY_SDK}|${CHOICE}")"#;

/// A source directory named `source`, in which every command runs.
struct Project {
    root: TempDir,
    cmake: PathBuf,
}

struct Packed {
    status: i32,
    /// With CMake's line wrapping undone.
    printed: String,
    files: Files,
}

impl Project {
    fn new(version: &str, code: &str) -> Self {
        let project = Self { root: tempfile::tempdir().unwrap(), cmake: cmake(version) };
        project.write("CMakeLists.txt", format!("cmake_minimum_required(VERSION 3.14)\nproject(P NONE)\n{code}\n"));
        std::fs::create_dir_all(project.path("../temporary")).unwrap();
        project
    }

    fn path(&self, path: &str) -> PathBuf {
        self.root.path().join("source").join(path)
    }

    fn write(&self, path: &str, content: impl ToString) {
        Files::single(path, content.to_string()).write_to(&self.path(""));
    }

    fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.path(path)).unwrap()
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.cmake);
        command.current_dir(self.path("")).env_clear().env("PATH", "/usr/bin:/bin").env("FLAVOUR", "plain");
        command.env("TMPDIR", self.path("../temporary"));
        command
    }

    fn cmake(&self, arguments: &[&str]) -> String {
        run(self.command().args(arguments))
    }

    /// `after` is what follows the script's name.
    fn pack(&self, options: &[&str], after: &[&str]) -> Packed {
        self.pack_by(self.command(), options, after)
    }

    fn pack_by(&self, mut command: Command, options: &[&str], after: &[&str]) -> Packed {
        command.args(["-DBUILD_DIR=build", "-DOUTPUT=../reply.zip"]).args(options);
        let output = command.arg("-P").arg(project_path("assets/pack-reply.cmake")).args(after).output().unwrap();
        let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let files = std::fs::read(self.path("../reply.zip")).map(Files::unzip).unwrap_or_default();
        std::fs::remove_file(self.path("../reply.zip")).ok();
        assert_eq!(std::fs::read_dir(self.path("../temporary")).unwrap().count(), 0, "left its stage: {printed}");
        Packed {
            status: output.status.code().unwrap(),
            printed: Vec::from_iter(printed.split_whitespace()).join(" "),
            files,
        }
    }
}

impl Packed {
    #[track_caller]
    fn succeeded(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.printed);
        self
    }

    #[track_caller]
    fn assert_refused(&self, parts: &[&str]) {
        assert_has(&self.printed, parts);
        assert!(self.status == 1 && self.files.0.is_empty(), "{}", self.printed);
    }

    fn text(&self, path: &str) -> String {
        String::from_utf8(self.files.0[path].clone()).unwrap()
    }

    fn install_roots(&self) -> Vec<Value> {
        let listing: Value = serde_json::from_str(&self.text("build/install-listing.json")).unwrap();
        assert_eq!(listing["version"], 1);
        listing["roots"].as_array().unwrap().clone()
    }

    fn cached(&self, name: &str) -> Value {
        let cache = self.files.json("cache-v2");
        cache["entries"].as_array().unwrap().iter().find(|entry| entry["name"] == name).unwrap()["value"].clone()
    }

    #[track_caller]
    fn assert_nowhere(&self, secret: &str) {
        assert!(!self.printed.contains(secret), "{secret} is printed");
        for (path, content) in &self.files.0 {
            assert!(!path.contains(secret) && !String::from_utf8_lossy(content).contains(secret), "{secret} in {path}");
        }
    }
}

/// The type and size of everything under a folder, as the listing spells them.
fn entries_on_disk(folder: &Path) -> BTreeMap<String, Value> {
    let (mut entries, mut pending) = (BTreeMap::new(), vec![folder.to_owned()]);
    while let Some(directory) = pending.pop() {
        for entry in std::fs::read_dir(directory).unwrap().map(Result::unwrap) {
            let path = entry.path().strip_prefix(folder).unwrap().to_str().unwrap().to_owned();
            let metadata = entry.metadata().unwrap();
            let described = if metadata.is_symlink() && entry.path().is_dir() {
                json!({"path": path, "type": "link", "toDirectory": true})
            } else if metadata.is_symlink() {
                json!({"path": path, "type": "link"})
            } else if metadata.is_dir() {
                pending.push(entry.path());
                json!({"path": path, "type": "directory"})
            } else {
                json!({"path": path, "type": "file", "size": metadata.len()})
            };
            entries.insert(path, described);
        }
    }
    entries
}

fn preset(name: &str, sdk: &str, variables: Value) -> Value {
    json!({"name": name, "binaryDir": "build", "environment": {"MY_SDK": sdk}, "cacheVariables": variables})
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn the_test_for_every_system_passes() {
    for version in ["3.20", "3.28", "4.5"] {
        let project = Project::new(version, "");
        let test = project_path("tests/pack-script/portable.cmake");
        assert_has(project.cmake(&["-DSCRATCH=scratch", "-P", test.to_str().unwrap()]), &["its status passed on"]);
    }
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn presets_that_share_a_build_directory_are_told_apart_or_asked_for() {
    let project = Project::new("4.5", WITNESS);
    let mut elsewhere = preset("windows", "v0", json!({}));
    elsewhere["condition"] = json!(false);
    let presets =
        [elsewhere, preset("a", "v1", json!({"CHOICE": "a"})), preset("b", "two\n\"lines\"", json!({"CHOICE": "b"}))];
    project.write("CMakePresets.json", json!({"version": 3, "configurePresets": presets}));

    project.cmake(&["--preset", "b"]);
    let seen = project.read("build/seen.txt");
    assert_has(project.pack(&[], &[]).succeeded().printed, &["preset \"b\""]);
    assert_eq!(project.read("build/seen.txt"), seen);

    project.cmake(&["--preset", "a", "-DCHOICE=mine"]);
    project.pack(&[], &[]).assert_refused(&["several presets", "a, b.", "-D PRESET="]);
    project.pack(&["-DPRESET=c"], &[]).assert_refused(&["\"c\"", "No such"]);
    assert_eq!(project.pack(&["-DPRESET=a"], &[]).succeeded().cached("CHOICE"), "mine");
    assert_eq!(project.read("build/seen.txt"), "v1|mine");
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn includes_with_macros_are_followed_and_packed() {
    let project = Project::new("4.5", WITNESS);
    let includes = [
        ("${sourceDir}/p/a.json", "p/a.json"),
        ("${sourceParentDir}/${sourceDirName}/p/b.json", "p/b.json"),
        ("p/${hostSystemName}.json", "p/Linux.json"),
        ("p/$penv{FLAVOUR}.json", "p/plain.json"),
        ("${fileDir}/p/${dollar}${pathListSep};[.json", "p/$:;[.json"),
        ("${sourceParentDir}/outside.json", "../outside.json"),
    ];
    for (_, path) in includes {
        project.write(path, json!({"version": 9}));
    }
    let mut own = preset("own", "v7", json!({}));
    own["binaryDir"] = json!("${fileDir}/../build");
    project.write("p/plain.json", json!({"version": 9, "configurePresets": [own]}));
    project.write("CMakePresets.json", json!({"version": 9, "include": includes.map(|(written, _)| written)}));
    project.cmake(&["--preset", "own"]);

    let packed = project.pack(&["-DWITH_SOURCES=ON"], &[]).succeeded();
    assert_eq!(project.read("build/seen.txt"), "v7|");
    for (_, path) in includes {
        assert_eq!(packed.text(&format!("source/{}", path.trim_start_matches("../"))), project.read(path));
    }
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn the_user_s_own_configure_lands_in_the_build_directory() {
    for version in ["3.20", "4.5"] {
        let project = Project::new(version, WITNESS);
        project.pack(&[], &["--", "-S", ".", "-B", "other"]).assert_refused(&["source/other", "BUILD_DIR"]);
        project.pack(&["-DRECONFIGURE=OFF"], &["--", "."]).assert_refused(&["Leave out one"]);
        assert!(!project.path("build").exists() && !project.path("other").exists());

        let failed = project.pack(&[], &["--", "-S", "../temporary"]);
        assert_eq!(failed.status, 1);
        assert_has(failed.text("build/configure-errors.txt"), &["does not appear to contain CMakeLists.txt"]);
        for (choice, after) in [("1", &["-S", "."][..]), ("2", &[]), ("3", &["build"]), ("4", &["-Bbuild", "."])] {
            let option = format!("CHOICE={choice}");
            assert_eq!(
                project.pack(&[], &[&["--", "-D", &option], after].concat()).succeeded().cached("CHOICE"),
                choice
            );
        }
    }
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn packing_what_is_there_takes_any_client_s_reply_or_says_how_to_get_one() {
    let project = Project::new("3.28", "install(FILES CMakeLists.txt DESTINATION share)");
    project.cmake(&["-B", "build"]);
    project.pack(&["-DRECONFIGURE=OFF"], &[]).assert_refused(&["no reply yet", "-- <configure arguments>"]);
    project.pack(&["-DRECONFIGURE=OF"], &[]).assert_refused(&["ON or OFF"]);
    assert!(!project.path("build/.cmake").exists());

    project.write(
        "build/.cmake/api/v1/query/client-editor/query.json",
        r#"{"requests": [{"kind": "codemodel", "version": 2}]}"#,
    );
    project.cmake(&["build"]);
    let before = Files::read_from(&project.path("build")).0;
    let packed = project.pack(&["-DRECONFIGURE=OFF"], &[]).succeeded();
    assert_eq!(packed.files.open().configurations.len(), 1);
    assert_eq!(packed.install_roots()[0]["size"], project.read("CMakeLists.txt").len());
    assert_eq!(Files::read_from(&project.path("build")).0, before);
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_moved_build_is_refused_and_a_linked_one_is_not() {
    let project = Project::new("3.28", "");
    project.cmake(&["-B", "first"]);
    symlink("first", project.path("build")).unwrap();
    assert_eq!(
        project.pack(&[], &[]).succeeded().cached("CMAKE_CACHEFILE_DIR"),
        project.path("first").to_str().unwrap()
    );

    std::fs::remove_file(project.path("build")).unwrap();
    std::fs::rename(project.path("first"), project.path("build")).unwrap();
    for after in [&[][..], &["--", "build"]] {
        project.pack(&[], after).assert_refused(&["copied or moved", "source/first", "RECONFIGURE=OFF"]);
    }
    assert!(!project.path("first").exists());
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn the_listing_names_what_an_install_copies() {
    let code = r#"
        install(CODE "file(WRITE ran.txt [[\"]])")
        install(DIRECTORY "data [1]/" DESTINATION all PATTERN "/never" EXCLUDE)
        install(FILES one.txt link.txt DESTINATION files)
        install(FILES one.txt absent.txt "\${LATER}/x.txt" DESTINATION again OPTIONAL)
        install(DIRECTORY DESTINATION empty)
        add_subdirectory(quiet EXCLUDE_FROM_ALL)"#;
    for version in ["3.20", "4.5"] {
        let project = Project::new(version, code);
        for name in [".dot", "a;b/c].txt", "[/é \"q\".txt", "deep/er/tab\t.h", "$x{y}", "OFF"] {
            project.write(&format!("data [1]/{name}"), format!("private {name}"));
        }
        std::fs::create_dir(project.path("data [1]/empty")).unwrap();
        for (target, link) in [(".", "data [1]/loop"), ("nothing", "data [1]/broken"), ("one.txt", "link.txt")] {
            symlink(target, project.path(link)).unwrap();
        }
        project.write("one.txt", "1");
        project.write("quiet/CMakeLists.txt", "install(DIRECTORY ../data\\ [1]/deep/. DESTINATION quiet)");
        project.write("build/stray/cmake_install.cmake", "");

        let packed = project.pack(&[], &["--", "-S", "."]).succeeded();
        assert!(!project.path("ran.txt").exists());
        packed.assert_nowhere("private");
        let scripts = Vec::from_iter(packed.files.0.keys().filter(|path| path.ends_with("cmake_install.cmake")));
        assert_eq!(scripts, ["build/cmake_install.cmake", "build/quiet/cmake_install.cmake"]);
        assert!(scripts.iter().all(|script| packed.text(script) == project.read(script)));

        project.cmake(&["--install", "build", "--prefix", "installed"]);
        project.cmake(&["--install", "build/quiet", "--prefix", "installed"]);
        let roots = packed.install_roots();
        assert_eq!(roots.len(), 5, "{roots:?}");
        for (root, destination) in [(&roots[0], "installed/all"), (&roots[4], "installed/quiet")] {
            let entries = root["entries"].as_array().unwrap().iter();
            let listed =
                BTreeMap::from_iter(entries.map(|entry| (entry["path"].as_str().unwrap().into(), entry.clone())));
            assert_eq!(listed, entries_on_disk(&project.path(destination)));
        }
        assert_eq!(roots[0]["path"], json!(project.path("data [1]")));
        assert_eq!(roots[1], json!({"path": project.path("one.txt"), "type": "file", "size": 1}));
        assert_eq!(roots[2], json!({"path": project.path("link.txt"), "type": "link"}));
        assert_eq!(roots[3], json!({"path": project.path("absent.txt"), "type": "missing"}));

        let cut = project.pack(&["-DRECONFIGURE=OFF", "-DLISTING_LIMIT=2"], &[]).succeeded();
        assert_has(&cut.printed, &["incomplete", "data [1] holds more than 2 names"]);
        let roots = cut.install_roots();
        assert_eq!((roots[0]["entries"].as_array().unwrap().len(), &roots[0]["incomplete"]), (2, &json!(true)));
        assert!(roots[4].get("incomplete").is_none());
    }
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn secrets_are_named_and_harmless_entries_are_not() {
    let shaped = format!("ghp_{}", "aB3".repeat(12));
    let secret = [
        ("MY_API_TOKEN", "first-one", "REDACTED"),
        ("dbPassword", "7", "REDACTED"),
        ("FTP_PASS", "ends in \\", "REDACTED"),
        ("PLAIN", &shaped, "REDACTED"),
        ("MIRROR", "https://me:p%40ss@host.example/x", "https://REDACTED@host.example/x"),
        ("FLAGS", "-O2 -DAPI_KEY=\"abc\" -g", "-O2 -DAPI_KEY=\"REDACTED\" -g"),
        ("BLOB", "-----BEGIN PRIVATE KEY-----\nnotReallyAKey\n-----END PRIVATE KEY-----", "REDACTED"),
    ];
    let harmless = [
        ("USE_TOKEN", "ON"),
        ("TOKENIZER", "simple"),
        ("PASSWORD_FILE", "words.txt"),
        ("EMPTY_SECRET", ""),
        ("SECRET_LIBRARIES", "secret-1"),
        ("REMOTE", "ssh://git@host.example/x"),
    ];
    let entries = secret.iter().map(|&(name, value, _)| (name, value)).chain(harmless);
    let code = String::from_iter(entries.map(|(name, value)| format!("set({name} [[{value}]] CACHE STRING \"\")\n")));
    let project = Project::new("3.28", &code);
    let plain = project.pack(&[], &["--", "-S", "."]).succeeded();
    let redacted = project.pack(&["-DRECONFIGURE=OFF", "-DREDACT=ON"], &[]).succeeded();
    assert_has(&plain.printed, &["REDACT=ON", "cannot find all secrets"]);
    assert!(!plain.printed.contains("first-one"));
    for (name, value, replaced) in secret {
        assert_has(&plain.printed, &[&format!("{name} (")]);
        assert_eq!((plain.cached(name), redacted.cached(name)), (json!(value), json!(replaced)));
    }
    for (name, value) in harmless {
        assert!(!plain.printed.contains(name), "{name}");
        assert_eq!(redacted.cached(name), value);
    }
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn redaction_reaches_every_spelling_and_leaves_a_zip_that_opens() {
    let code = r#"
        enable_language(C)
        add_executable(app main.c)
        add_custom_target(upload-${LONG_TOKEN})
        target_compile_definitions(app PRIVATE "A=\"${ODD_PASSWORD}\"" B=${PIN_SECRET} TINY_TOKEN=${TINY_TOKEN} C=2)
        target_compile_options(app PRIVATE "-DD=${ODD_PASSWORD}" -DE=$ENV{DEPLOY_TOKEN})
        target_link_options(app PRIVATE "-L${ODD_PASSWORD}")
        install(CODE "set(x [[${ODD_PASSWORD}]])")
        install(FILES main.c DESTINATION ${LONG_TOKEN})
        set(written "Zebra\"Quagga\\Okapi\$ Tapir\;Gnüs#")
        if(CMAKE_VERSION VERSION_GREATER 3.26)
          message(CONFIGURE_LOG "${ODD_PASSWORD} ${WORD_PASSWORD} ${PIN_SECRET} ${PIN_SECRET}")
        endif()
        if(BROKEN)
          message(FATAL_ERROR "A line that is so long that CMake wraps it just inside ${ODD_PASSWORD} ${LONG_TOKEN}")
        endif()"#;
    let variables = json!({
        "ODD_PASSWORD": "Zebra\"Quagga\\Okapi$ Tapir;Gnüs#",
        "LONG_TOKEN": {"type": "STRING", "value": "0123456789abcdefOLD"},
        "PIN_SECRET": "K9x7",
        "TINY_TOKEN": "2",
        "WORD_PASSWORD": "backtrace",
        "KIND_PASSWORD": "codemodel",
    });
    let presets = json!({"version": 1, "configurePresets": [
        {"name": "p", "generator": "Unix Makefiles", "binaryDir": "build", "cacheVariables": variables,
         "environment": {"DEPLOY_TOKEN": "from-$penv{FLAVOUR}-shell"}},
        {"name": "unused", "hidden": true, "environment": {"OTHER_SECRET": "Wombat-42"}},
    ]});
    for version in ["3.20", "4.5"] {
        let project = Project::new(version, code);
        project.write("main.c", "int main(void) { return 0; }");
        project.write("CMakePresets.json", &presets);
        let options = ["-DREDACT=ON", "-DWITH_SOURCES=ON", "-DPRESET=p"];
        let packed = project.pack(&options, &["--"]).succeeded();
        assert_eq!(problems(&packed.files.open()), "");
        let target = packed.files.json("target-app");
        assert_has(target.to_string(), &["B=REDACTED", "TINY_TOKEN=REDACTED", "C=2", "\"backtrace\":"]);
        assert_eq!(project.read("CMakePresets.json"), presets.to_string());
        assert_has(project.read("build/cmake_install.cmake"), &["Quagga"]);

        // The earlier reply stays, with the earlier token.
        let failed = project.pack(&options, &["--", "-DBROKEN=ON", "-DLONG_TOKEN=0123456789abcdefNEW"]);
        assert_has(failed.text("build/configure-errors.txt"), &["REDACTED"]);
        for mut packed in [packed, failed] {
            // CMake's own output goes to the console as it is.
            packed.printed.clear();
            for part in [
                "Zebra",
                "Quagga",
                "Okapi",
                "Tapir",
                "Gnü",
                "Gn\\u",
                "0123456789abcdef",
                "K9x7",
                "Wombat",
                "plain-shell",
            ] {
                packed.assert_nowhere(part);
            }
            for (path, content) in packed.files.0.iter().filter(|(path, _)| path.ends_with(".json")) {
                assert!(serde_json::from_slice::<Value>(content).is_ok(), "{path}");
            }
            if version == "4.5" {
                let log = packed.text("build/CMakeFiles/CMakeConfigureLog.yaml");
                assert_has(log, &["\n    backtrace:\n", "\n      REDACTED REDACTED REDACTED REDACTED\n"]);
            }
        }
    }
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn presets_that_cannot_be_read_stop_a_re_run_and_those_of_another_system_do_not() {
    let project = Project::new("3.28", WITNESS);
    let mut presets = json!({"version": 3, "configurePresets": [preset("p", "v7", json!({}))]});
    project.write("CMakePresets.json", &presets);
    project.cmake(&["--preset", "p"]);
    for broken in [presets.to_string().replace(']', ""), presets.to_string().replace("cacheVariables", "unknown")] {
        project.write("CMakePresets.json", broken);
        project.pack(&[], &[]).assert_refused(&["cannot be read", "RECONFIGURE=OFF"]);
        assert_eq!(project.read("build/seen.txt"), "v7|");
    }
    presets["configurePresets"][0]["condition"] = json!(false);
    project.write("CMakePresets.json", &presets);
    assert_has(project.pack(&[], &[]).succeeded().printed, &["no preset has this build directory"]);
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_name_that_is_not_ascii_is_packed_in_the_c_locale() {
    let project = Project::new("3.28", "include(é.cmake)");
    project.write("é.cmake", "# included");
    assert_eq!(project.pack(&["-DWITH_SOURCES=ON"], &["--", "."]).succeeded().text("source/é.cmake"), "# included");
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_token_that_the_configure_replaces_is_taken_out_of_the_log_too() {
    let project = Project::new("3.28", "message(CONFIGURE_LOG \"with ${A_TOKEN}\")");
    project.cmake(&["-B", "build", "-DA_TOKEN=earlier-one"]);
    let packed = project.pack(&["-DREDACT=ON"], &["--", "-DA_TOKEN=later-one"]).succeeded();
    assert_eq!(packed.text("build/CMakeFiles/CMakeConfigureLog.yaml").matches("with REDACTED\n").count(), 2);
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_slip_on_the_command_line_neither_changes_the_build_nor_skips_the_redaction() {
    let project = Project::new("4.5", WITNESS);
    project.write("CMakePresets.json", json!({"version": 3, "configurePresets": [preset("p", "v7", json!({}))]}));
    project.cmake(&["--preset", "p"]);
    project.pack(&[], &["-D", "REDACT=ON"]).assert_refused(&["REDACT stands after -P"]);
    project.pack(&[], &["--"]).succeeded();
    assert_has(project.read("build/seen.txt"), &["v7"]);
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn secrets_that_reach_the_build_through_no_cache_entry_are_replaced() {
    let token = ["gh", "p_", "0aB1cD2eF3gH4iJ5kL6mN7oP8qR9sT"].concat();
    let project = Project::new(
        "4.5",
        &format!(
            r#"enable_language(C)
add_library(a a.c)
target_compile_definitions(a PRIVATE "T={token}" "P=$ENV{{DEPLOY_PASSWORD}}")
message(CONFIGURE_LOG "Fetching https://bob:hunter22@example.org")"#
        ),
    );
    project.write("a.c", "");
    let mut command = project.command();
    command.env("DEPLOY_PASSWORD", "plain-words-7").env("OTHER_TOKEN", "never-used-7");
    let packed = project.pack_by(command, &["-DREDACT=ON"], &["--", "-S", "."]).succeeded();
    [&token, "plain-words-7", "hunter22"].iter().for_each(|secret| packed.assert_nowhere(secret));
    assert!(packed.printed.contains("DEPLOY_PASSWORD") && !packed.printed.contains("OTHER_TOKEN"));
    assert_eq!(problems(&packed.files.open()), "");
}
