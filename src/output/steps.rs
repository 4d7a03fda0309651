//! Writes screens as they come, so that a week of them takes no memory.

use std::io::{self, Write};

use serde::Serialize;

use super::picture::{PictureRecord, boxed};
use super::style::{self, Look};
use super::{clock, write_json};
use crate::screen::{Picture, Step};
use crate::wire::seconds;

#[derive(Serialize)]
struct StepRecord {
    offset: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<f64>,
    #[serde(flatten)]
    picture: PictureRecord,
}

#[derive(Serialize)]
struct LastRecord {
    #[serde(flatten)]
    picture: PictureRecord,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    guess: bool,
}

enum Form {
    Drawing(Look),
    Json,
}

pub(crate) struct StepWriter<W> {
    output: W,
    form: Form,
    count: u64,
    is_guess: bool,
    failure: Option<io::Error>,
}

impl<W: Write> StepWriter<W> {
    pub fn drawing(output: W, look: Look) -> Self {
        Self { output, form: Form::Drawing(look), count: 0, is_guess: false, failure: None }
    }

    pub fn json(output: W) -> Self {
        Self { output, form: Form::Json, count: 0, is_guess: false, failure: None }
    }

    pub fn output(&mut self) -> &mut W {
        &mut self.output
    }

    /// Marks the last picture as one that nothing vouches for.
    pub fn call_it_a_guess(&mut self) {
        self.is_guess = true;
    }

    /// Writes one picture, and no steps.
    pub fn only(mut self, picture: &Picture) -> io::Result<()> {
        match self.form {
            Form::Drawing(look) => self.draw(picture, look),
            Form::Json => write_json(self.output, &LastRecord { picture: picture.into(), guess: self.is_guess }),
        }
    }

    /// A failure is kept until [`StepWriter::check`] asks.
    pub fn step(&mut self, step: Option<Step>) {
        if let Some(step) = step.filter(|_| self.failure.is_none()) {
            self.count += 1;
            self.failure = self.write_step(&step).err();
        }
    }

    pub fn check(&mut self) -> io::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// In JSON, the steps are one field of the object for the `last` picture.
    pub fn finish(mut self, last: &Picture) -> io::Result<()> {
        self.check()?;
        match self.form {
            Form::Drawing(look) if self.count == 0 => self.draw(last, look),
            Form::Drawing(_) => Ok(()),
            Form::Json => {
                let fields = serde_json::to_string(&LastRecord { picture: last.into(), guess: self.is_guess })?;
                let start = if self.count == 0 { STEPS_START } else { "" };
                writeln!(self.output, "{start}\n],{}", &fields[1..])
            }
        }
    }

    fn write_step(&mut self, step: &Step) -> io::Result<()> {
        let &Step { offset, time, ref picture } = step;
        match self.form {
            Form::Drawing(look) => {
                let time = time.map(|time| format!(", {}", clock(time))).unwrap_or_default();
                writeln!(
                    self.output,
                    "{}",
                    look.paint(style::FAINT, format_args!("{}. offset {offset}{time}", self.count))
                )?;
                self.draw(picture, look)
            }
            Form::Json => {
                writeln!(self.output, "{}", if self.count == 1 { STEPS_START } else { "," })?;
                let record = StepRecord { offset, time: time.map(seconds), picture: picture.into() };
                Ok(serde_json::to_writer(&mut self.output, &record)?)
            }
        }
    }

    fn draw(&mut self, picture: &Picture, look: Look) -> io::Result<()> {
        if self.is_guess {
            writeln!(self.output, "Only a guess:")?;
        }
        boxed(picture, look).iter().try_for_each(|line| writeln!(self.output, "{line}"))
    }
}

const STEPS_START: &str = r#"{"steps":["#;
