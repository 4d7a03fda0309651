//! Either end may go away and come back.

use std::net::TcpListener;

use crate::rig::*;

#[test]
fn a_tcp_host_may_reconnect() {
    let device = Cable::new();
    let tap = Running::tap("listen:0", &device.port, &[]);
    for _ in 0..20 {
        send(tap.connect(), LINE);
    }
    assert_arrives(&LINE.repeat(20), &device.far);
    tap.await_times(" disconnected", 20);
    tap.assert_idle();
}

#[test]
fn a_device_server_that_hangs_up_is_called_again() {
    let (host, server) = (Cable::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let tap = Running::tap(&host.port, &format!("tcp:{}", server.local_addr().unwrap()), &[]);
    for round in 1..=2 {
        assert_carried(LINE, &host.far, server.accept().unwrap().0);
        tap.await_times(" disconnected", round);
    }
}
