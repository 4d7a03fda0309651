//! `poletap show`.

mod setup;

use std::io::{self, IsTerminal};
use std::num::NonZeroU32;

use anyhow::{Context, bail, ensure};
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;

use self::setup::SetupArgs;
use crate::charset::CodePage;
use crate::cli::decoding::TableArgs;
use crate::cli::destination::Destination;
use crate::cli::flow::FlowArgs;
use crate::cli::message;
use crate::cli::speaking::{mode_named, on_line, remark_on, send, tell};
use crate::dissector::{Lamp, MAX_ROWS, State};
use crate::encode::{Caveat, Caveats, Painter, Phrasebook, Pole, Scene, SceneRow};
use crate::output::script::{Script, ScriptFormat};
use crate::output::{caveats, counted};
use crate::screen::{LAMPS, Picture, Position};
use crate::tap::{End, Player, Remark, Settings, Target};
use crate::wire::CharacterFormat;

/// Far more than any marquee holds.
const MAX_ROW_LENGTH: usize = 1000;

/// Give the bytes that put some rows on a display, or send them
#[derive(clap::Args)]
#[command(after_help = "Example:
  poletap show \"Coffee          3.50\" \"Total           3.50\" --mode escpos --to COM4
  poletap show \"Welcome to the corner shop\" --scroll 1 --mode cd5220 --format csharp
  poletap show --model vd220 --switch-to logic")]
pub struct Args {
    /// The rows, from the top
    #[arg(value_name = "ROW", allow_negative_numbers = true, conflicts_with = "setup")]
    rows: Vec<String>,

    /// The command set that the display is in; `poletap probe` finds it
    #[arg(long, value_name = "SET", required_unless_present = "setup")]
    mode: Option<String>,

    /// Scroll this row, counted from 1; may be repeated
    #[arg(long, value_name = "ROW", requires = "rows")]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=MAX_ROWS as i64))]
    scroll: Vec<u8>,

    /// The brightness in percent; the display takes the nearest that it has
    #[arg(long, value_name = "PERCENT", conflicts_with = "setup")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100))]
    brightness: Option<u32>,

    /// Whether the cursor shows, after the last character [default: off]
    #[arg(long, conflicts_with = "setup")]
    cursor: Option<Switch>,

    /// The lamp to light on a price display
    #[arg(long, conflicts_with = "setup")]
    #[arg(value_parser = PossibleValuesParser::new(Lamp::VARIANTS).try_map(|it| it.parse::<Lamp>()))]
    lamp: Option<Lamp>,

    /// How to write the bytes
    #[arg(long, value_enum, default_value_t)]
    format: ScriptFormat,

    /// The display's code page at power-on, such as cp850 or windows-1251
    #[arg(long, value_name = "PAGE")]
    code_page: Option<CodePage>,

    #[command(flatten)]
    sending: SendingArgs,

    #[command(flatten)]
    setup: SetupArgs,

    #[command(flatten)]
    tables: TableArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Sending")]
struct SendingArgs {
    /// Send the bytes to a serial port, pty:LINK, tcp:HOST:PORT or listen:[ADDRESS:]PORT
    #[arg(long, value_name = "END")]
    to: Option<End>,

    /// Bits per second [default: as is usual in the mode]
    #[arg(long, value_name = "RATE", requires = "to")]
    baud: Option<NonZeroU32>,

    /// Data bits, parity and stop bits [default: as is usual in the mode]
    #[arg(long, value_name = "8N1")]
    line: Option<CharacterFormat>,

    #[command(flatten)]
    flow: FlowArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Switch {
    On,
    Off,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let dissectors = self.tables.load()?;
        let mode = self.mode.as_deref().map(|name| mode_named(dissectors, name).context("--mode")).transpose()?;
        let mode = mode.unwrap_or(dissectors.factory_mode());
        let pole = Pole { page: self.code_page, ..Pole::new(dissectors, mode) };
        let pole = on_line(pole, self.sending.line.unwrap_or(mode.line.format))?;
        let is_binary = self.format == ScriptFormat::Raw;
        ensure!(
            !is_binary || !io::stdout().is_terminal(),
            "raw bytes are not for a terminal: send them to a file or a pipe"
        );

        let (mut script, remarks) = self.script(pole)?;
        script.notes = remarks.iter().map(|(Remark::Note(words) | Remark::Warning(words))| words.clone()).collect();
        if let Some(end) = &self.sending.to {
            let settings =
                Settings { baud: self.sending.baud.map_or(mode.line.baud, NonZeroU32::get), format: pole.format };
            let mut player = Player::open(Target { end: end.clone(), settings, flow: self.sending.flow.flow }, tell)?;
            send(&script, &mut player)?;
            player.finish()?;
            let count = counted(script.lines.iter().map(|line| line.bytes.len() as u64).sum(), "byte");
            let line = if matches!(end, End::Serial(_)) { format!(" at {settings}") } else { String::new() };
            message::note(format_args!("sent {count} to {end}{line}"));
        }
        let mut out = if is_binary { Destination::binary_output()? } else { Destination::standard_output() };
        let look = out.look();
        script.write(&mut out, self.format, look)?;
        out.commit()?;
        remarks.into_iter().for_each(tell);
        Ok(())
    }

    fn script(&self, pole: Pole<'_>) -> anyhow::Result<(Script, Vec<Remark>)> {
        if let Some(bytes) = self.setup.bytes(pole)? {
            let script = Script::new(&bytes, pole);
            let remarks = setup::remarks(&script, pole);
            return Ok((script, remarks));
        }
        let mut caveats = Caveats::default();
        let bytes = match self.rows.is_empty() {
            true => self.adjustments(pole, &mut caveats)?,
            false => Painter::new(pole).paint(&self.scene(pole)?, &mut caveats),
        };
        let picture = pole.shows(&bytes);
        // To play the bytes on each model tells more.
        let caveats = std::iter::from_fn(|| caveats.take())
            .filter(|it| !matches!(it, Caveat::PageDiffers(..) | Caveat::Unlisted { .. }));
        let remarks = caveats.map(|it| remark_on(&it, pole)).chain(differences(&bytes, &picture, pole)).collect();
        Ok((Script { picture: Some(picture).filter(|_| !self.rows.is_empty()), ..Script::new(&bytes, pole) }, remarks))
    }

    fn scene(&self, pole: Pole<'_>) -> anyhow::Result<Scene> {
        let (rules, display) = (pole.mode.rules, caveats::display(pole));
        ensure!(
            self.rows.len() <= rules.rows,
            "{display} has {}, not {}; put each row in double quotes",
            counted(rules.rows as u64, "row"),
            self.rows.len()
        );
        ensure!(self.rows.iter().all(|row| row.len() <= MAX_ROW_LENGTH), "a row has at most {MAX_ROW_LENGTH} bytes");
        if let Some(row) = self.scroll.iter().find(|&&row| usize::from(row) > self.rows.len()) {
            bail!("--scroll {row} names a row that is not given");
        }
        let row = |(number, text): (u8, &String)| match self.scroll.contains(&number) {
            true => SceneRow::scrolling(text),
            false => SceneRow::still(text),
        };
        let mut scene = Scene::of((1..).zip(&self.rows).map(row));
        scene.brightness = self.brightness.unwrap_or(scene.brightness);
        scene.lamps = LAMPS.map(|lamp| Some(lamp) == self.lamp);
        if self.cursor == Some(Switch::On) {
            let (row, text) = (self.rows.len() - 1, self.rows.last().map_or("", String::as_str));
            let column = unicode_width::UnicodeWidthStr::width(text).min(rules.columns - 1);
            (scene.cursor, scene.kind) = (Some(Position { row, column }), rules.cells);
        }
        Ok(scene)
    }

    /// The commands for what is asked, and no others, so that the screen stays as it is.
    fn adjustments(&self, pole: Pole<'_>, caveats: &mut Caveats) -> anyhow::Result<Vec<u8>> {
        let book = Phrasebook::new(pole);
        let state = |switch| if switch == Switch::On { State::On } else { State::Off };
        let asked = [
            self.brightness.map(|percent| ("the brightness", book.brightness(percent))),
            self.cursor.map(|switch| ("the cursor", book.cursor(state(switch)))),
            self.lamp.map(|lamp| ("that lamp", book.lamp(lamp))),
        ];
        let mut bytes = Vec::new();
        for (what, utterance) in asked.into_iter().flatten() {
            let said = utterance.with_context(|| format!("{} has no command for {what}", caveats::display(pole)))?;
            caveats.add_all(book.doubt_about(said.command));
            bytes.extend(said.bytes);
        }
        ensure!(!bytes.is_empty(), "give the rows to show, each in double quotes; \"\" blanks the screen");
        Ok(bytes)
    }
}

/// Names the models on which `bytes` do not give `picture`, with what they give there.
fn differences(bytes: &[u8], picture: &Picture, pole: Pole<'_>) -> Vec<Remark> {
    let mut outcomes: Vec<(String, Vec<_>)> = Vec::new();
    for (model, other) in pole.possible_models().filter_map(|model| Some((model, pole.on(model)?.shows(bytes)))) {
        let outcome = if !other.reads_as(picture) {
            let rows: Vec<_> = other.all_rows().iter().map(|row| format!("\"{}\"", row.trim_end())).collect();
            format!("show {}", rows.join(" and "))
        } else if other.remarks() != picture.remarks() {
            let [here, there] = [picture, &other].map(|it| it.remarks().join("; "));
            if there.is_empty() { format!("do not give: {here}") } else { format!("give: {there}") }
        } else {
            continue;
        };
        match outcomes.iter_mut().find(|(known, _)| *known == outcome) {
            Some((_, models)) => models.push(model),
            None => outcomes.push((outcome, vec![model])),
        }
    }
    let remark = |(outcome, models): (String, Vec<_>)| {
        Remark::Note(format!("on {} these bytes {outcome}; give --model for its own", caveats::listed(&models)))
    };
    outcomes.into_iter().map(remark).collect()
}
