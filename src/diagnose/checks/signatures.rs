//! Programs and protocols that announce themselves. They do so first, so only the opening is searched.

use memchr::memmem;

use crate::decode::Kind;
use crate::diagnose::{Advice, Code, Findings, Place};
use crate::screen::Opening;

struct Signature {
    /// Any one of these tells it.
    marks: &'static [&'static [u8]],
    code: Code,
    what: &'static str,
    fix: &'static str,
}

const SIGNATURES: [Signature; 7] = [
    Signature {
        marks: &[b" ttyS", b" ttyUSB", b" ttyAMA", b"Linux version ", b"Booting Linux", b"U-Boot 20"],
        code: Code::ForeignTraffic,
        what: "the system's serial console",
        fix: "take console= for this port off the kernel's command line, and mask its serial-getty service",
    },
    Signature {
        marks: &[b"$GPGGA,", b"$GPRMC,", b"$GNGGA,", b"$PUBX,", b"$PASHQ,"],
        code: Code::ForeignTraffic,
        what: "from or for a GPS receiver",
        fix: "keep gpsd off the port, with USBAUTO=\"false\" in its settings",
    },
    Signature {
        marks: &[b" HTTP/1."],
        code: Code::ForeignSet,
        what: "a web request",
        fix: "the display takes bare bytes: write to a TCP socket, and not through fetch, curl or a browser",
    },
    Signature {
        marks: &[b"\xff\xfb\x01\xff", b"\xff\xfd\x01\xff", b"\xff\xfd\x03\xff", b"\xff\xfb\x1f\xff"],
        code: Code::ForeignTraffic,
        what: "a Telnet or RFC 2217 negotiation, which the serial server passes on",
        fix: "set both ends alike: raw TCP, as with socket:// in pySerial, or RFC 2217 on the server too",
    },
    Signature {
        marks: &[b"\x1b|N", b"\x1b|bC", b"\x1b|cA", b"\x1b|rA", b"\x1b|kC", b"\x1b|rvC", b"\x1b|1C", b"\x1b|2C"],
        code: Code::ForeignSet,
        what: "an escape sequence of OPOS or JavaPOS, which only their drivers understand",
        fix: "write through the vendor's OPOS driver, or else send the display's own commands: `poletap show` gives them",
    },
    Signature {
        marks: &[b"\x1b%-12345X", b"%!PS", b"%PDF-"],
        code: Code::ForeignSet,
        what: "a job for an office printer",
        fix: "write to the port itself, or print raw through the \"Generic / Text Only\" driver",
    },
    Signature {
        marks: &[b"\xac\xed\x00\x05"],
        code: Code::ForeignSet,
        what: "the header of Java's ObjectOutputStream",
        fix: "write the text's bytes to the port's own OutputStream",
    },
];

pub(super) fn check(opening: &Opening<'_>, findings: &mut Findings) {
    let reaches_display = |&at: &usize| {
        let frame = opening.frames().take_while(|frame| frame.offset <= at as u64).last();
        frame.is_some_and(|frame| frame.kind != Kind::Data && frame.route.reaches_display())
    };
    for &Signature { marks, code, what, fix } in &SIGNATURES {
        let found =
            marks.iter().filter_map(|mark| Some((memmem::find(opening.bytes(), mark).filter(reaches_display)?, mark)));
        if let Some((at, mark)) = found.min() {
            let shown = mark.trim_ascii().escape_ascii();
            findings.error(code, &Place::new(at as u64, mark), || {
                Advice::new(words!("\"{shown}\" shows that this is {what}"), fix)
            });
        }
    }
}
