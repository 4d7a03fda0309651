//! Reads a pipe on a thread of its own, which is the one way to notice silence on every system.

use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

/// How long a pipe is silent before what it has brought is shown.
const SILENCE: Duration = Duration::from_millis(150);
/// A pipe that never falls silent is shown this often.
const LONGEST_TRICKLE: Duration = Duration::from_secs(1);
/// A pipe that brings more in that time carries a file, whose frames should not depend on timing.
const MAX_TRICKLE: usize = 128 * 1024;
const READ_SIZE: usize = 64 * 1024;
/// How many reads may wait to be decoded.
const MAX_QUEUED: usize = 4;

/// An input whose `read` fails with [`ErrorKind::TimedOut`], once, each time that it falls silent or has
/// trickled for long.
pub struct Pipe {
    reads: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
    /// When the bytes since the last pause began, and how many they are. `None` during a pause.
    trickle: Option<(Instant, usize)>,
}

impl Pipe {
    /// Waits for the first bytes. `None` if the input ends without any.
    pub fn open(input: impl Read + Send + 'static) -> io::Result<Option<Self>> {
        let (sender, reads) = mpsc::sync_channel(MAX_QUEUED);
        thread::Builder::new().name("input".into()).spawn(move || forward(input, &sender))?;
        let first = reads.recv().ok().transpose()?;
        Ok(first.map(|first| Self { reads, current: Cursor::new(first), trickle: Some((Instant::now(), 0)) }))
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let length @ 1.. = self.current.read(buffer)? {
            return Ok(length);
        }
        let trickle = self.trickle.take();
        let next = match trickle {
            None => self.reads.recv().map_err(RecvTimeoutError::from),
            Some((start, _)) if start.elapsed() >= LONGEST_TRICKLE => self.reads.recv_timeout(Duration::ZERO),
            Some(_) => self.reads.recv_timeout(SILENCE),
        };
        match next {
            Ok(bytes) => {
                let bytes = bytes?;
                let longer = trickle.map(|(start, count)| (start, count + bytes.len()));
                self.trickle = longer.filter(|&(_, count)| count < MAX_TRICKLE).or(Some((Instant::now(), 0)));
                self.current = Cursor::new(bytes);
                self.current.read(buffer)
            }
            Err(RecvTimeoutError::Timeout) => Err(ErrorKind::TimedOut.into()),
            Err(RecvTimeoutError::Disconnected) => Ok(0),
        }
    }
}

fn forward(mut input: impl Read, sender: &SyncSender<io::Result<Vec<u8>>>) {
    let mut buffer = vec![0; READ_SIZE];
    loop {
        let read = match input.read(&mut buffer) {
            Ok(0) => return,
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            read => read.map(|length| buffer[..length].to_vec()),
        };
        let has_failed = read.is_err();
        if sender.send(read).is_err() || has_failed {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn silence_is_reported_once_and_loses_nothing() {
        let (reader, mut writer) = io::pipe().unwrap();
        writer.write_all(b"ab").unwrap();
        let mut pipe = Pipe::open(reader).unwrap().unwrap();
        let mut buffer = [0; 8];
        assert_eq!(pipe.read(&mut buffer).unwrap(), 2);
        assert_eq!(pipe.read(&mut buffer).unwrap_err().kind(), ErrorKind::TimedOut);

        let late = thread::spawn(move || {
            thread::sleep(2 * SILENCE);
            writer.write_all(b"c")
        });
        assert_eq!(pipe.read(&mut buffer).unwrap(), 1);
        late.join().unwrap().unwrap();
    }

    #[test]
    fn a_trickle_that_never_stops_is_shown_all_the_same() {
        let (reader, mut writer) = io::pipe().unwrap();
        let till = thread::spawn(move || {
            (0..1000).try_for_each(|_| {
                thread::sleep(SILENCE / 10);
                writer.write_all(b"a")
            })
        });
        let error = Pipe::open(reader).unwrap().unwrap().read_to_end(&mut Vec::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TimedOut);
        assert!(till.join().unwrap().is_err(), "the pause came only at the end");
    }

    #[test]
    fn an_input_without_bytes_does_not_open() {
        assert!(Pipe::open(io::empty()).unwrap().is_none());
    }
}
