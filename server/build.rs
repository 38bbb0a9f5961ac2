//! Gathers the files that the binary serves: the styles, `public/` and, in a release build, the wasm bundle.

use std::{
    collections::BTreeMap,
    env,
    fmt::Write as _,
    fs,
    io::Write as _,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, anyhow, ensure};
use sha2::{Digest, Sha256};

const WASM_TARGET: &str = "wasm32-unknown-unknown";
/// The name that `wasm_split` imports.
const SPLIT_LOADER: &str = "./__wasm_split.______________________.js";
const WASM_PROFILE: &str = "wasm-release";

/// A file's path under the assets' prefix, and its content.
type Asset = (String, Vec<u8>);

/// The files that each area of the app needs besides the main wasm.
type Chunks = BTreeMap<String, Vec<String>>;

fn main() -> Result<()> {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("..");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let is_release = env::var("PROFILE")? == "release";
    println!("cargo::rerun-if-env-changed=LEPTOS_OUTPUT_NAME");

    watch(&root.join("style"));
    watch(&root.join("public"));
    let styles = files_in(&root.join("style"))?.into_iter().flat_map(|(_, css)| css);
    let mut assets: Vec<Asset> = vec![("style.css".to_owned(), styles.collect())];
    assets.extend(files_in(&root.join("public"))?);
    let mut chunks = Chunks::new();
    if is_release && env::var_os("LEPTOS_OUTPUT_NAME").is_none() {
        if has_wasm_target()? {
            let package = out.join("pkg");
            chunks = bundle(&compile_frontend(&root, &out)?, &package)?;
            assets.extend(files_in(&package)?.into_iter().map(|(name, bytes)| (format!("pkg/{name}"), bytes)));
        } else {
            println!(
                "cargo::warning=no {WASM_TARGET} target: pages will work, but without copying or live search. Run scripts/setup."
            );
        }
    }
    embed(&assets, &chunks, &out, is_release)
}

/// In the order of their names.
fn files_in(folder: &Path) -> Result<Vec<Asset>> {
    let mut files: Vec<Asset> = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        files.push((entry.file_name().to_string_lossy().into_owned(), fs::read(entry.path())?));
    }
    files.sort();
    Ok(files)
}

fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}

fn has_wasm_target() -> Result<bool> {
    let output =
        Command::new(env::var("RUSTC")?).args(["--print", "target-libdir", "--target", WASM_TARGET]).output()?;
    let libraries = PathBuf::from(String::from_utf8(output.stdout)?.trim());
    if !libraries.is_dir() {
        // Cargo runs this script again for as long as a watched path is missing, so it notices an install.
        watch(&libraries.with_file_name("not-installed"));
    }
    Ok(libraries.is_dir())
}

/// Gives the path of the wasm.
fn compile_frontend(root: &Path, out: &Path) -> Result<PathBuf> {
    for source in ["app", "crates/domain", "crates/texts", "locales", "frontend", "Cargo.lock", "Cargo.toml"] {
        watch(&root.join(source));
    }
    // Beside the outer build's folder, which is locked: OUT_DIR is `<target>/release/build/<package>/out`.
    let target = out.ancestors().nth(4).unwrap_or(out).join("frontend");
    let status = Command::new(env::var("CARGO")?)
        .current_dir(root)
        .args(["rustc", "--locked", "--package", "frontend", "--features", "split"])
        .args(["--target", WASM_TARGET, "--profile", WASM_PROFILE, "--target-dir"])
        .arg(&target)
        // Splitting moves functions between files, and so needs to know what refers to them.
        .args(["--", "-Clink-args=--emit-relocs"])
        .env_remove("CARGO_BUILD_BUILD_DIR")
        .env_remove("CARGO_ENCODED_RUSTFLAGS")
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .status()
        .context("starting the frontend's build")?;
    ensure!(status.success(), "the frontend did not build");
    Ok(target.join(WASM_TARGET).join(WASM_PROFILE).join("frontend.wasm"))
}

/// Fills `package` with the main wasm, the chunks that are cut out of it, and the JavaScript that loads them.
fn bundle(wasm: &Path, package: &Path) -> Result<Chunks> {
    if package.exists() {
        fs::remove_dir_all(package)?;
    }
    let whole = fs::read(wasm)?;
    let main = package.with_file_name("main.wasm");
    let mut options = wasm_split_cli_support::Options::new(&whole);
    options.output_dir = package;
    options.main_out_path = &main;
    options.main_module = "./promptshelf.js";
    options.link_name = SPLIT_LOADER;
    let split = wasm_split_cli_support::transform(options).map_err(|cause| anyhow!("splitting the wasm: {cause:?}"))?;
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(main)
        .out_name("promptshelf")
        .web(true)?
        .typescript(false)
        .keep_lld_exports(true)
        .demangle(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(package)?;
    Ok(split.prefetch_map.into_iter().collect())
}

/// The best quality takes a minute for all the chunks, so only what every page loads gets it.
fn brotli_quality(name: &str, is_release: bool) -> u32 {
    let is_chunk = name.ends_with(".wasm") && !name.ends_with("promptshelf_bg.wasm");
    match (is_release, is_chunk) {
        (false, _) => 1,
        (true, true) => 9,
        (true, false) => 11,
    }
}

/// Writes each file with gzip and with Brotli, and `assets.rs`, which includes them.
fn embed(assets: &[Asset], chunks: &Chunks, out: &Path, is_release: bool) -> Result<()> {
    let mut digest = Sha256::new();
    let mut table = String::new();
    for (index, (name, plain)) in assets.iter().enumerate() {
        digest.update(name);
        digest.update(plain);
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        gzip.write_all(plain)?;
        let mut brotli = brotli::CompressorWriter::new(Vec::new(), 4096, brotli_quality(name, is_release), 22);
        brotli.write_all(plain)?;
        write!(table, "Embedded {{ name: {name:?}, ")?;
        for (form, bytes) in [("gzip", &gzip.finish()?), ("brotli", &brotli.into_inner())] {
            fs::write(out.join(format!("{index}.{form}")), bytes)?;
            write!(table, "{form}: include_bytes!(\"{index}.{form}\"), ")?;
        }
        table.push_str("},\n");
    }
    let hash = format!("{:.16x}", digest.finalize());
    // For names as plain as these, `Debug` writes JSON.
    let chunks = format!("{chunks:?}");
    let code = format!(
        "const ROOT: &str = \"/assets/{hash}\";\nconst CHUNKS: &str = {chunks:?};\nconst FILES: &[Embedded] = &[\n{table}];\n"
    );
    Ok(fs::write(out.join("assets.rs"), code)?)
}
