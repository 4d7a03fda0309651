//! `poletap replay`.

use std::io;
use std::num::NonZeroU32;
use std::time::Duration;

use crate::cli::flow::FlowArgs;
use crate::cli::input::InputArgs;
use crate::cli::message;
use crate::output::counted;
use crate::tap::{End, Player, Remark, Settings, Target};
use crate::wire::{CharacterFormat, Direction, Event, LineEvent};

/// Send the host's side of a capture to a display
#[derive(clap::Args)]
#[command(after_help = "Example:
  poletap replay shop.pcapng --to /dev/ttyUSB0
  poletap replay --hex \"02 05 43 37 03\" --to COM3")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// Where to send it: a serial port, pty:LINK, tcp:HOST:PORT or listen:[ADDRESS:]PORT
    #[arg(long, value_name = "END")]
    to: End,

    /// Leave out the pauses of the capture
    #[arg(long)]
    fast: bool,

    /// Bits per second [default: as in the capture, or else 9600]
    #[arg(long, value_name = "RATE")]
    baud: Option<NonZeroU32>,

    /// Data bits, parity and stop bits [default: as in the capture, or else 8N1]
    #[arg(long, value_name = "8N1")]
    line: Option<CharacterFormat>,

    #[command(flatten)]
    flow: FlowArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let input = self.input.open()?;
        let mut settings = Settings::or_default(self.baud, self.line);
        let mut player = Player::open(Target { end: self.to.clone(), settings, flow: self.flow.flow }, tell)?;
        let paced = |time: Option<Duration>| time.filter(|_| !self.fast);

        let mut sent = 0;
        input.read(|event| {
            match event {
                Event::Data(chunk) if chunk.direction == Direction::Host => {
                    player.send(paced(chunk.time), chunk.bytes)?;
                    sent += chunk.bytes.len() as u64;
                }
                Event::Line(time, change) => self.follow(paced(time), change, &mut settings, &mut player),
                Event::Gap(Direction::Host) => {
                    message::warning(format_args!("the capture lacks some of the host's bytes after the first {sent}"))
                }
                _ => _ = message::remark(event),
            }
            io::Result::Ok(())
        })?;

        let replies = player.finish()?;
        message::note(format_args!("sent {} to {}", counted(sent, "byte"), self.to));
        if replies.count > 0 {
            let hex: String = replies.first.iter().map(|byte| format!(" {byte:02X}")).collect();
            let more = if replies.count > replies.first.len() as u64 { " ..." } else { "" };
            message::note(format_args!("{} came back:{hex}{more}", counted(replies.count, "byte")));
        }
        Ok(())
    }

    /// Sets a serial port as the host did, in what the user has left open.
    fn follow(&self, time: Option<Duration>, change: LineEvent<'_>, settings: &mut Settings, player: &mut Player) {
        let wanted = match change {
            LineEvent::Baud(baud @ 1..) if self.baud.is_none() => Settings { baud, ..*settings },
            LineEvent::Format(format) if self.line.is_none() => Settings { format, ..*settings },
            _ => return,
        };
        if wanted == *settings || !matches!(self.to, End::Serial(_)) {
            return;
        }
        match player.configure(time, wanted) {
            Ok(took) => {
                *settings = wanted;
                tell(wanted.compare(took, &self.to).unwrap_or(Remark::Note(format!("{change}, as in the capture"))));
            }
            Err(error) => message::warning(format_args!("cannot follow \"{change}\": {error}")),
        }
    }
}

fn tell(remark: Remark) {
    message::remark(remark.event());
}
