//! Files that are dropped on the window under Wayland, of which winit says nothing.

use std::ffi::{OsStr, c_void};
use std::io::Read;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use wayland_client::backend::Backend;
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_data_device::{self, WlDataDevice};
use wayland_client::protocol::wl_data_device_manager::{DndAction, WlDataDeviceManager};
use wayland_client::protocol::wl_data_offer::{self, WlDataOffer};
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::{Connection, Dispatch, QueueHandle, delegate_noop, event_created_child};
use winit::event::WindowEvent;
use winit::event_loop::EventLoopProxy;

const FILES: &str = "text/uri-list";
const MAX_LIST_BYTES: u64 = 1 << 20;

struct Drops {
    window: EventLoopProxy<Vec<WindowEvent>>,
    /// The latest offer that has files, and the one that is being dragged over the window.
    with_files: Option<WlDataOffer>,
    dragged: Option<WlDataOffer>,
}

/// Sends the events that winit would, from a thread of its own. None if the compositor has no dragging.
///
/// # Safety
/// `display` is a `wl_display` that is never disconnected.
pub unsafe fn listen(display: *mut c_void, window: EventLoopProxy<Vec<WindowEvent>>) -> Option<()> {
    // SAFETY: as the caller promises.
    let connection = Connection::from_backend(unsafe { Backend::from_foreign_display(display.cast()) });
    let (globals, mut queue) = registry_queue_init::<Drops>(&connection).ok()?;
    let manager: WlDataDeviceManager = globals.bind(&queue.handle(), 3..=3, ()).ok()?;
    manager.get_data_device(&globals.bind(&queue.handle(), 1..=1, ()).ok()?, &queue.handle(), ());
    let mut drops = Drops { window, with_files: None, dragged: None };
    std::thread::spawn(move || while queue.blocking_dispatch(&mut drops).is_ok() {});
    Some(())
}

impl Dispatch<WlDataDevice, ()> for Drops {
    event_created_child!(Self, WlDataDevice, [wl_data_device::EVT_DATA_OFFER_OPCODE => (WlDataOffer, ())]);

    fn event(
        drops: &mut Self,
        _: &WlDataDevice,
        event: wl_data_device::Event,
        (): &(),
        connection: &Connection,
        _: &QueueHandle<Self>,
    ) {
        let events = match event {
            wl_data_device::Event::Enter { serial, id: Some(offer), .. }
                if drops.with_files.as_ref() == Some(&offer) =>
            {
                offer.accept(serial, Some(FILES.into()));
                offer.set_actions(DndAction::Copy, DndAction::Copy);
                drops.dragged = Some(offer);
                vec![WindowEvent::HoveredFile(PathBuf::new())]
            }
            wl_data_device::Event::Enter { id: Some(offer), .. }
            | wl_data_device::Event::Selection { id: Some(offer) } => {
                return offer.destroy();
            }
            wl_data_device::Event::Drop | wl_data_device::Event::Leave => {
                let Some(offer) = drops.dragged.take() else { return };
                let list = matches!(event, wl_data_device::Event::Drop).then(|| receive(&offer, connection)).flatten();
                offer.destroy();
                let dropped = paths(&list.unwrap_or_default()).into_iter().map(WindowEvent::DroppedFile);
                [WindowEvent::HoveredFileCancelled].into_iter().chain(dropped).collect()
            }
            _ => return,
        };
        // After the window has closed, nobody wants them.
        drops.window.send_event(events).ok();
    }
}

impl Dispatch<WlDataOffer, ()> for Drops {
    fn event(
        drops: &mut Self,
        offer: &WlDataOffer,
        event: wl_data_offer::Event,
        (): &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        if matches!(event, wl_data_offer::Event::Offer { mime_type } if mime_type == FILES) {
            drops.with_files = Some(offer.clone());
        }
    }
}

impl Dispatch<WlRegistry, GlobalListContents> for Drops {
    fn event(
        _: &mut Self,
        _: &WlRegistry,
        _: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}

delegate_noop!(Drops: ignore WlSeat);
delegate_noop!(Drops: WlDataDeviceManager);

fn receive(offer: &WlDataOffer, connection: &Connection) -> Option<Vec<u8>> {
    let ((reader, writer), mut list) = (std::io::pipe().ok()?, Vec::new());
    offer.receive(FILES.into(), writer.as_fd());
    drop(writer);
    connection.flush().ok()?;
    reader.take(MAX_LIST_BYTES).read_to_end(&mut list).ok()?;
    offer.finish();
    Some(list)
}

/// The local files in a list of URIs.
fn paths(list: &[u8]) -> Vec<PathBuf> {
    let local = list.split(|byte| b"\r\n".contains(byte)).filter_map(|line| {
        let rest = line.strip_prefix(b"file://")?;
        Some(rest.strip_prefix(b"localhost").unwrap_or(rest)).filter(|path| path.starts_with(b"/"))
    });
    local.map(|path| OsStr::from_bytes(&Vec::from_iter(percent_encoding::percent_decode(path))).into()).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_local_files_are_taken_from_a_list() {
        let list =
            b"# note\r\nfile:///a%20b/%C3%A9.png\r\nhttps://example.org/c.png\r\nfile://other/d\nfile://localhost/e";
        assert_eq!(super::paths(list), ["/a b/é.png", "/e"].map(std::path::PathBuf::from));
    }
}
