//! Starts the viewer, with an allocator that is faster than the default one for wasm.

#[cfg(target_arch = "wasm32")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

fn main() {
    #[cfg(target_arch = "wasm32")]
    cmake_reply_viewer::start();
    #[cfg(not(target_arch = "wasm32"))]
    eprintln!("The viewer runs in a browser. Start it with scripts/serve.");
}
