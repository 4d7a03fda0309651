//! What cannot be opened gets an error with its cause and its cure.

use std::net::TcpListener;

use crate::rig::*;

#[track_caller]
fn assert_host_fails(host: &str, cause: &str) {
    assert_fails(&["tap", "--host", host, "--device", "none"], cause);
}

#[test]
fn a_missing_port() {
    assert_host_fails("COM999", "no such port; plug it in");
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
fn ends_and_settings_that_make_no_sense() {
    let cable = Cable::new();
    assert_host_fails("none", "the host cannot be `none`");
    assert_fails(&["tap", "--host", &cable.port, "--device", &cable.port], "an end for each");
    let tap = ["tap", "--host", &cable.port, "--device", "none"];
    assert_fails(&[&tap[..], &["--baud", "0"]].concat(), "--baud");
    assert_fails(&[&tap[..], &["--line", "8M1"]].concat(), "use parity N, E or O");
    assert_fails(&[&tap[..], &["--record", "x", "--rotate", "50"]].concat(), "as in 50MB");
    assert_fails(&[&tap[..], &["--flow", "dtr"]].concat(), "xon-xoff");
    assert_fails(&[&tap[..], &["--flow", "dsr", "--listen-only"]].concat(), "cannot be used with");
}
