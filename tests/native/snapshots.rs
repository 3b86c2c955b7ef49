//! What the browser's storage and reports hold.

use std::rc::Rc;

use super::companions::companions;
use super::support::*;
use crate::archive::InputFile;
use crate::load::snapshot::{self, Packing, Restored, Side};
use crate::load::{Companions, Input, read_build};
use crate::problem::Problem;

fn written(input: &Input, companions: &Companions, packing: Packing) -> Vec<u8> {
    let build = &pollster::block_on(read_build(input, 0, &Unpaced, &|_| ())).unwrap();
    let (side, mut contents) = (Side { input, reply: 0, build, companions }, Vec::new());
    let listing = pollster::block_on(snapshot::write(&[side], packing, &Unpaced, &mut |bytes| contents.extend(bytes)));
    [listing.into_bytes(), contents].concat()
}

fn restored(bytes: Vec<u8>) -> Result<Vec<Restored>, Problem> {
    pollster::block_on(snapshot::read("kept", Rc::new(bytes), &Unpaced))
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
    let found = companions(&files, None).unwrap();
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
        assert_eq!(back.companions.sources, found.sources);
        assert_eq!(back.companions.log.unwrap().text, found.log.clone().unwrap().text);
    }
}

#[test]
fn a_preset_file_s_encoding_is_kept() {
    let wide = Vec::from_iter(r#"{"version": 3}"#.encode_utf16().flat_map(u16::to_le_bytes));
    let files = Files::of("tidewatch-before").with(Files::single("CMakePresets.json", wide));
    let bytes = written(&unpack(files.loose()).unwrap(), &companions(&files, None).unwrap(), Packing::ReplyOnly);
    assert!(restored(bytes).unwrap()[0].companions.presets[0].is_utf16);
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
    let Companions { sources, log, errors, presets, declared, problems } = &sides[0].companions;
    let documents = log.iter().chain(errors).chain(presets).chain(declared).chain(&sides[1].companions.log);
    assert_eq!(
        Vec::from_iter(documents.map(|document| format!("{} {}", document.path, document.text))),
        ["log.yaml ll", "errors.txt e", "CMakePresets.json p", "b.json q", "CMakeTargets.json dd", "other.yaml o"]
    );
    assert_eq!(&*sources["CMakeLists.txt"], "€");
    assert_eq!(problems[0].to_string(), "big.cmake: Too large. Use an editor.");
    assert!(!sides[1].build.has_reply());
}

#[test]
fn a_damaged_or_newer_snapshot_is_named() {
    let input = unpack(Files::of("sample").loose()).unwrap();
    let whole = written(&input, &Companions::default(), Packing::ReplyOnly);
    for length in [0, 20, whole.len() / 2, whole.len() - 1] {
        assert_has(restored(whole[..length].to_vec()).err().unwrap(), &["kept", "damaged", "original files"]);
    }
    assert_has(restored(b"{\"version\":2}\n".to_vec()).err().unwrap(), &["newer release"]);
}
