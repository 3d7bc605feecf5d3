//! Lists the problems in `configs/`, so that `modetarget new` offers each one that is shipped.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=configs");
    let folder = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("configs");
    let files = fs::read_dir(folder).map_err(|error| {
        format!("cannot list `configs`, a symbolic link; is git's core.symlinks off? {error}")
    })?;
    let mut entries = Vec::new();
    for file in files {
        let path = file?.path();
        if let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".ron")) {
            entries.push(format!("({name:?}, include_str!({path:?}))"));
        }
    }
    entries.sort();
    let list = format!("&[{}]", entries.join(", "));
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("shipped.rs"), list)?)
}
