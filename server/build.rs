//! Gathers the files that the binary serves: the styles, `public/` and, in a release build, the wasm bundle.

use std::{
    env,
    fmt::Write as _,
    fs,
    io::Write as _,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use sha2::{Digest, Sha256};

const WASM_TARGET: &str = "wasm32-unknown-unknown";
const WASM_PROFILE: &str = "wasm-release";

/// A file's path under the assets' prefix, and its content.
type Asset = (String, Vec<u8>);

fn main() -> Result<()> {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("..");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let is_release = env::var("PROFILE")? == "release";
    println!("cargo::rerun-if-env-changed=LEPTOS_OUTPUT_NAME");

    let styles = files_in(&root.join("style"))?.into_iter().flat_map(|(_, css)| css);
    let mut assets: Vec<Asset> = vec![("style.css".to_owned(), styles.collect())];
    assets.extend(files_in(&root.join("public"))?);
    if is_release && env::var_os("LEPTOS_OUTPUT_NAME").is_none() {
        if has_wasm_target()? {
            assets.extend(bundle(&root, &out)?);
        } else {
            println!(
                "cargo::warning=no {WASM_TARGET} target: pages will work, but without copying or live search. Run scripts/setup."
            );
        }
    }
    embed(&assets, &out, is_release)
}

/// In the order of their names.
fn files_in(folder: &Path) -> Result<Vec<Asset>> {
    watch(folder);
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

fn bundle(root: &Path, out: &Path) -> Result<Vec<Asset>> {
    for source in ["app", "crates/domain", "crates/texts", "locales", "frontend", "Cargo.lock", "Cargo.toml"] {
        watch(&root.join(source));
    }
    // Beside the outer build's folder, which is locked: OUT_DIR is `<target>/release/build/<package>/out`.
    let target = out.ancestors().nth(4).unwrap_or(out).join("frontend");
    let status = Command::new(env::var("CARGO")?)
        .current_dir(root)
        .args([
            "build",
            "--locked",
            "--package",
            "frontend",
            "--target",
            WASM_TARGET,
            "--profile",
            WASM_PROFILE,
            "--target-dir",
        ])
        .arg(&target)
        .env_remove("CARGO_BUILD_BUILD_DIR")
        .env_remove("CARGO_ENCODED_RUSTFLAGS")
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .status()
        .context("starting the frontend's build")?;
    ensure!(status.success(), "the frontend did not build");

    let package = out.join("pkg");
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(target.join(WASM_TARGET).join(WASM_PROFILE).join("frontend.wasm"))
        .out_name("promptshelf")
        .web(true)?
        .typescript(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(&package)?;
    let read = |name: &str| Ok((format!("pkg/{name}"), fs::read(package.join(name))?));
    ["promptshelf.js", "promptshelf_bg.wasm"].into_iter().map(read).collect()
}

/// Writes each file plain and compressed, and `assets.rs`, which includes them.
fn embed(assets: &[Asset], out: &Path, is_release: bool) -> Result<()> {
    let (mut digest, mut table) = (Sha256::new(), String::new());
    for (index, (name, plain)) in assets.iter().enumerate() {
        digest.update(name);
        digest.update(plain);
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        gzip.write_all(plain)?;
        let mut brotli = brotli::CompressorWriter::new(Vec::new(), 4096, if is_release { 11 } else { 1 }, 22);
        brotli.write_all(plain)?;
        write!(table, "Embedded {{ name: {name:?}, ")?;
        for (form, bytes) in [("plain", plain), ("gzip", &gzip.finish()?), ("brotli", &brotli.into_inner())] {
            fs::write(out.join(format!("{index}.{form}")), bytes)?;
            write!(table, "{form}: include_bytes!(\"{index}.{form}\"), ")?;
        }
        table.push_str("},\n");
    }
    let hash = format!("{:.16x}", digest.finalize());
    Ok(fs::write(
        out.join("assets.rs"),
        format!("const ROOT: &str = \"/assets/{hash}\";\nconst FILES: &[Embedded] = &[\n{table}];\n"),
    )?)
}
