//! A Linux guest without a network, whose serial ports end in sockets of ours.

use std::io::{Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(120);
/// The FTDI adapter, as QEMU is told of it.
pub const ADAPTER: &str = "usb-serial,id=adapter,chardev=ftdi,serial=POLE1,always-plugged=on";

/// The far end of one of the guest's ports. It is read all the while, or the guest would stall.
pub struct Wire {
    socket: UnixStream,
    arrivals: Receiver<u8>,
}

impl Wire {
    fn new(socket: UnixStream) -> Self {
        let (sender, arrivals) = mpsc::channel();
        let reader = std::io::BufReader::new(socket.try_clone().unwrap());
        thread::spawn(move || reader.bytes().map_while(Result::ok).try_for_each(|byte| sender.send(byte)));
        Self { socket, arrivals }
    }

    pub fn send(&self, bytes: &[u8]) {
        (&self.socket).write_all(bytes).unwrap();
    }

    #[track_caller]
    pub fn assert_gets(&self, bytes: &[u8]) {
        let arrived: Vec<_> = bytes.iter().map_while(|_| self.arrivals.recv_timeout(PATIENCE).ok()).collect();
        assert_eq!(arrived.escape_ascii().to_string(), bytes.escape_ascii().to_string());
    }

    /// What comes before `end`.
    #[track_caller]
    fn read_to(&self, end: &str) -> String {
        let mut text = Vec::new();
        while !text.ends_with(end.as_bytes()) {
            let Ok(byte) = self.arrivals.recv_timeout(PATIENCE) else {
                panic!("no {end:?} after {:?}", String::from_utf8_lossy(&text));
            };
            text.push(byte);
        }
        String::from_utf8_lossy(&text[..text.len() - end.len()]).into()
    }
}

/// QEMU, which is killed when the test ends.
struct Machine(Child);

impl Drop for Machine {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Guest {
    /// /dev/ttyS1, a 16550A.
    pub uart: Wire,
    /// /dev/ttyUSB0.
    pub ftdi: Wire,
    console: Wire,
    monitor: Wire,
    _machine: Machine,
}

impl Guest {
    pub fn boot() -> Self {
        let work = PathBuf::from(std::env::var_os("POLETAP_GUEST").expect("POLETAP_GUEST is not set; run .ci/qemu"));
        let (debian, sockets) = (work.join("debian"), TempDir::new().unwrap());
        let libraries = ["usr/lib/x86_64-linux-gnu", "lib/x86_64-linux-gnu"].map(|folder| debian.join(folder));
        let mut qemu = Command::new(debian.join("usr/bin/qemu-system-x86_64"));
        qemu.env("LD_LIBRARY_PATH", std::env::join_paths(&libraries).unwrap());
        qemu.env("QEMU_MODULE_DIR", libraries[0].join("qemu")).current_dir(&work).stdin(Stdio::null());
        qemu.args("-L debian/usr/share/qemu -L debian/usr/share/seabios -kernel kernel -initrd initrd".split(' '));
        qemu.args("-nodefaults -nic none -display none -no-reboot -m 256 -usb -mon monitor".split(' '));
        qemu.args(["-append", "console=ttyS0 loglevel=0 panic=-1"]);
        qemu.args(["-serial", "chardev:console", "-serial", "chardev:uart", "-device", ADAPTER]);
        qemu.args(["-chardev", "null,id=spare"]);
        let listeners = ["uart", "ftdi", "console", "monitor"].map(|name| {
            let path = sockets.path().join(name);
            qemu.arg("-chardev").arg(format!("socket,id={name},path={}", path.display()));
            UnixListener::bind(path).unwrap()
        });
        let mut machine = Machine(qemu.spawn().unwrap());
        let [uart, ftdi, console, monitor] = listeners.map(|listener| {
            listener.set_nonblocking(true).unwrap();
            loop {
                if let Ok((socket, _)) = listener.accept() {
                    break Wire::new(socket);
                }
                assert_eq!(machine.0.try_wait().unwrap(), None, "QEMU has ended");
                thread::sleep(Duration::from_millis(20));
            }
        });
        console.read_to("@status 0@\n");
        monitor.read_to("(qemu) ");
        let guest = Self { uart, ftdi, console, monitor, _machine: machine };
        guest.await_output("ls /dev", "ttyUSB0");
        guest
    }

    /// The output and the status of a line for the shell.
    pub fn try_run(&self, command: &str) -> (String, u8) {
        self.console.send(format!("{command}\n").as_bytes());
        (self.console.read_to("@status "), self.console.read_to("@\n").parse().unwrap())
    }

    #[track_caller]
    pub fn run(&self, command: &str) -> String {
        let (output, status) = self.try_run(command);
        assert_eq!(status, 0, "{command}: {output}");
        output
    }

    #[track_caller]
    pub fn await_output(&self, command: &str, text: &str) {
        let deadline = Instant::now() + PATIENCE;
        while let (output, _) = self.try_run(command)
            && !output.contains(text)
        {
            assert!(Instant::now() < deadline, "no {text:?} in {output}");
            thread::sleep(Duration::from_millis(100));
        }
    }

    /// Gives a command to QEMU itself.
    pub fn control(&self, command: &str) {
        self.monitor.send(format!("{command}\n").as_bytes());
        let answer = self.monitor.read_to("(qemu) ");
        assert!(!answer.contains("Error"), "{command}: {answer}");
    }

    pub fn start_tap(&self, options: &str) {
        self.run(&format!(": >log; poletap tap {options} >log 2>&1 &"));
        self.await_tap("Ctrl-C stops");
    }

    #[track_caller]
    pub fn await_tap(&self, text: &str) {
        self.await_output("cat log", text);
    }

    /// Presses Ctrl-C, and gives all that the tap has said.
    #[track_caller]
    pub fn stop_tap(&self) -> String {
        self.run("kill -INT $! && wait $! && cat log")
    }
}
