//! What the browser's storage and reports hold.

use std::io::Read;
use std::sync::Arc;

use cmake_reply_core::archive::InputFile;
use cmake_reply_core::kinds;
use cmake_reply_core::load::snapshot::{self, Packing, Restored, Side};
use cmake_reply_core::load::{self, Input, read_build};
use cmake_reply_core::{Evidence, Problem};

use crate::evidence::evidence;
use crate::support::*;

/// As the codemodel of the tidewatch project lists them.
const TARGETS: usize = 16;

fn written(input: &Input, evidence: &Evidence, packing: Packing) -> Vec<u8> {
    let build = &pollster::block_on(read_build(input, 0, &Unpaced, &|_| ())).unwrap();
    let (side, mut contents) = (Side { input, reply: 0, build, evidence }, Vec::new());
    let listing = pollster::block_on(snapshot::write(&[side], packing, &Unpaced, &mut |bytes| contents.extend(bytes)));
    [listing.into_bytes(), contents].concat()
}

fn restored(bytes: Vec<u8>) -> Result<Vec<Restored>, Problem> {
    pollster::block_on(snapshot::read("kept", Arc::new(bytes), &Unpaced))
}

/// Each file's kind, path and text.
fn texts(evidence: &Evidence) -> Vec<String> {
    let of_kind = |kind| evidence.documents(kind).map(move |file| format!("{} {} {}", kind.name, file.path, file.text));
    let mut texts = Vec::from_iter(kinds::KINDS.iter().flat_map(of_kind));
    texts.sort();
    texts
}

fn holds(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[test]
fn every_packing_brings_back_the_same_build_and_no_other_file() {
    let files = Files::of("sample")
        .with(Files::single("build/.cmake/api/v1/reply/service-account.json", "hunter2"))
        .with(Files::single("source/deploy.json", r#"{"version": 1, "vendor": "acme", "key": "hunter2"}"#))
        .with(Files::single("source/babel-preset.json", r#"{"presets": ["hunter2"]}"#));
    let archive = files.zip_with(zip::CompressionMethod::Stored);
    let found = evidence(&files, None).unwrap();
    for (given, packing, is_original) in [
        (vec![InputFile::in_memory("a.zip", archive.clone())], Packing::Original(u64::MAX), true),
        (vec![InputFile::in_memory("a.zip", archive.clone())], Packing::Original(1000), false),
        (vec![InputFile::in_memory("a.zip", archive.clone())], Packing::ReplyOnly, false),
        (files.loose(), Packing::Original(u64::MAX), false),
    ] {
        let input = unpack(given).unwrap();
        let bytes = written(&input, &found, packing);
        assert_eq!((holds(&bytes, &archive), holds(&bytes, b"hunter2")), (is_original, is_original));
        let back = restored(bytes).unwrap().remove(0);
        assert_eq!(content(&back.build), content(&fixture("sample")));
        assert_eq!((back.input.name, problems(&back.build)), (input.name, String::new()));
        assert_eq!(texts(&back.evidence), texts(&found));
        assert!(found.has(&kinds::SOURCES) && found.has(&kinds::LOG));
    }
}

#[test]
fn a_preset_file_s_encoding_is_kept() {
    let wide = Vec::from_iter(r#"{"version": 3}"#.encode_utf16().flat_map(u16::to_le_bytes));
    let files = Files::of("tidewatch-before").with(Files::single("CMakePresets.json", wide));
    let bytes = written(&unpack(files.loose()).unwrap(), &evidence(&files, None).unwrap(), Packing::ReplyOnly);
    assert!(restored(bytes).unwrap()[0].evidence.presets()[0].is_utf16);
}

/// Spelled out, so that a change to the writer cannot hide a break for what users have stored.
#[test]
fn version_1_opens_whole() {
    let archive = fixture_bytes("tidewatch-before");
    let listing = r#"{"version":1,"sides":[
        {"name":"a.zip","reply":"a.zip/.cmake/api/v1/reply/","files":[["a.zip",SIZE]],
         "sources":[["CMakeLists.txt",3]],"log":[["log.yaml",2]],"errors":[["errors.txt",1]],"presets":[["CMakePresets.json",1],["b.json",1]],
         "declared":[["CMakeTargets.json",2]],"problems":[["big.cmake","Too large.","Use an editor."]]},
        {"name":"alone","reply":null,"files":[],"sources":[],"log":[["other.yaml",1]],"presets":[],"declared":[],"problems":[]}]}"#;
    let listing = listing.replace('\n', "").replace("SIZE", &archive.len().to_string());
    let sides = restored([listing.as_bytes(), b"\n", &archive, "€llepqddo".as_bytes()].concat()).unwrap();
    assert_eq!(content(&sides[0].build), content(&fixture("tidewatch-before")));
    assert_eq!(
        Vec::from_iter(texts(&sides[0].evidence).into_iter().chain(texts(&sides[1].evidence))),
        [
            "declared CMakeTargets.json dd",
            "errors errors.txt e",
            "log log.yaml ll",
            "presets CMakePresets.json p",
            "presets b.json q",
            "sources CMakeLists.txt €",
            "log other.yaml o"
        ]
    );
    assert_eq!(sides[0].evidence.problems[0].to_string(), "big.cmake: Too large. Use an editor.");
    assert!(!sides[1].build.has_reply());
}

/// Commit afb8605 wrote the fixture: an archive with every kind of file, compared with loose files.
#[test]
fn a_snapshot_of_the_first_release_opens_whole() {
    let (mut bytes, file) = (Vec::new(), std::fs::File::open(project_path("tests/fixtures/snapshots/version-1.gz")));
    flate2::read::GzDecoder::new(file.unwrap()).read_to_end(&mut bytes).unwrap();
    let sides = restored(bytes).unwrap();
    let summary = |side: &Restored| {
        let build = &side.build;
        (
            side.input.name.clone(),
            Vec::from_iter(build.configurations.iter().map(|it| it.targets.len())),
            problems(build),
        )
    };
    assert_eq!(sides.len(), 2);
    assert_eq!(summary(&sides[0]), ("before.zip".to_owned(), vec![TARGETS, TARGETS], String::new()));
    assert_eq!(summary(&sides[1]), ("after".to_owned(), vec![TARGETS], String::new()));

    // The archive itself is stored too, so the evidence can be found in it again and compared.
    let Restored { input, build, evidence, .. } = &sides[0];
    let again = pollster::block_on(load::find_evidence(input, Some(0), build, &Unpaced));
    assert_eq!((texts(evidence), &evidence.problems), (texts(&again), &again.problems));
    let counts = [kinds::SOURCES, kinds::LOG, kinds::ERRORS, kinds::PRESETS, kinds::DECLARED]
        .map(|kind| evidence.documents(&kind).count());
    assert_eq!((counts, evidence.problems.len()), ([15, 1, 1, 1, 1], 1));
}

#[test]
fn a_damaged_or_newer_snapshot_is_named() {
    let input = unpack(Files::of("sample").loose()).unwrap();
    let whole = written(&input, &Evidence::default(), Packing::ReplyOnly);
    for length in [0, 20, whole.len() / 2, whole.len() - 1] {
        assert_has(restored(whole[..length].to_vec()).err().unwrap(), &["kept", "damaged", "original files"]);
    }
    assert_has(restored(b"{\"version\":3}\n".to_vec()).err().unwrap(), &["newer release"]);
}

/// The snapshot in a report of the sample, as the page saved it.
#[test]
fn a_stored_version_2_opens_whole() {
    let (mut bytes, file) = (Vec::new(), std::fs::File::open(project_path("tests/fixtures/snapshots/version-2.gz")));
    flate2::read::GzDecoder::new(file.unwrap()).read_to_end(&mut bytes).unwrap();
    let Restored { build, evidence, .. } = restored(bytes).unwrap().remove(0);
    assert_eq!(Vec::from_iter(build.configurations.iter().map(|it| it.targets.len())), [TARGETS, TARGETS]);
    let evidence = pollster::block_on(load::read_trace(&evidence, &build, &Unpaced));
    assert!(evidence.configure_of_reply().is_some() && evidence.problems.is_empty() && problems(&build).is_empty());
    assert_eq!([kinds::SOURCES, kinds::INSTALL_SCRIPTS].map(|kind| evidence.documents(&kind).count()), [15, 11]);
    let answers = &cmake_reply_core::Answers::all_of(&Arc::new(build), &Arc::new(evidence))[0];
    let records = answers.scope().built();
    assert!(records.reads.is_present() && !records.times.steps.is_empty() && answers.late_problems().is_empty());
}
