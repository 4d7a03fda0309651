//! The probe's cards, and what to do once the display is known or has stayed dark.

use std::io::{self, Write};

use serde::Serialize;

use super::script::as_hex;
use super::style::{self, Look};
use super::{picture, write_json};
use crate::charset::CodePage;
use crate::dissector::{CommandSet, Dissectors, Model, Route, hex};
use crate::encode::Setting;
use crate::encode::probe::Card;
use crate::uart::Port;

/// How many bytes of a card go on a line.
const BYTES_PER_LINE: usize = 26;

/// What a card can tell apart.
pub(crate) trait Candidate: Copy {
    /// What JSON calls a list of them.
    const KEY: &'static str;

    fn name(&self) -> &str;
}

impl Candidate for &CommandSet {
    const KEY: &'static str = "modes";

    fn name(&self) -> &str {
        CommandSet::name(self)
    }
}

impl Candidate for CodePage {
    const KEY: &'static str = "pages";

    fn name(&self) -> &str {
        self.into()
    }
}

pub(crate) fn names<T: Candidate>(candidates: &[T]) -> Vec<&str> {
    candidates.iter().map(T::name).collect()
}

pub(crate) fn json<T: Candidate>(out: impl Write, card: &Card<T>, likeliest: Option<&[T]>) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        #[serde(serialize_with = "as_hex")]
        hex: &'a [u8],
        #[serde(flatten)]
        faces: serde_json::Value,
        #[serde(skip_serializing_if = "Option::is_none")]
        likeliest: Option<Vec<&'a str>>,
    }
    let faces =
        card.faces.iter().map(|it| serde_json::json!({ T::KEY: names(&it.candidates), "rows": it.picture.all_rows() }));
    let faces = serde_json::json!({ T::KEY: faces.collect::<Vec<_>>() });
    write_json(out, &Document { hex: &card.bytes, faces, likeliest: likeliest.map(names) })
}

pub(crate) fn bytes<T>(mut out: impl Write, card: &Card<T>) -> io::Result<()> {
    card.bytes.chunks(BYTES_PER_LINE).try_for_each(|line| writeln!(out, "  {}", hex(line)))
}

/// Each face with its number, on as many lines as it has rows in use.
pub(crate) fn faces<T: Candidate>(mut out: impl Write, card: &Card<T>, look: Look) -> io::Result<()> {
    for (number, face) in (1..).zip(&card.faces) {
        let (rows, names) = (picture::row_lines(&face.picture, look), names(&face.candidates).join(", "));
        writeln!(out, "  {:>3} {}  {}", format!("#{number}"), rows[0], look.paint(style::BOLD, names))?;
        rows[1..face.picture.rows_in_use().max(1)].iter().try_for_each(|row| writeln!(out, "      {row}"))?;
    }
    Ok(())
}

/// All that the probe has found out.
pub(crate) struct Identity<'a> {
    /// The end, as the user named it, if there was one.
    pub end: Option<String>,
    /// Absent if the end has no line settings.
    pub port: Option<Port>,
    pub model: Model,
    pub mode: &'a CommandSet,
    /// Those that show the card alike.
    pub pages: Vec<CodePage>,
}

pub(crate) fn conclusion(mut out: impl Write, identity: &Identity<'_>, look: Look) -> io::Result<()> {
    let Identity { end, port, model, mode, pages } = identity;
    let line = port.map(|port| format!("at {} baud {}, ", port.baud, port.format)).unwrap_or_default();
    let other_names = mode.also_called.as_ref().map(|names| format!(" (also called {names})")).unwrap_or_default();
    let page = if pages.is_empty() { String::new() } else { format!(", with code page {}", names(pages).join(" or ")) };
    let verdict = format!("The display is {line}in {} mode{other_names}{page}.", mode.title());
    writeln!(out, "{}", look.paint(style::BOLD, verdict))?;

    let options = [
        port.map(|port| format!("--device-baud {}", port.baud)),
        port.filter(|port| port.format != Port::default().format).map(|port| format!("--device-line {}", port.format)),
        (*model != Model::default()).then(|| format!("--model {model}")),
        pages.first().map(|page| format!("--code-page {page}")),
        Some(format!("--mode {}", mode.name())),
    ];
    let options = options.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let (host, device) = if cfg!(windows) { ("COM11", "COM4") } else { ("pty:/tmp/pole", "/dev/ttyUSB0") };
    writeln!(out, "Choose that in the POS program. If it has no such choice, point it at a virtual port and run:")?;
    writeln!(out, "  poletap tap --host {host} --device {} {options} --translate", end.as_deref().unwrap_or(device))
}

/// What to check when no sign could be read.
pub(crate) fn dark_display(mut out: impl Write, dissectors: &Dissectors, end: &str, look: Look) -> io::Result<()> {
    let behind_printer = dissectors.modes().find_map(|mode| {
        let selector = Setting::Route(Route::Display).spell(mode)?;
        Some(format!(
            "Behind a printer, it gets nothing until it is selected, with {}. Try it at the printer's rate: \
             poletap show \"Hello\" --mode {} --to {end} --baud RATE",
            hex(&selector.bytes),
            mode.name()
        ))
    });
    let general = [
        "If garbage showed, the cable is sound. Try a rate that was not among these with --baud. A module with TTL \
         levels needs an inverter.",
        "If it stays dark when switched on, it lacks power. Some take that from pin 9, which most ports do not supply.",
        "If only its own message shows, no data arrives. Check the port with `poletap ports`, and try a null-modem \
         adapter: makers differ on whether pin 2 or pin 3 is data in.",
    ];
    let mut points: Vec<String> = general.map(str::to_owned).into_iter().chain(behind_printer).collect();
    let own = dissectors.model();
    for model in Model::real().filter(|&model| model == own || own == Model::default()) {
        let wiring = model.setup().wiring;
        points.extend((!wiring.is_empty()).then(|| format!("{}: {}.", model.title(), wiring.join("; "))));
    }
    points.extend(own.setup().cautions.iter().map(|caution| format!("Take care: {caution}.")));

    writeln!(out, "{}", look.paint(style::BOLD, "No setting could be read."))?;
    for point in &points {
        for (index, line) in style::wrap(point, look.prose_width().saturating_sub(2).max(1)).enumerate() {
            writeln!(out, "{} {}", if index == 0 { '-' } else { ' ' }, line.trim_end())?;
        }
    }
    Ok(())
}
