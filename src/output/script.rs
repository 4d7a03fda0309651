//! Bytes for a display, written out for people, for scripts, or to be pasted into a program.

use std::io::{self, Write};

use serde::Serialize;

use super::style::{self, Look};
use super::{picture, write_json};
use crate::dissector::{Op, hex};
use crate::encode::Pole;
use crate::screen::Picture;

/// How many bytes a line of the table has.
const BYTES_PER_LINE: usize = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum ScriptFormat {
    /// For people: each command with its meaning, and the screen
    #[default]
    Table,
    /// Pairs of hex digits on one line
    Hex,
    /// The bytes themselves
    Raw,
    /// One JSON object, for scripts
    Json,
    /// An array for C and C++
    C,
    /// An array for C#
    Csharp,
    /// An array for Java
    Java,
    /// A bytes object for Python
    Python,
    /// A Uint8Array for JavaScript
    Js,
    /// An array for Visual Basic .NET
    Vb,
}

/// Bytes, as the display that they are for reads them.
pub(crate) struct Script {
    pub lines: Vec<ScriptLine>,
    /// Absent if the bytes are only settings.
    pub picture: Option<Picture>,
    pub mode: String,
    pub model: String,
    pub notes: Vec<String>,
}

/// One command, or one run of text.
#[derive(Serialize)]
pub(crate) struct ScriptLine {
    #[serde(rename = "hex", serialize_with = "as_hex")]
    pub bytes: Vec<u8>,
    #[serde(skip)]
    pub op: Op,
    mnemonic: String,
    summary: String,
    pub stored: bool,
}

/// How a language writes an array of bytes.
struct Syntax {
    opening: &'static str,
    closing: &'static str,
    comment: &'static str,
    literal: fn(u8) -> String,
}

pub(crate) fn as_hex<S: serde::Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>())
}

impl Script {
    pub fn new(bytes: &[u8], pole: Pole<'_>) -> Self {
        let mut lines = Vec::new();
        pole.read(bytes, |frame| {
            lines.push(ScriptLine {
                bytes: frame.bytes.to_vec(),
                op: frame.op(),
                mnemonic: frame.mnemonic().to_string(),
                summary: frame.summary().to_string(),
                stored: frame.command.is_some_and(|command| command.stored),
            });
        });
        let (mode, model) = (pole.mode.name().to_owned(), pole.dissectors.model().to_string());
        Self { lines, picture: None, mode, model, notes: Vec::new() }
    }

    pub fn is_stored(&self) -> bool {
        self.lines.iter().any(|line| line.stored)
    }

    fn bytes(&self) -> Vec<u8> {
        self.lines.iter().flat_map(|line| line.bytes.iter().copied()).collect()
    }

    pub fn write(&self, mut out: impl Write, format: ScriptFormat, look: Look) -> io::Result<()> {
        let c_like = |opening, closing| Syntax { opening, closing, comment: "//", literal: |it| format!("0x{it:02X}") };
        let syntax = match format {
            ScriptFormat::Table => return self.table(out, look),
            ScriptFormat::Hex => return writeln!(out, "{}", hex(&self.bytes())),
            ScriptFormat::Raw => return out.write_all(&self.bytes()),
            ScriptFormat::Json => return self.json(out),
            ScriptFormat::C => c_like("const unsigned char bytes[] = {", "};"),
            ScriptFormat::Csharp => c_like("byte[] bytes = {", "};"),
            ScriptFormat::Js => c_like("const bytes = Uint8Array.from([", "]);"),
            ScriptFormat::Python => Syntax { comment: "#", ..c_like("data = bytes([", "])") },
            // Java's bytes have a sign.
            ScriptFormat::Java => Syntax {
                literal: |it| format!("{}0x{it:02X}", if it.is_ascii() { "" } else { "(byte) " }),
                ..c_like("byte[] bytes = {", "};")
            },
            ScriptFormat::Vb => Syntax {
                opening: "Dim bytes() As Byte = {",
                closing: "}",
                comment: "'",
                literal: |it| format!("&H{it:02X}"),
            },
        };
        self.source(out, &syntax)
    }

    fn source(&self, mut out: impl Write, syntax: &Syntax) -> io::Result<()> {
        writeln!(out, "{}", syntax.opening)?;
        for (number, line) in (1..).zip(&self.lines) {
            let literals: Vec<String> = line.bytes.iter().copied().map(syntax.literal).collect();
            // Visual Basic takes no comma after the last.
            let comma = if number < self.lines.len() { "," } else { "" };
            writeln!(out, "    {}{comma} {} {}", literals.join(", "), syntax.comment, comment(&line.meaning()))?;
        }
        writeln!(out, "{}", syntax.closing)
    }

    fn table(&self, mut out: impl Write, look: Look) -> io::Result<()> {
        let hex_width = self.lines.iter().map(|line| 3 * line.bytes.len().min(BYTES_PER_LINE)).max().unwrap_or(0);
        let name_width = self.lines.iter().map(|line| line.mnemonic.len()).max().unwrap_or(0);
        for line in &self.lines {
            let mut pieces = line.bytes.chunks(BYTES_PER_LINE).map(|piece| hex(piece).to_string());
            let mnemonic = look.paint(style::BOLD, format!("{:name_width$}", line.mnemonic));
            writeln!(out, "{:hex_width$} {mnemonic}  {}", pieces.next().unwrap_or_default(), line.meaning())?;
            pieces.try_for_each(|piece| writeln!(out, "{piece}"))?;
        }
        let Some(picture) = &self.picture else { return Ok(()) };
        writeln!(out, "\n{}", picture::boxed(picture, look).join("\n"))
    }

    fn json(&self, out: impl Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Document<'a> {
            #[serde(serialize_with = "as_hex")]
            hex: Vec<u8>,
            mode: &'a str,
            model: &'a str,
            stored: bool,
            commands: &'a [ScriptLine],
            rows: Option<Vec<String>>,
            notes: &'a [String],
        }
        let Self { lines, picture, mode, model, notes } = self;
        let rows = picture.as_ref().map(Picture::all_rows);
        write_json(
            out,
            &Document { hex: self.bytes(), mode, model, stored: self.is_stored(), commands: lines, rows, notes },
        )
    }
}

impl ScriptLine {
    fn meaning(&self) -> String {
        if self.stored { format!("{} (stored: send it once)", self.summary) } else { self.summary.clone() }
    }
}

/// A compiler may read its source in any code page, and Java acts on `\u` even in a comment.
fn comment(meaning: &str) -> String {
    deunicode::deunicode(meaning).replace(|it: char| it == '\\' || !(it == ' ' || it.is_ascii_graphic()), "?")
}
