//! `poletap view` and `poletap tap --view` as processes. What they draw is tested beside their code.
#![cfg(feature = "cli")]

const POLETAP: &str = env!("CARGO_BIN_EXE_poletap");

#[test]
fn without_a_terminal_the_error_says_so() {
    for args in [&["view", "--hex", "0C"][..], &["tap", "--host", "listen:0", "--device", "none", "--view"]] {
        let outcome = assert_cmd::Command::new(POLETAP).args(args).assert().code(2).stdout("");
        assert!(outcome.get_output().stderr.starts_with(b"error: the view needs a terminal"));
    }
}

#[cfg(unix)]
mod on_a_terminal {
    use std::fs::File;
    use std::io::{Read, Write};
    use std::net::TcpListener;
    use std::os::fd::AsFd;
    use std::process::{Child, Command};
    use std::time::Duration;

    use nix::poll::{PollFd, PollFlags, poll};
    use nix::pty::{Winsize, openpty};
    use nix::sys::signal::{Signal, kill};
    use nix::sys::termios::{FlowArg, LocalFlags, tcflow, tcgetattr};
    use nix::unistd::Pid;

    use super::POLETAP;

    const PATIENCE_MS: u16 = 60_000;
    const LEAVE_SCREEN: &str = "\x1b[?1049l";
    /// The arguments of each view, and a word that shows once it is up.
    const VIEWS: [(&[&str], &str); 2] = [
        (&["view", "--hex", "0C 43 6F 66 66 65 65"], "Coffee"),
        (&["tap", "--host", "listen:0", "--device", "none", "--view"], "forwarding"),
    ];

    struct Running {
        child: Child,
        master: File,
        slave: File,
        output: Vec<u8>,
    }

    impl Running {
        fn start(args: &[&str]) -> Self {
            let size = Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
            let pty = openpty(&size, None).unwrap();
            let (master, slave) = (File::from(pty.master), File::from(pty.slave));
            let end = || slave.try_clone().unwrap();
            let mut command = Command::new(POLETAP);
            command.args(args).env("TERM", "xterm").stdin(end()).stdout(end()).stderr(end());
            Self { child: command.spawn().unwrap(), master, slave, output: Vec::new() }
        }

        /// Reads up to and including `text`.
        fn expect(&mut self, text: &str) {
            while !self.output.ends_with(text.as_bytes()) {
                let mut ready = [PollFd::new(self.master.as_fd(), PollFlags::POLLIN)];
                let count = poll(&mut ready, PATIENCE_MS).unwrap();
                assert_eq!(count, 1, "no {text:?} in {:?}", String::from_utf8_lossy(&self.output));
                let mut byte = [0];
                self.master.read_exact(&mut byte).unwrap();
                self.output.extend(byte);
            }
        }

        fn is_raw(&self) -> bool {
            !tcgetattr(&self.slave).unwrap().local_flags.contains(LocalFlags::ICANON)
        }

        fn press(&mut self, keys: &str) {
            self.master.write_all(keys.as_bytes()).unwrap();
        }

        fn terminate(&mut self) {
            kill(Pid::from_raw(self.child.id() as i32), Signal::SIGTERM).unwrap();
        }

        fn ends_restored(&mut self, status: i32) {
            self.expect(LEAVE_SCREEN);
            assert_eq!(self.child.wait().unwrap().code(), Some(status));
            assert!(!self.is_raw());
        }
    }

    impl Drop for Running {
        fn drop(&mut self) {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }

    const ENDINGS: [fn(&mut Running); 3] = [|view| view.press("q"), |view| view.press("\x03"), Running::terminate];

    #[test]
    fn every_ending_restores_the_terminal() {
        for (args, sign) in VIEWS {
            for end in ENDINGS {
                let mut view = Running::start(args);
                view.expect(sign);
                assert!(view.is_raw());
                end(&mut view);
                view.ends_restored(0);
            }
        }
    }

    #[test]
    fn a_capture_that_cannot_be_read_leaves_its_error_on_the_restored_terminal() {
        let mut view = Running::start(&["view", "--input", "pcap", "Cargo.toml"]);
        view.ends_restored(2);
        view.expect("Cargo.toml");
    }

    #[test]
    fn a_signal_ends_a_view_whose_terminal_is_stuck() {
        for (args, sign) in VIEWS {
            let mut view = Running::start(args);
            view.expect(sign);
            tcflow(&view.slave, FlowArg::TCOOFF).unwrap();
            view.press("?");
            view.terminate();
            assert!(view.child.wait().unwrap().success());
        }
    }

    #[test]
    fn forwarding_goes_on_while_the_terminal_is_stuck() {
        let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let ends = listeners.each_ref().map(|it| format!("tcp:{}", it.local_addr().unwrap()));
        let mut view = Running::start(&["tap", "--host", &ends[0], "--device", &ends[1], "--view"]);
        view.expect("forwarding");
        let [mut host, mut device] = listeners.map(|listener| listener.accept().unwrap().0);
        device.set_read_timeout(Some(Duration::from_millis(PATIENCE_MS.into()))).unwrap();

        tcflow(&view.slave, FlowArg::TCOOFF).unwrap();
        let sent = b"\x0cCoffee          3.50".repeat(1000);
        let mut received = vec![0; sent.len()];
        // More than every queue on the way to the view holds.
        for _ in 0..300 {
            host.write_all(&sent).unwrap();
            device.read_exact(&mut received).unwrap();
            assert!(received == sent);
        }
        tcflow(&view.slave, FlowArg::TCOON).unwrap();
        view.expect("Coffee");
        view.press("q");
        view.ends_restored(0);
    }
}
