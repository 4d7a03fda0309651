//! TCP in either role.

use std::io;
use std::net::SocketAddr;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use anyhow::{Context as _, anyhow};
use socket2::{SockRef, TcpKeepalive};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};

use super::{Buffer, Connection, Reading};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// A peer that lost power never says goodbye, and would keep its own successor out.
const KEEPALIVE: TcpKeepalive =
    TcpKeepalive::new().with_time(Duration::from_secs(5)).with_interval(Duration::from_secs(2));

pub struct Socket {
    stream: TcpStream,
    peer: SocketAddr,
}

pub async fn listen(address: SocketAddr) -> anyhow::Result<TcpListener> {
    TcpListener::bind(address).await.map_err(|error| {
        let cure = match error.kind() {
            io::ErrorKind::AddrInUse => "; stop the program that uses it, or choose another port",
            io::ErrorKind::PermissionDenied => "; choose a port from 1024 up",
            io::ErrorKind::AddrNotAvailable => "; give an address of this computer",
            _ => "",
        };
        anyhow!("cannot listen on {address}: {error}{cure}")
    })
}

pub async fn accept(listener: &TcpListener) -> anyhow::Result<Socket> {
    let accepted = listener.accept().await;
    accepted.and_then(|(stream, peer)| Socket::new(stream, peer)).context("cannot accept a client")
}

pub async fn connect(address: &str) -> anyhow::Result<Socket> {
    let attempt = async {
        let stream = tokio::time::timeout(CONNECT_TIMEOUT, TcpStream::connect(address)).await??;
        let peer = stream.peer_addr()?;
        Socket::new(stream, peer)
    };
    attempt.await.map_err(|error| {
        anyhow!(
            "cannot connect to {address}: {error}; check the address, and that the device server \
             is on and has no other client"
        )
    })
}

impl Socket {
    fn new(stream: TcpStream, peer: SocketAddr) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        SockRef::from(&stream).set_tcp_keepalive(&KEEPALIVE)?;
        Ok(Self { stream, peer })
    }
}

impl Connection for Socket {
    fn name(&self) -> String {
        self.peer.to_string()
    }

    fn poll_read(&mut self, cx: &mut Context<'_>, buffer: &mut Buffer) -> Poll<io::Result<Reading>> {
        let mut buffer = ReadBuf::new(buffer);
        Pin::new(&mut self.stream).poll_read(cx, &mut buffer).map_ok(|()| Reading::Bytes(buffer.filled().len()))
    }

    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(cx, bytes)
    }
}
