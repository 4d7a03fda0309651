//! Packs the built-in tables as MessagePack. To parse them as TOML would take a quarter of a short run.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=dissectors");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo sets OUT_DIR")?);
    for folder in ["dissectors", "dissectors/models"].map(Path::new) {
        fs::create_dir_all(out.join(folder))?;
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            if path.extension().is_some_and(|extension| extension == "toml") {
                match fs::read_to_string(&path)?.parse::<toml::Table>() {
                    Ok(table) => fs::write(out.join(&path).with_extension("packed"), rmp_serde::to_vec(&table)?)?,
                    Err(error) => println!("cargo::error={}: {}", path.display(), error.to_string().replace('\n', " ")),
                }
            }
        }
    }
    Ok(())
}
