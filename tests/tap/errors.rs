//! What cannot be opened gets an error with its cause and its cure.

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::symlink;

use crate::rig::*;

#[track_caller]
fn assert_host_fails(host: &str, cause: &str) {
    assert_fails(&["tap", "--host", host, "--device", "none"], cause);
}

#[test]
fn a_missing_port() {
    assert_host_fails(&Folder::new().path("ttyUSB9"), "no such port; plug it in");
}

#[test]
fn a_busy_port() {
    let (host, device) = (Cable::new(), Cable::new());
    let _first = Running::tap(&host.port, &device.port, &[]);
    assert_host_fails(&host.port, "the port is busy; close the program");
    assert_carried(LINE, &host.far, &device.far);
}

#[test]
fn a_file_that_is_no_port() {
    let folder = Folder::new();
    fs::write(folder.path("notes"), "keep").unwrap();
    assert_host_fails(&folder.path("notes"), "not a serial port");
}

#[test]
fn a_tcp_port_that_is_taken() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    assert_host_fails(&format!("listen:{}", server.local_addr().unwrap()), "choose another port");
}

#[test]
fn a_server_that_refuses() {
    // Bound but not listening, so that no other program can have the port.
    let socket = socket2::Socket::new(socket2::Domain::IPV4, socket2::Type::STREAM, None).unwrap();
    socket.bind(&std::net::SocketAddr::from(([127, 0, 0, 1], 0)).into()).unwrap();
    let address = socket.local_addr().unwrap().as_socket().unwrap();
    assert_host_fails(&format!("tcp:{address}"), "check the address");
}

#[test]
fn a_link_replaces_no_file_no_link_to_one_and_no_port_in_use() {
    let folder = Folder::new();
    let [file, shortcut, port] = ["notes", "shortcut", "pole"].map(|name| folder.path(name));
    fs::write(&file, "keep").unwrap();
    symlink(&file, &shortcut).unwrap();
    let _owner = Running::tap(&format!("pty:{port}"), "none", &[]);
    let terminal = fs::read_link(&port).unwrap();
    for link in [&file, &shortcut, &port] {
        assert_host_fails(&format!("pty:{link}"), "something of that name exists");
    }
    assert_eq!(fs::read(&shortcut).unwrap(), b"keep");
    assert_eq!(fs::read_link(&port).unwrap(), terminal);
}

#[test]
fn a_start_that_fails_leaves_nothing_behind() {
    let folder = Folder::new();
    let (pty, missing) = (format!("pty:{}", folder.path("pole")), folder.path("no/such"));
    let record = folder.path("shop.pcapng");
    assert_fails(&["tap", "--host", &missing, "--device", &pty, "--record", &record], "no such port");
    assert_fails(&["tap", "--host", &pty, "--device", "none", "--record", &missing], "recording");
    assert!(folder.files().is_empty());
}

#[test]
fn ends_and_settings_that_make_no_sense() {
    let cable = Cable::new();
    assert_host_fails("none", "the host cannot be `none`");
    assert_fails(&["tap", "--host", &cable.port, "--device", &cable.port], "an end for each");
    let tap = ["tap", "--host", &cable.port, "--device", "none"];
    assert_fails(&[&tap[..], &["--baud", "0"]].concat(), "--baud");
    assert_fails(&[&tap[..], &["--line", "8M1"]].concat(), "use parity N, E or O");
    assert_fails(&[&tap[..], &["--record", "x", "--rotate", "50"]].concat(), "as in 50MB");
}
