//! A display of the test's own, and the editor on it.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use texsprite::Picture;
use texsprite::glam::{UVec2, uvec2};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

const SCREEN: UVec2 = uvec2(1600, 1000);
/// The scenes' background, by which the picture is found among the panels.
const BACKGROUND: [u8; 4] = [0, 0, 89, 255];

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Desktop {
    editor: Option<Process>,
    _manager: Process,
    x: RustConnection,
    _server: Process,
    folder: tempfile::TempDir,
    variables: Vec<(&'static str, String)>,
    display: String,
    /// The picture's top left on the screen.
    corner: UVec2,
}

impl Desktop {
    /// Xvfb with a window manager, or with a Wayland compositor that fills it. Points are `scale` pixels wide.
    pub fn new(wayland: bool, scale: u32) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (here, size) = (folder.path().display().to_string(), format!("{}x{}x24", SCREEN.x, SCREEN.y));
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", &size]).stdout(Stdio::piped());
        let mut server = Process(server.stderr(Stdio::null()).spawn().expect("Xvfb is needed"));
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        let x = x11rb::connect(Some(&display)).unwrap().0;

        let mut manager = Command::new(if wayland { "weston" } else { "openbox" });
        if wayland {
            manager.args(
                "--backend=x11-backend.so --use-pixman --shell=kiosk-shell.so --socket=wayland --no-config".split(' '),
            );
            manager.args(
                [("width", SCREEN.x / scale), ("height", SCREEN.y / scale), ("scale", scale)]
                    .map(|(name, value)| format!("--{name}={value}")),
            );
        } else {
            manager.args(["--startup", "touch openbox"]);
        }
        manager
            .current_dir(&folder)
            .env("DISPLAY", &display)
            .env_remove("WAYLAND_DISPLAY")
            .env("XDG_RUNTIME_DIR", &here)
            .env("HOME", &here);
        let manager = Process(
            manager.stdout(Stdio::null()).stderr(Stdio::null()).spawn().expect("weston and openbox are needed"),
        );

        crate::loader::build_in(folder.path());

        let mut variables =
            Vec::from(["LD_LIBRARY_PATH", "XDG_STATE_HOME", "XDG_RUNTIME_DIR"].map(|name| (name, here.clone())));
        variables.extend([("TEXSPRITE_VALIDATE", "1".into()), ("WINIT_X11_SCALE_FACTOR", scale.to_string())]);
        variables.push(if wayland { ("WAYLAND_DISPLAY", "wayland".into()) } else { ("DISPLAY", display.clone()) });
        let mut desktop = Self {
            editor: None,
            _manager: manager,
            x,
            _server: server,
            folder,
            variables,
            display,
            corner: UVec2::ZERO,
        };
        desktop.wait("the desktop", |own| own.path(if wayland { "wayland" } else { "openbox" }).exists());
        desktop
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_texsprite"));
        command.args(line.split(' ')).current_dir(&self.folder).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command.envs(self.variables.clone());
        command
    }

    /// Starts the editor, after killing any earlier one.
    pub fn start(&mut self, arguments: &str) {
        self.editor = None;
        self.wait("an empty screen", |own| own.picture().is_none() && own.title().is_empty());
        let messages = fs::File::create(self.path("messages")).unwrap();
        self.editor = Some(Process(self.command(&format!("view {arguments}")).stderr(messages).spawn().unwrap()));
    }

    /// Waits for it to end, and returns its status.
    pub fn status(&mut self) -> Option<i32> {
        let mut editor = self.editor.take().unwrap();
        self.wait("the editor end", |_| editor.0.try_wait().unwrap().is_some());
        editor.0.wait().unwrap().code()
    }

    #[track_caller]
    pub fn wait(&mut self, what: &str, mut seen: impl FnMut(&mut Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(120);
        while !seen(self) {
            let ended = self.editor.as_mut().is_some_and(|editor| editor.0.try_wait().unwrap().is_some());
            if ended || Instant::now() > deadline {
                let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("never {what}.png"));
                self.screen().save(&path).unwrap();
                panic!("never saw {what}: see {}\n{}", path.display(), self.text("messages"));
            }
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    /// Waits until the editor has presented nothing for a second, and has hardly run.
    #[track_caller]
    pub fn rest(&mut self) {
        let status = format!("/proc/{}/stat", self.editor.as_ref().unwrap().0.id());
        let ticks = || -> u64 {
            fs::read_to_string(&status)
                .unwrap()
                .split(' ')
                .skip(13)
                .take(2)
                .map(|field| field.parse::<u64>().unwrap())
                .sum()
        };
        self.wait("the frames stop", |own| {
            let (frames, before) = (own.text("frames"), ticks());
            std::thread::sleep(Duration::from_secs(1));
            frames == own.text("frames") && ticks() <= before + 2
        });
    }

    /// Runs xdotool. `@X,Y` moves the pointer to a pixel of the picture.
    pub fn input(&self, line: &str) -> String {
        let place = |word: &str| match word.strip_prefix('@').and_then(|place| place.split_once(',')) {
            Some((x, y)) => {
                let [x, y] = [(x, self.corner.x), (y, self.corner.y)]
                    .map(|(own, corner)| own.parse::<i32>().unwrap() + corner as i32);
                format!("mousemove {x} {y} sleep 0.05")
            }
            None => word.into(),
        };
        let line: Vec<String> = line.split(' ').map(place).collect();
        let output = Command::new("xdotool").args(line.join(" ").split(' ')).env("DISPLAY", &self.display).output();
        String::from_utf8(output.expect("xdotool is needed").stdout).unwrap().trim().into()
    }

    pub fn title(&self) -> String {
        self.input("search --class texsprite getwindowname")
    }

    pub fn screen(&self) -> Picture {
        let (root, [width, height]) = (self.x.setup().roots[0].root, SCREEN.as_u16vec2().into());
        let image = self.x.get_image(ImageFormat::Z_PIXMAP, root, 0, 0, width, height, !0).unwrap().reply().unwrap();
        Picture::from_fn(SCREEN, |x, y| {
            let [blue, green, red, _] = image.data.as_chunks().0[(y * SCREEN.x + x) as usize];
            [red, green, blue, 255]
        })
    }

    /// The part of the screen that the scene's background spans.
    pub fn picture(&mut self) -> Option<Picture> {
        let screen = self.screen();
        let places = (0..)
            .zip(screen.pixels())
            .filter(|(_, pixel)| **pixel == BACKGROUND)
            .map(|(at, _)| uvec2(at % SCREEN.x, at / SCREEN.x));
        let (low, high) = places.map(|at| (at, at)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        self.corner = low;
        Some(Picture::from_fn(high - low + 1, |x, y| screen.get(low.x + x, low.y + y).unwrap()))
    }

    /// Waits for a picture whose pixel at a place is this colour, and returns it.
    #[track_caller]
    pub fn wait_for(&mut self, what: &str, [x, y]: [u32; 2], color: [u8; 3]) -> Picture {
        let mut found = None;
        self.wait(what, |own| {
            found = own.picture().filter(|picture| picture.get(x, y).is_some_and(|pixel| alike(&pixel[..3], &color)));
            found.is_some()
        });
        found.unwrap()
    }

    /// Waits until the window shows what `render` draws of a file at the same size.
    #[track_caller]
    pub fn wait_for_render(&mut self, file: &str) {
        let mut drawn: Option<Picture> = None;
        self.wait("what render draws", |own| {
            let Some(shown) = own.picture() else { return false };
            drawn.take_if(|drawn| drawn.size() != shown.size());
            let drawn = drawn.get_or_insert_with(|| {
                let line = format!("render {file} -o out.png --size {}x{}", shown.size().x, shown.size().y);
                assert!(own.command(&line).output().unwrap().status.success());
                Picture::load(&own.path("out.png")).unwrap()
            });
            alike(shown.pixels().as_flattened(), drawn.pixels().as_flattened())
        });
    }

    /// Drops a file on the editor as a file manager does, by the XDND protocol.
    pub fn drop_file(&self, name: &str) {
        let (x, target): (_, u32) = (&self.x, self.input("search --class texsprite").parse().unwrap());
        let atom = |name: &str| x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
        let (source, root, list) = (x.generate_id().unwrap(), x.setup().roots[0].root, atom("text/uri-list"));
        x.create_window(0, source, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default()).unwrap();
        x.set_selection_owner(source, atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
        let send = |kind: &str, data: [u32; 5]| {
            x.send_event(false, target, EventMask::NO_EVENT, ClientMessageEvent::new(32, target, atom(kind), data))
                .unwrap()
                .check()
                .unwrap();
        };
        send("XdndEnter", [source, 5 << 24, list, 0, 0]);
        send("XdndPosition", [source, 0, 0, 0, atom("XdndActionCopy")]);
        let deadline = Instant::now() + Duration::from_secs(120);
        let SelectionRequestEvent { time, requestor, selection, property, .. } = loop {
            match x.poll_for_event().unwrap() {
                Some(Event::SelectionRequest(request)) => break request,
                _ => assert!(Instant::now() < deadline, "the editor never asked for the file"),
            }
            std::thread::sleep(Duration::from_millis(10));
        };
        let uri = format!("file://{}\r\n", self.path(name).display()).replace(' ', "%20");
        x.change_property8(PropMode::REPLACE, requestor, property, list, uri.as_bytes()).unwrap();
        let answer = SelectionNotifyEvent {
            response_type: SELECTION_NOTIFY_EVENT,
            sequence: 0,
            time,
            requestor,
            selection,
            target: list,
            property,
        };
        x.send_event(false, requestor, EventMask::NO_EVENT, answer).unwrap();
        send("XdndDrop", [source, 0, 0, 0, 0]);
    }
}

pub fn alike(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.abs_diff(*b) <= 1)
}
