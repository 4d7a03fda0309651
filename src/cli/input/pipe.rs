//! Reads a pipe on a thread of its own, which is the one way to notice silence on every system.

use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Duration;

/// How long a pipe is silent before what it has brought is shown.
const SILENCE: Duration = Duration::from_millis(150);
const READ_SIZE: usize = 64 * 1024;
/// How many reads may wait to be decoded.
const MAX_QUEUED: usize = 4;

/// An input whose `read` fails with [`ErrorKind::TimedOut`], once, each time that it falls silent.
pub struct Pipe {
    reads: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
    is_silent: bool,
}

impl Pipe {
    /// Waits for the first bytes. `None` if the input ends without any.
    pub fn open(input: impl Read + Send + 'static) -> io::Result<Option<Self>> {
        let (sender, reads) = mpsc::sync_channel(MAX_QUEUED);
        thread::Builder::new().name("input".into()).spawn(move || forward(input, &sender))?;
        let first = reads.recv().ok().transpose()?;
        Ok(first.map(|first| Self { reads, current: Cursor::new(first), is_silent: false }))
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let length @ 1.. = self.current.read(buffer)? {
            return Ok(length);
        }
        let next = if self.is_silent {
            self.reads.recv().map_err(RecvTimeoutError::from)
        } else {
            self.reads.recv_timeout(SILENCE)
        };
        self.is_silent = next.is_err();
        match next {
            Ok(bytes) => {
                self.current = Cursor::new(bytes?);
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
    fn an_input_without_bytes_does_not_open() {
        assert!(Pipe::open(io::empty()).unwrap().is_none());
    }
}
