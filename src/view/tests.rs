//! The view from events and keys to cells, without a terminal.

use std::time::{Duration, Instant};

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier};

use super::action::{Action, Sheet};
use super::app::{App, Origin};
use super::draw::draw;
use super::session::Session;
use super::timeline::Way::{Back, Forward};
use crate::decode::{Decoder, Decoding, Options};
use crate::dissector::{Dissectors, Model};
use crate::output::picture::row_lines;
use crate::output::{Colour, Look};
use crate::screen::Screen;
use crate::wire::{Chunk, Direction, Event};

const SALE: &[u8] = b"\x1b@\x1bQACoffee          3.50\r\x1bQBTotal           3.50\r\
    \x1b=\x01Thank you\n\x1b=\x02\x1bQATea             2.10\r";

fn default_decoding() -> Decoding {
    let dissectors = Box::leak(Box::new(Dissectors::built_in(Model::Generic)));
    Decoding { dissectors, options: Options::default() }
}

/// A view that has taken in `events`, and their end.
fn view_of(events: &[Event<'_>], mode: Option<&str>, origin: Origin) -> App {
    let decoding = default_decoding();
    let mode = mode.map(|name| decoding.dissectors.set(name).unwrap());
    let (mut diagnoser, mut session) = Session::new(decoding, mode, origin);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            events.iter().for_each(|&event| diagnoser.event(event).unwrap());
            diagnoser.finish(Ok(()));
        });
        session.take_in_all();
    });
    session.app
}

fn view(bytes: &[u8], mode: Option<&str>) -> App {
    view_of(&[Event::Data(Chunk::host(bytes))], mode, Origin::Capture("sale.bin".into()))
}

fn cells(app: &mut App, (width, height): (u16, u16), colour: Colour) -> Buffer {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| draw(frame, app, Look { width: None, colour }).unwrap()).unwrap();
    terminal.backend().buffer().clone()
}

/// The view at 80×24 after `actions`, drawn before each as it is when someone types.
fn after(app: &mut App, actions: &[Action]) -> String {
    for &action in actions {
        cells(app, (80, 24), Colour::Off);
        app.act(action).unwrap();
    }
    let buffer = cells(app, (80, 24), Colour::Off);
    let rows = buffer.content.chunks(80).map(|row| row.iter().map(|cell| cell.symbol()).collect());
    rows.map(|row: String| row.trim_end().to_owned() + "\n").collect()
}

fn offset(app: &App) -> u64 {
    app.viewport.entry().unwrap().frame().unwrap().offset
}

#[test]
fn a_capture_opens_at_its_first_screen() {
    let expected = r#"
 poletap  sale.bin                                               8 frames, 90 B
 The display shows
 ┌────────────────────┐ set    cd5220
 │Coffee          3.50│ route  display
 │Total           3.50│
 └────────────────────┘
─ Frames ───────────────────────────────────────────────────────────────────────
  offset route   bytes              mnemonic  meaning
       0 display 1B 40              ESC @     reset to the power-on state
       2 display 1B 51 41 43 6F 66+ ESC Q A   top row "Coffee          3.50"
      26 display 1B 51 42 54 6F 74+ ESC Q B   bottom row "Total           3.50"
      50 printer 1B 3D 01           ESC =     select printer
      53 printer 54 68 61 6E 6B 20+ text      "Thank you"
      62 printer 0A                 LF        print the line
      63 display 1B 3D 02           ESC =     select display
      66 display 1B 51 41 54 65 61+ ESC Q A   top row "Tea             2.10"




─ Findings ─────────────────────────────────────────────────────────────────────
 The host speaks CD5220, without a fault.

 q quit  ? keys  ↑↓ frame  ←→ screen  n N finding  r route  m mode  Enter more
"#;
    assert_eq!(after(&mut view(SALE, None), &[]), expected[1..]);
}

#[test]
fn moving_shows_the_screen_and_the_route_of_that_moment() {
    let mut app = view(SALE, None);
    let earlier = after(&mut app, &[Action::Entry(Back)]);
    assert!(earlier.contains("│Coffee          3.50│") && !earlier.contains("│Total"), "{earlier}");
    let later = after(&mut app, &[Action::Entry(Forward); 2]);
    assert!(later.contains("route  printer"), "{later}");
    let next = after(&mut app, &[Action::Screen(Forward)]);
    assert!(next.contains("│Tea             2.10│"), "{next}");
    assert!(after(&mut app, &[Action::Screen(Forward)]).contains("no more screens"));
}

#[test]
fn the_filter_lists_one_route_and_keeps_the_place() {
    let mut app = view(SALE, None);
    let display = after(&mut app, &[Action::Route]);
    assert!(display.contains("top row \"Tea") && !display.contains("Thank you"), "{display}");
    let printer = after(&mut app, &[Action::Route]);
    assert!(printer.contains("Thank you") && !printer.contains("top row"), "{printer}");

    let mut app = view(b"\x1b@\x0cOne\x0cTwo", None);
    after(&mut app, &[Action::End(Forward), Action::Entry(Back)]);
    after(&mut app, &[Action::Route; 3]);
    assert_eq!(offset(&app), 6);
}

#[test]
fn the_keys_go_from_finding_to_finding() {
    let mut app = view(SALE, Some("escpos"));
    let first = after(&mut app, &[Action::KindOfFinding(Forward)]);
    assert!(first.contains("error[wrong-set]: ESC Q A"), "{first}");
    assert_eq!(offset(&app), 2);
    after(&mut app, &[Action::Finding(Forward)]);
    assert_eq!(offset(&app), 26);
    // From among the printer's frames, which have none.
    after(&mut app, &[Action::Route, Action::Route, Action::Finding(Forward)]);
    assert_eq!(offset(&app), 66);
    after(&mut app, &[Action::Finding(Back)]);
    assert_eq!(offset(&app), 26);
}

#[test]
fn every_mode_shows_what_a_display_in_it_does() {
    let mut app = view(SALE, None);
    let decoding = default_decoding();
    after(&mut app, &[Action::End(Forward)]);
    for mode in decoding.dissectors.sets() {
        let mut screen = Screen::as_meant(decoding.dissectors);
        let mut decoder = Decoder::new(decoding.dissectors, decoding.options.as_display_in(mode));
        decoder.push(Chunk::host(SALE), |frame| screen.apply(frame));
        decoder.flush(|frame| screen.apply(frame));

        let text = after(&mut app, &[Action::Mode(Forward)]);
        assert!(text.contains(&format!("In {} mode", mode.name())), "{text}");
        let top = row_lines(screen.picture(), Look::default()).remove(0);
        assert!(text.contains(&format!("│Tea             2.10│  {top}")), "{text}");
    }
    assert!(after(&mut app, &[Action::Mode(Forward)]).contains("The display shows"));
}

#[test]
fn a_long_capture_remembers_its_start_wherever_one_goes() {
    // Only the start selects the code page and writes the bottom row.
    let mut bytes = b"\x1b@\x1bt\x11\x1f$\x01\x02Since the start".to_vec();
    let image = [&b"\x1b=\x01\x1dv0\x00\x40\x00\x80\x00"[..], &[0x55; 8192], b"\x1b=\x02"].concat();
    for sale in 0..700 {
        bytes.extend(b"\x0b\x97");
        bytes.extend(format!(" {sale:018}").bytes());
        bytes.extend(if sale == 500 { &b"\x1f$\x63\x01"[..] } else { b"" });
        bytes.extend(&image);
    }
    let mut app = view(&bytes, None);
    assert!(app.timeline.last_page() > 256, "the checkpoints must have been thinned");

    let shows = |text: &str, sale: usize, screens: usize| {
        let rows = [format!("│Ч {sale:018}│"), "│Since the start".to_owned()];
        assert!(rows.iter().all(|row| text.matches(row).count() == screens), "{text}");
    };
    shows(&after(&mut app, &[Action::End(Forward)]), 699, 1);
    shows(&after(&mut app, &[Action::KindOfFinding(Forward)]), 500, 1);
    shows(&after(&mut app, &[Action::Screen(Back)]), 500, 1);
    shows(&after(&mut app, &[Action::Screen(Back)]), 499, 1);

    assert!(after(&mut app, &[Action::Mode(Forward)]).contains("rough until replayed"));
    while app.timeline.catch_up(Instant::now()).unwrap() {}
    shows(&after(&mut app, &[]), 499, 2);
}

#[test]
fn a_tap_is_followed_and_its_remarks_show() {
    let time = Some(Duration::from_secs(3600));
    let mut events = vec![Event::Warning("the disk is \x1b[31mfull")];
    events.extend([Event::Data(Chunk::new(Direction::Host, time, SALE)); 5]);
    events.extend([Event::Idle, Event::Gap(Direction::Host), Event::Note("the host is back")]);
    let text = after(&mut view_of(&events, None, Origin::Tap("COM3 ↔ COM4".into())), &[]);
    for part in [
        "COM3 ↔ COM4",
        "│Tea             2.10│",
        "01:00:00.000",
        "warning: bytes from the host are missing here",
        "note: the host is back",
        "warning: the disk is \u{FFFD}[31mfull",
    ] {
        assert!(text.contains(part), "{part} in\n{text}");
    }
}

#[test]
fn without_colour_the_selection_still_shows() {
    let mut app = view(SALE, Some("escpos"));
    let has_colour = |buffer: &Buffer| buffer.content.iter().any(|cell| cell.fg != Color::Reset);
    assert!(has_colour(&cells(&mut app, (80, 24), Colour::On)));
    let plain = cells(&mut app, (80, 24), Colour::Off);
    assert!(!has_colour(&plain));
    let reversed = (1..24).filter(|&y| plain[(79, y)].modifier.contains(Modifier::REVERSED));
    assert_eq!(reversed.count(), 1);
}

#[test]
fn any_keys_on_any_bytes_draw_at_any_size() {
    let mut random = fastrand::Rng::with_seed(7);
    let ways = [
        Action::Entry,
        Action::Page,
        Action::End,
        Action::Screen,
        Action::Finding,
        Action::KindOfFinding,
        Action::Mode,
    ];
    let mut actions: Vec<_> = ways.iter().flat_map(|way| [way(Forward), way(Back)]).collect();
    actions.extend([Sheet::Frame, Sheet::Findings, Sheet::Keys].map(Action::Toggle));
    actions.extend([Action::Route, Action::Escape]);
    for length in [0, 1, 3000] {
        let noise: Vec<u8> = std::iter::repeat_with(|| random.u8(..)).take(length).collect();
        let mut app = view(&noise, None);
        for _ in 0..400 {
            app.act(*random.choice(&actions).unwrap()).unwrap();
            let size = (random.u16(0..=90), random.u16(0..=30));
            let buffer = cells(&mut app, size, Colour::On);
            assert!(buffer.content.iter().all(|cell| !cell.symbol().contains(char::is_control)));
        }
    }
}
