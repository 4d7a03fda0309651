//! Puts the dissector and a copy of this program into the user's Wireshark folders.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::Context;

use crate::cli::message;

const DISSECTOR: &str = include_str!("../../../../dissectors/poletap.lua");

/// The files that make up an installation.
struct Places {
    dissector: PathBuf,
    programs: Vec<PathBuf>,
}

pub fn install() -> anyhow::Result<()> {
    let Places { dissector, programs } = Places::of_user()?;
    let program = env::current_exe().context("cannot find the running program")?;
    put(&dissector, |draft| fs::write(draft, DISSECTOR))?;
    for path in &programs {
        put(path, |draft| fs::copy(&program, draft).map(drop))?;
    }
    message::note("restart Wireshark, and find poletap in its list of interfaces");
    Ok(())
}

pub fn uninstall() -> anyhow::Result<()> {
    let Places { dissector, programs } = Places::of_user()?;
    for path in [dissector].into_iter().chain(programs).filter(|path| path.exists()) {
        fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        message::note(format_args!("removed {}", path.display()));
    }
    Ok(())
}

/// Replaces a file in one step, which also works on a program that is running.
fn put(path: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> anyhow::Result<()> {
    let replace = || {
        let folder = path.parent().unwrap_or(path);
        fs::create_dir_all(folder)?;
        let draft = tempfile::NamedTempFile::new_in(folder)?.into_temp_path();
        write(&draft)?;
        io::Result::Ok(draft.persist(path)?)
    };
    replace().with_context(|| format!("cannot install {} (is it in use?)", path.display()))?;
    message::note(format_args!("installed {}", path.display()));
    Ok(())
}

impl Places {
    #[cfg(windows)]
    fn of_user() -> anyhow::Result<Self> {
        let settings = folder_in("WIRESHARK_CONFIG_DIR")
            .or_else(|| folder_in("WIRESHARK_APPDATA"))
            .or_else(|| Some(folder_in("APPDATA")?.join("Wireshark")))
            .context("cannot find Wireshark's folder, as APPDATA is not set")?;
        Ok(Self {
            dissector: settings.join(r"plugins\poletap.lua"),
            programs: vec![settings.join(r"extcap\poletap.exe")],
        })
    }

    #[cfg(not(windows))]
    fn of_user() -> anyhow::Result<Self> {
        let home = env::home_dir().context("cannot find your home folder")?;
        let settings = folder_in("WIRESHARK_CONFIG_DIR").unwrap_or_else(|| {
            let usual = folder_in("XDG_CONFIG_HOME").unwrap_or(home.join(".config")).join("wireshark");
            let old = home.join(".wireshark");
            // Creating the usual folder would make Wireshark ignore the settings in the old one.
            if old.is_dir() && !usual.is_dir() { old } else { usual }
        });
        let library = home.join(".local/lib/wireshark");
        Ok(Self {
            dissector: library.join("plugins/poletap.lua"),
            // Wireshark looks in the first place from version 4.2 on, and in the second before.
            programs: vec![library.join("extcap/poletap"), settings.join("extcap/poletap")],
        })
    }
}

fn folder_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}
