//! The thread that reads and sets a port's handshake lines, and closes the port in the end.
//!
//! On a USB adapter each of these is a request that may take five seconds to fail.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::time::Duration;

use tokio::sync::watch;
use tokio::task::spawn_blocking;

use super::claim::Claim;
use crate::tap::connection::POLL_PERIOD;
use crate::tap::handshake::{Inputs, Levels};

/// The thread lets go of the port when this is dropped.
pub struct Attendant {
    /// `None` for a port without lines.
    pub inputs: Option<watch::Receiver<Inputs>>,
    outputs: watch::Sender<Option<Levels>>,
    nudge: SyncSender<()>,
}

impl Attendant {
    /// Blocks for a first look at the lines.
    pub fn start(claim: Arc<Claim>) -> Self {
        let (sensed, inputs) = claim.sense().map(|levels| watch::channel(Inputs::new(levels))).unzip();
        let (outputs, wanted) = watch::channel(None);
        let (nudge, nudges) = mpsc::sync_channel(1);
        spawn_blocking(move || {
            let patience = if sensed.is_some() { POLL_PERIOD } else { Duration::MAX };
            let mut driven = None;
            while nudges.recv_timeout(patience) != Err(RecvTimeoutError::Disconnected) {
                let wanted = *wanted.borrow();
                if let Some(levels) = wanted.filter(|&levels| driven.replace(levels) != Some(levels)) {
                    claim.drive(levels);
                }
                // One failure to answer does not mean that a port has lost its lines.
                if let Some(sensed) = &sensed
                    && let Some(levels) = claim.sense()
                {
                    sensed.send_if_modified(|inputs| inputs.update(levels));
                }
            }
        });
        Self { inputs, outputs, nudge }
    }

    /// What DTR and RTS were last told to be.
    pub fn outputs(&self) -> Option<Levels> {
        *self.outputs.borrow()
    }

    pub fn drive(&self, levels: Levels) {
        if self.outputs.send_replace(Some(levels)) != Some(levels) {
            // If there is no room, an earlier nudge is still to be seen.
            let _ = self.nudge.try_send(());
        }
    }
}
