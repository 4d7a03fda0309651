//! The one way to change what the tap forwards.

use std::time::Duration;

use super::remark::Remark;

/// How long the host must be silent for a [`Filter::pause`].
pub const PAUSE: Duration = Duration::from_millis(20);

/// Stands between the host's bytes and the device. The recording and the feed still get what the host sent.
///
/// It runs on the forwarding thread, so no method may block.
pub trait Filter {
    /// Takes the host's next bytes. They keep coming while the device is slow or busy.
    fn push(&mut self, from_host: &[u8]);

    /// The host has fallen silent or changed its rate, or the tap is stopping: nothing should wait for more bytes.
    fn pause(&mut self);

    /// Appends what the device should get now, if anything.
    ///
    /// This is called only when the device is ready and has taken what it was given, and then again until it gives
    /// nothing. So whatever was outdated in the meantime need never be sent.
    fn pull(&mut self, to_device: &mut Vec<u8>);

    /// Whether the host has to wait for the next pull. If that gives nothing, the filter is pushed to regardless.
    fn is_full(&self) -> bool;

    /// The device has just been connected, and knows nothing of what was sent before. A pull follows.
    fn device_is_new(&mut self);

    /// The next thing to tell the user. This is asked after the other calls, until there is nothing.
    fn take_remark(&mut self) -> Option<Remark> {
        None
    }
}
