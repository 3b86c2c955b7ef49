//! Tells the tests what they can use, so that those which lack their input count as ignored.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=../core/build.rs");
    for (variable, cfg) in [("CMAKE_RELEASES", "has_cmake"), ("CORPUS_DIR", "has_corpus")] {
        println!("cargo::rustc-check-cfg=cfg({cfg})");
        // Those tests are native, and the site need not be built again when a variable changes.
        if env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|architecture| architecture != "wasm32") {
            println!("cargo::rerun-if-env-changed={variable}");
            if env::var_os(variable).is_some_and(|value| !value.is_empty()) {
                println!("cargo::rustc-cfg={cfg}");
            }
        }
    }
}
