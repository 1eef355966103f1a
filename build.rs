//! Names the condition `browser`, which holds for the WebAssembly build.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The packaging script sets `windowed`, for the Windows program that has no console.
    println!("cargo::rustc-check-cfg=cfg(browser, windowed)");
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-cfg=browser");
    }
}
