//! A filter in a whole tap, between two sockets.

use std::cell::RefCell;
use std::future::pending;
use std::rc::Rc;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};

use super::forward::Forwarding;
use super::*;
use crate::wire::Event;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
const XON: &[u8] = b"\x11";
const XOFF: &[u8] = b"\x13";

/// A display of one letter, which is the last that the host sent before a pause.
#[derive(Default)]
struct Letter {
    typed: Option<u8>,
    meant: Option<u8>,
    shown: Option<u8>,
    remark: Option<Remark>,
}

impl Filter for Rc<RefCell<Letter>> {
    fn push(&mut self, from_host: &[u8]) {
        self.borrow_mut().typed = from_host.last().copied();
    }

    fn pause(&mut self) {
        let letter = &mut *self.borrow_mut();
        letter.meant = letter.typed;
    }

    fn pull(&mut self, to_device: &mut Vec<u8>) {
        let letter = &mut *self.borrow_mut();
        if std::mem::replace(&mut letter.shown, letter.meant) != letter.meant {
            to_device.extend(letter.meant.map(|meant| meant.to_ascii_uppercase()));
        }
    }

    fn is_full(&self) -> bool {
        false
    }

    fn device_is_new(&mut self) {
        let letter = &mut *self.borrow_mut();
        (letter.shown, letter.remark) = (None, Some(Remark::Note("repainting".into())));
    }

    fn take_remark(&mut self) -> Option<Remark> {
        self.borrow_mut().remark.take()
    }
}

struct Bench {
    host: TcpStream,
    device: TcpStream,
    server: TcpListener,
    letter: Rc<RefCell<Letter>>,
    journal: Journal,
    forwarding: Forwarding,
}

impl Bench {
    async fn new() -> Self {
        let server = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let settings = Settings::or_default(None, None);
        let config = Config {
            host: "listen:0".parse().unwrap(),
            device: End::Tcp(server.local_addr().unwrap().to_string()),
            host_settings: settings,
            device_settings: settings,
            device_follows_baud: false,
            flow: Flow::XonXoff,
            role: Role::Inline,
            recording: None,
        };
        let journal = Journal { live: Arc::new(Queue::new(LIVE_BACKLOG)), recording: None };
        let (ports, connectors) = PortPair::open(&config, &journal).await.unwrap();
        let End::Listen(address) = ports.host.end else { unreachable!() };
        let letter = Rc::<RefCell<Letter>>::default();
        let forwarding = ports.forward(connectors, Some(Box::new(Rc::clone(&letter))));
        let (mut host, mut device) = (TcpStream::connect(address).await.unwrap(), server.accept().await.unwrap().0);
        host.write_all(b"a").await.unwrap();
        assert_eq!(device.read_u8().await.unwrap(), b'A');
        Self { host, device, server, letter, journal, forwarding }
    }

    /// What the device gets from now to the end of a stop, what the journal has from the host, and its notes.
    async fn stop(mut self) -> (String, String, Vec<String>) {
        assert_eq!(self.forwarding.finish(pending()).await, 0);
        let (mut delivered, mut sent, mut notes) = (String::new(), String::new(), Vec::new());
        self.device.read_to_string(&mut delivered).await.unwrap();
        for event in self.journal.live.take(Duration::ZERO).unwrap().events() {
            match event {
                Event::Data(chunk) if chunk.direction == Direction::Host => {
                    sent += str::from_utf8(chunk.bytes).unwrap()
                }
                Event::Note(note) => notes.push(note.to_owned()),
                _ => {}
            }
        }
        (delivered, sent, notes)
    }
}

fn on_bench(test: impl AsyncFnOnce(Bench)) {
    runtime().unwrap().block_on(async { timeout(PATIENCE, async { test(Bench::new().await).await }).await.unwrap() });
}

#[test]
fn a_busy_device_gets_only_the_latest_and_the_journal_all_that_the_host_sent() {
    on_bench(async |mut bench| {
        bench.device.write_all(XOFF).await.unwrap();
        assert_eq!([bench.host.read_u8().await.unwrap()], XOFF);
        for letter in *b"bcd" {
            bench.host.write_u8(letter).await.unwrap();
            while bench.letter.borrow().meant != Some(letter) {
                sleep(filter::PAUSE).await;
            }
        }
        bench.device.write_all(XON).await.unwrap();
        let (delivered, sent, _) = bench.stop().await;
        assert_eq!((&*delivered, &*sent), ("D", "abcd"));
    });
}

#[test]
fn a_stop_delivers_what_the_filter_holds() {
    on_bench(async |mut bench| {
        bench.host.write_all(b"z").await.unwrap();
        assert_eq!(bench.stop().await.0, "Z");
    });
}

#[test]
fn a_new_device_is_repainted_unasked() {
    on_bench(async |mut bench| {
        bench.device.shutdown().await.unwrap();
        bench.device = bench.server.accept().await.unwrap().0;
        assert_eq!(bench.device.read_u8().await.unwrap(), b'A');
        assert_eq!(bench.stop().await.2, ["repainting"]);
    });
}
