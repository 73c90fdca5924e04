# Sourced after setup.sh by the scripts that build for Windows on Linux, or run what they have built under Wine.

windows_target=x86_64-pc-windows-gnu

# Lets cargo build for that target. If rustup has no standard library for it, cargo builds one from conda-forge's source.
use_windows_target() {
    need gcc-mingw-w64-x86-64 g++-mingw-w64-x86-64
    [ ! -d "$(rustc --print target-libdir --target $windows_target)" ] || return 0
    command -v micromamba >/dev/null || { say "run \`rustup target add $windows_target\`, or install micromamba"; exit 1; }
    local version prefix
    version=$(rustc --version | cut -d ' ' -f 2)
    prefix=$(realpath -m "${CARGO_TARGET_DIR:-$root/target}/rust-src-$version")
    [ -d "$prefix" ] || micromamba create --quiet --yes --prefix "$prefix" -c conda-forge "rust-src=$version" >&2
    export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
    export __CARGO_TESTS_ONLY_SRC_ROOT=$prefix/lib/rustlib/src/rust/library
    # Those variables would make cargo build Linux's programs again.
    export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}/windows
}

# start_wine FOLDER: starts a display, and a Windows that keeps its files in that folder. Call stop_wine at the end.
start_wine() {
    need wine wine64 xvfb openbox xdotool gcc-mingw-w64-x86-64
    export WINEPREFIX=$1/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' NODEVICE_SELECT=1 LC_ALL=C.UTF-8
    mkfifo "$1/display"
    Xvfb -displayfd 3 -screen 0 1400x900x24 -nolisten tcp 3>"$1/display" 2>/dev/null &
    display_process=$!
    export DISPLAY=:$(head -n 1 "$1/display")
    openbox >/dev/null 2>&1 &
    # If Windows stopped between two programs, each would wait for it to start again.
    mkdir "$WINEPREFIX"
    wineserver --persistent
    wineboot --init >/dev/null 2>&1
    local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [ -e "$library" ] || x86_64-w64-mingw32-gcc -shared "$root/tests/windows/bcryptprimitives.c" -o "$library" -ladvapi32
}

stop_wine() {
    [ -n "${display_process:-}" ] || return 0
    wineserver --kill || true
    wineserver --wait || true
    kill "$display_process"
}
