//! `poletap probe --to`: sends, and asks what showed.

use std::io::Write;
use std::time::Duration;

use anyhow::{Context, bail};

use super::Args;
use super::keyboard::Keyboard;
use crate::charset::CodePage;
use crate::cli::destination::Destination;
use crate::cli::message;
use crate::cli::speaking::{on_line, send, tell};
use crate::dissector::{CellKind, CommandSet, Dissectors};
use crate::encode::probe::{Card, Sweep};
use crate::encode::{Caveats, Painter, Pole, Scene, SceneRow};
use crate::output::probe::{self, Candidate, Identity};
use crate::output::script::Script;
use crate::tap::{End, Flow, Player, Settings, Target};
use crate::uart::Port;

pub struct Interview<'a> {
    dissectors: &'static Dissectors,
    end: &'a End,
    /// What is known of the line before the sweep.
    given: Option<Port>,
    wants_page: bool,
    pause: Duration,
    sweep: Sweep,
    player: Player,
    keyboard: Keyboard,
    out: Destination,
}

fn settings(Port { baud, format }: Port) -> Settings {
    Settings { baud, format }
}

impl<'a> Interview<'a> {
    pub fn open(args: &Args, end: &'a End, dissectors: &'static Dissectors) -> anyhow::Result<Self> {
        let given = args.baud.map(|baud| Port { baud: baud.get(), format: args.line.unwrap_or_default() });
        on_line(Pole::new(dissectors, dissectors.factory_mode()), given.unwrap_or_default().format)?;
        // A display that has not been understood yet cannot be expected to say that it is ready.
        let target = Target { end: end.clone(), settings: settings(given.unwrap_or_default()), flow: Flow::None };
        Ok(Self {
            dissectors,
            end,
            given,
            wants_page: args.pages,
            pause: args.pause,
            player: Player::open(target, tell)?,
            sweep: Sweep::new(dissectors),
            keyboard: Keyboard::new(),
            out: Destination::standard_output(),
        })
    }

    pub fn run(mut self, mode: Option<&'static CommandSet>) -> anyhow::Result<()> {
        let look = self.out.look();
        let port = match self.given {
            None if matches!(self.end, End::Serial(_)) => self.find_line()?,
            given => Some(given.unwrap_or_default()),
        };
        let Some(port) = port else {
            probe::dark_display(&mut self.out, self.dissectors, &self.end.to_string(), look)?;
            return self.close();
        };
        let mode = match mode {
            Some(mode) => mode,
            None => self.find_mode(port)?,
        };
        let pole = on_line(Pole::new(self.dissectors, mode), port.format)?;
        let pages = if self.wants_page { self.find_page(pole)? } else { Vec::new() };

        // This also undoes the scroll modes and the like that the cards have set.
        let port = Some(port).filter(|_| matches!(self.end, End::Serial(_)));
        let rows = [mode.title().to_owned(), port.map(Sweep::name).unwrap_or_default()];
        let greeting =
            Painter::new(pole).paint(&Scene::of(rows.map(|row| SceneRow::still(&row))), &mut Caveats::default());
        send(&Script::new(&greeting, pole), &mut self.player)?;
        let identity = Identity { end: Some(self.end.to_string()), port, model: self.dissectors.model(), mode, pages };
        probe::conclusion(&mut self.out, &identity, look)?;
        self.close()
    }

    fn close(self) -> anyhow::Result<()> {
        self.player.finish()?;
        self.out.commit()
    }

    /// `None` means that no sign could be read.
    fn find_line(&mut self) -> anyhow::Result<Option<Port>> {
        self.say("Watch the display. As soon as it shows a number that you can read, type it and press Enter.\n")?;
        let ports = self.sweep.ports.clone();
        for (index, &port) in ports.iter().enumerate() {
            let pause = if self.show_sign(port)? { self.pause } else { Duration::ZERO };
            let was_shown =
                |answer: &str| self.sweep.named(answer).is_some_and(|named| ports[..=index].contains(&named));
            if self.keyboard.wait(pause, was_shown) {
                return Ok(self.keyboard.answer().and_then(|answer| self.sweep.named(&answer)));
            }
        }
        loop {
            let answer = self.ask("That was the last. Which could you read first? Enter alone for none: ")?;
            match self.sweep.named(&answer) {
                None if answer.is_empty() || answer.eq_ignore_ascii_case("none") => return Ok(None),
                None => {
                    let names: Vec<String> = ports.iter().copied().map(Sweep::name).collect();
                    self.say(&format!("The names were: {}.\n", names.join(", ")))?;
                }
                named => return Ok(named),
            }
        }
    }

    /// Sets the line to `port`, and sends its sign. Says whether both could be done.
    fn show_sign(&mut self, port: Port) -> anyhow::Result<bool> {
        let wanted = settings(port);
        let took = self.player.configure(None, wanted);
        let Some(sign) = self.sweep.sign(port) else {
            message::warning(format_args!("{wanted} is left out: at another rate, its sign might change a setting"));
            return Ok(false);
        };
        match took {
            Ok(took) if took == wanted => self.player.send(None, &sign).and_then(|()| self.player.drain())?,
            Ok(_) => message::warning(format_args!("{wanted} is left out, as {} cannot do it", self.end)),
            Err(ref error) => message::warning(format_args!("{wanted} is left out: {error}")),
        }
        Ok(took.is_ok_and(|took| took == wanted))
    }

    fn find_mode(&mut self, port: Port) -> anyhow::Result<&'static CommandSet> {
        // The sign wakes a display that a later one has left with its printer selected.
        if matches!(self.end, End::Serial(_)) && !self.show_sign(port)? {
            bail!("the port cannot be set to {}", settings(port));
        }
        let card = Card::of_modes(self.dissectors);
        self.player.send(None, &card.bytes)?;
        let modes = self.read_off(&card, "Now type its top row: ")?;
        if let [first, others @ ..] = &modes[..] {
            if !others.is_empty() {
                self.say(&format!(
                    "{} show the card alike; the first is assumed.\n",
                    probe::names(&modes).join(" and ")
                ))?;
            }
            return Ok(first);
        }
        bail!("at {} the display is in no mode that poletap knows; its manual may name one", settings(port))
    }

    fn find_page(&mut self, pole: Pole<'static>) -> anyhow::Result<Vec<CodePage>> {
        if pole.mode.rules.cells == CellKind::Digits || !pole.carries(&[u8::MAX]) {
            self.say("It shows no characters beyond ASCII in this mode and on this line, so it needs no code page.\n")?;
            return Ok(Vec::new());
        }
        let card = Card::of_pages(pole);
        send(&Script::new(&card.bytes, pole), &mut self.player)?;
        let look = self.out.look();
        probe::faces(&mut self.out, &card, look)?;
        self.read_off(&card, "Which does it show? Type its number, as in #1, or Enter alone for none: ")
    }

    /// The candidates of the one face that the user types or picks. None, if they give up.
    fn read_off<T: Candidate>(&mut self, card: &Card<T>, question: &str) -> anyhow::Result<Vec<T>> {
        let mut answer = self.ask(question)?;
        while !answer.is_empty() {
            let by_number = answer
                .strip_prefix('#')
                .and_then(|number| card.faces.get(number.parse::<usize>().ok()?.checked_sub(1)?));
            let likeliest = card.likeliest(&answer);
            let by_text = || card.faces.iter().find(|face| probe::names(&face.candidates) == probe::names(&likeliest));
            if let Some(face) = by_number.or_else(by_text) {
                return Ok(face.candidates.clone());
            }
            let look = self.out.look();
            probe::faces(&mut self.out, card, look)?;
            answer = self.ask("That is not one of these. Type its number, as in #1, or Enter alone for none: ")?;
        }
        Ok(Vec::new())
    }

    fn say(&mut self, words: &str) -> std::io::Result<()> {
        self.out.write_all(words.as_bytes()).and_then(|()| self.out.flush())
    }

    fn ask(&mut self, question: &str) -> anyhow::Result<String> {
        self.say(question)?;
        self.keyboard.answer().context("the input has ended, and the probe needs an answer")
    }
}
