//! `cmake-reply why` as a whole process, beside the time that the crate cmake-file-api takes just to load the reply.
//!
//! Usage: `cargo bench --package cmake-reply -- ZIP FROM TO`

use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use cmake_file_api::objects::{CMakeFilesV1, CacheV2, CodeModelV2, ToolchainsV1};
use cmake_file_api::reply::Reader;

const RUNS: usize = 15;

fn main() -> Result<(), Box<dyn Error>> {
    match &Vec::from_iter(std::env::args().skip(1).filter(|argument| argument != "--bench"))[..] {
        [build] => println!("{}", load_with_peer(Path::new(build))?),
        [archive, from, to] => compare(archive, from, to)?,
        _ => eprintln!("Give a zip with .cmake/api at its top, and two of its targets."),
    }
    Ok(())
}

fn compare(archive: &str, from: &str, to: &str) -> Result<(), Box<dyn Error>> {
    let build = tempfile::tempdir()?;
    zip::ZipArchive::new(std::fs::File::open(archive)?)?.extract(&build)?;
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..RUNS {
        let start = Instant::now();
        let mut why = Command::new(env!("CARGO_BIN_EXE_cmake-reply"));
        if !why.arg("why").arg(build.path()).args([from, to]).stdout(Stdio::null()).status()?.success() {
            return Err("cmake-reply failed".into());
        }
        ours.push(start.elapsed().as_secs_f64() * 1e3);
        // A process of its own gives the peer as cold a heap as ours.
        let peer = Command::new(std::env::current_exe()?).arg(build.path()).stderr(Stdio::inherit()).output()?;
        theirs.push(String::from_utf8(peer.stdout)?.trim().parse()?);
    }
    let [ours, theirs] = [ours, theirs].map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[RUNS / 2]
    });
    println!("| Measure | Result |\n|---|---|\n| cmake-file-api loads the reply, ms | {theirs:.0} |");
    println!("| `cmake-reply why`, the whole process, ms | {ours:.0}, {:.2}× |", ours / theirs);
    Ok(())
}

/// Milliseconds, without starting the process or freeing the result.
fn load_with_peer(build: &Path) -> Result<f64, Box<dyn Error>> {
    let start = Instant::now();
    let reader = Reader::from_build_dir(build)?;
    let codemodel = reader.read_object::<CodeModelV2>()?;
    let others =
        (reader.read_object::<CacheV2>(), reader.read_object::<CMakeFilesV1>(), reader.read_object::<ToolchainsV1>());
    let taken = start.elapsed().as_secs_f64() * 1e3;
    std::hint::black_box(&(codemodel, others));
    Ok(taken)
}
