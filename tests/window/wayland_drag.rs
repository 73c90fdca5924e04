//! A file manager, as far as a drag under Wayland needs one.

use std::io::Write;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_data_device_manager::{DndAction, WlDataDeviceManager};
use wayland_client::protocol::*;
use wayland_client::{Connection, Dispatch, QueueHandle, delegate_noop, event_created_child};
use wayland_protocols::xdg::shell::client::{xdg_surface, xdg_toplevel, xdg_wm_base};

use crate::desktop::Desktop;

#[derive(Default)]
struct Manager {
    uri: String,
    configured: bool,
    entered: bool,
    press: Option<u32>,
    accepted: bool,
    finished: bool,
}

macro_rules! on {
    ($object:ty, $data:ty, |$manager:pat_param, $own:pat_param| { $($event:pat => $action:expr,)* } $($rest:tt)*) => {
        impl Dispatch<$object, $data> for Manager {
            $($rest)*
            fn event($manager: &mut Self, $own: &$object, event: <$object as wayland_client::Proxy>::Event, _: &$data, _: &Connection, _: &QueueHandle<Self>) {
                match event {
                    $($event => $action,)*
                    _ => {}
                }
            }
        }
    };
}

on!(wl_registry::WlRegistry, GlobalListContents, |_, _| {});
on!(wl_data_device::WlDataDevice, (), |_, _| {}
    event_created_child!(Self, wl_data_device::WlDataDevice, [0 => (wl_data_offer::WlDataOffer, ())]););
on!(xdg_surface::XdgSurface, (), |manager, surface| {
    xdg_surface::Event::Configure { serial } => {
        surface.ack_configure(serial);
        manager.configured = true;
    },
});
on!(wl_pointer::WlPointer, (), |manager, _| {
    wl_pointer::Event::Enter { .. } => manager.entered = true,
    wl_pointer::Event::Button { serial, .. } => manager.press = Some(serial),
});
on!(wl_data_source::WlDataSource, (), |manager, _| {
    wl_data_source::Event::Target { mime_type } => manager.accepted = mime_type.is_some(),
    wl_data_source::Event::Send { fd, .. } => std::fs::File::from(fd).write_all(manager.uri.as_bytes()).unwrap(),
    wl_data_source::Event::DndFinished => manager.finished = true,
});
delegate_noop!(Manager: ignore wl_compositor::WlCompositor);
delegate_noop!(Manager: ignore wl_surface::WlSurface);
delegate_noop!(Manager: ignore wl_seat::WlSeat);
delegate_noop!(Manager: ignore wl_shm::WlShm);
delegate_noop!(Manager: ignore wl_shm_pool::WlShmPool);
delegate_noop!(Manager: ignore wl_buffer::WlBuffer);
delegate_noop!(Manager: ignore wl_data_offer::WlDataOffer);
delegate_noop!(Manager: ignore WlDataDeviceManager);
delegate_noop!(Manager: ignore xdg_wm_base::XdgWmBase);
delegate_noop!(Manager: ignore xdg_toplevel::XdgToplevel);

/// Opens a window over the editor's, starts a drag in it, and closes it before letting go.
pub fn drop_file(desktop: &Desktop, name: &str) {
    let connection = Connection::from_socket(UnixStream::connect(desktop.path("wayland")).unwrap()).unwrap();
    let (globals, mut queue) = registry_queue_init::<Manager>(&connection).unwrap();
    let (own, uri) = (&queue.handle(), format!("file://{}\r\n", desktop.path(name).display()).replace(' ', "%20"));
    let mut manager = Manager { uri, ..Manager::default() };
    let mut until = |what: &str, seen: fn(&Manager) -> bool| {
        let deadline = Instant::now() + Duration::from_secs(120);
        while queue.roundtrip(&mut manager).map(|_| !seen(&manager)).unwrap() {
            assert!(Instant::now() < deadline, "never saw {what}");
            desktop.input("mousemove 799 500 mousemove 800 500 sleep 0.05");
        }
        manager.press
    };

    let seat: wl_seat::WlSeat = globals.bind(own, 1..=1, ()).unwrap();
    let data: WlDataDeviceManager = globals.bind(own, 3..=3, ()).unwrap();
    let (_pointer, device) = (seat.get_pointer(own, ()), data.get_data_device(&seat, own, ()));
    let surface = globals.bind::<wl_compositor::WlCompositor, _, _>(own, 1..=1, ()).unwrap().create_surface(own, ());
    let window =
        globals.bind::<xdg_wm_base::XdgWmBase, _, _>(own, 1..=1, ()).unwrap().get_xdg_surface(&surface, own, ());
    let window = window.get_toplevel(own, ());
    surface.commit();
    until("a window", |manager| manager.configured);
    let pixels = tempfile::tempfile().unwrap();
    pixels.set_len(160_000).unwrap();
    let pool =
        globals.bind::<wl_shm::WlShm, _, _>(own, 1..=1, ()).unwrap().create_pool(pixels.as_fd(), 160_000, own, ());
    surface.attach(Some(&pool.create_buffer(0, 200, 200, 800, wl_shm::Format::Xrgb8888, own, ())), 0, 0);
    surface.commit();
    until("the pointer in it", |manager| manager.entered);

    desktop.input("mousedown 1");
    let (press, source) = (until("the press", |manager| manager.press.is_some()), data.create_data_source(own, ()));
    source.offer("text/uri-list".into());
    source.set_actions(DndAction::Copy);
    device.start_drag(Some(&source), &surface, None, press.unwrap());
    window.destroy();
    until("the editor accept", |manager| manager.accepted);
    desktop.input("mouseup 1");
    until("the editor take it", |manager| manager.finished);
}
