//! Lists the files of `migrations/`, so that adding a migration needs no Rust.

use std::{env, error::Error, fmt::Write as _, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../../migrations");
    let mut names: Vec<String> = Vec::new();
    for file in fs::read_dir("../../migrations/sqlite")? {
        names.extend(file?.file_name().to_string_lossy().strip_suffix(".sql").map(str::to_owned));
    }
    names.sort();
    let mut table = String::new();
    for (version, name) in (1..).zip(names) {
        if !name.starts_with(&format!("{version:04}_")) {
            return Err(format!("the migration {name} must have the number {version:04}").into());
        }
        let [sqlite, postgres] = ["sqlite", "postgres"].map(|engine| {
            format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/../../migrations/{engine}/{name}.sql\"))")
        });
        writeln!(table, "({name:?}, {sqlite}, {postgres}),")?;
    }
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("migrations.rs"), format!("&[\n{table}]"))?)
}
