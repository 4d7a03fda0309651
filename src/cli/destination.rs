//! Where results go. A command that fails leaves every file as it was.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use same_file::Handle;
use tempfile::TempPath;

use crate::output::{Colour, Look};

/// How a summary is written.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum SummaryFormat {
    /// For people
    #[default]
    Table,
    /// One JSON object, for scripts
    Json,
}

/// Standard output, or a file that counts only once [`Destination::commit`] is called.
pub struct Destination {
    writer: BufWriter<Box<dyn Write + Send>>,
    look: Look,
    /// Declared after the writer, as Windows cannot remove a file that is open.
    pending: Option<Pending>,
    name: String,
}

enum Pending {
    /// A new file. It is written in place, so that a live run that is interrupted keeps what it has.
    Created(TempPath),
    Replacement {
        new: TempPath,
        old: PathBuf,
    },
}

impl Destination {
    pub fn standard_output() -> Self {
        let stdout = io::stdout();
        let has_colour = anstream::AutoStream::choice(&stdout) != anstream::ColorChoice::Never;
        let terminal_width = || terminal_size::terminal_size_of(&stdout).map(|(width, _)| width.0.into());
        let asked_width = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let look =
            Look { width: terminal_width().or(asked_width), colour: if has_colour { Colour::On } else { Colour::Off } };
        // Only colour needs anstream, which translates it for old Windows consoles.
        let writer: Box<dyn Write + Send> = if has_colour { Box::new(anstream::stdout()) } else { Box::new(stdout) };
        Self { writer: BufWriter::new(writer), look, pending: None, name: "the output".to_owned() }
    }

    /// Standard output for bytes that are no text.
    pub fn binary_output() -> anyhow::Result<Self> {
        ensure!(!io::stdout().is_terminal(), "pcap is not for a terminal: send it to a file or a pipe");
        Ok(Self { writer: BufWriter::new(Box::new(io::stdout())), look: Look::default(), ..Self::standard_output() })
    }

    pub fn file(path: &Path, inputs: &InputFiles) -> anyhow::Result<Self> {
        inputs.spare(path)?;
        let (file, pending) = create(path).with_context(|| format!("cannot write {}", path.display()))?;
        let name = path.display().to_string();
        Ok(Self { writer: BufWriter::new(Box::new(file)), look: Look::default(), pending, name })
    }

    /// The file at `path`, unless there is none or it is `-`.
    pub fn file_if_named(path: Option<&Path>, inputs: &InputFiles) -> anyhow::Result<Option<Self>> {
        path.filter(|&path| path != Path::new("-")).map(|path| Self::file(path, inputs)).transpose()
    }

    pub fn look(&self) -> Look {
        self.look
    }

    pub fn commit(mut self) -> anyhow::Result<()> {
        self.flush()?;
        let Self { writer, pending, name, .. } = self;
        drop(writer);
        let kept = match pending {
            Some(Pending::Created(path)) => path.keep().map(drop),
            Some(Pending::Replacement { new, old }) => new.persist(old),
            None => Ok(()),
        };
        kept.map_err(|failure| failure.error).with_context(|| format!("cannot write {name}"))
    }

    /// Keeps the kind, by which a closed pipe is known.
    fn named(&self, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.named(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.named(&error))
    }
}

fn create(path: &Path) -> io::Result<(File, Option<Pending>)> {
    match fs::metadata(path) {
        Ok(metadata) if metadata.is_file() => {
            // Renaming would get round a file's own protection.
            File::options().append(true).open(path)?;
            let old = fs::canonicalize(path)?;
            let (file, new) =
                tempfile::Builder::new().prefix(".poletap").tempfile_in(old.parent().unwrap_or(&old))?.into_parts();
            file.set_permissions(metadata.permissions())?;
            Ok((file, Some(Pending::Replacement { new, old })))
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound && !path.is_symlink() => {
            let file = File::create(path)?;
            let created =
                file.metadata().is_ok_and(|metadata| metadata.is_file()).then(|| TempPath::try_from_path(path));
            Ok((file, created.transpose()?.map(Pending::Created)))
        }
        // A pipe or a device.
        _ => Ok((File::create(path)?, None)),
    }
}

/// The regular files that a command reads, under any of their names.
pub struct InputFiles(Vec<Handle>);

impl InputFiles {
    /// Without a `capture`, standard input counts. Fails if standard output leads into one of them.
    pub fn new<'a>(capture: Option<&'a Path>, others: impl Iterator<Item = &'a Path>) -> anyhow::Result<Self> {
        let stdin = Handle::stdin().ok().filter(|handle| capture.is_none() && is_regular(handle));
        let inputs = Self(capture.into_iter().chain(others).filter_map(regular_file).chain(stdin).collect());
        if Handle::stdout().is_ok_and(|stdout| inputs.0.contains(&stdout)) {
            bail!("the output leads into the input file; send it somewhere else");
        }
        Ok(inputs)
    }

    fn spare(&self, path: &Path) -> anyhow::Result<()> {
        let is_input = regular_file(path).is_some_and(|output| self.0.contains(&output));
        ensure!(!is_input, "{} is the input; name another file for the output", path.display());
        Ok(())
    }
}

/// Whether both paths lead to one regular file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    regular_file(a).is_some_and(|a| Some(a) == regular_file(b))
}

/// To open a pipe, just to look at it, could block.
fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

fn is_regular(handle: &Handle) -> bool {
    handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file())
}
