//! The far end of a line, on loopback.

use std::io::{BufReader, Read};
use std::net::{TcpListener, TcpStream};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Cable {
    listener: TcpListener,
    /// As the program is told it.
    pub end: String,
}

impl Cable {
    pub fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        Self { end: format!("tcp:{}", listener.local_addr().unwrap()), listener }
    }

    pub fn plug_in(&self) -> TcpStream {
        let (stream, _) = self.listener.accept().unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream
    }

    /// Its name, and all that arrives until the program hangs up.
    pub fn record(self) -> (String, JoinHandle<Vec<u8>>) {
        (
            self.end.clone(),
            thread::spawn(move || BufReader::new(self.plug_in()).bytes().map_while(Result::ok).collect()),
        )
    }
}

/// Reads through `last`.
pub fn read_through(stream: &mut impl Read, last: &[u8]) -> Vec<u8> {
    let (mut bytes, mut byte) = (Vec::new(), [0]);
    while !bytes.ends_with(last) {
        stream.read_exact(&mut byte).unwrap_or_else(|error| panic!("{error} after {bytes:02X?}"));
        bytes.extend(byte);
    }
    bytes
}
