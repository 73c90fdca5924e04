# Sourced by the other scripts: finds out what is missing, and installs it on Debian and Ubuntu.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() { echo "texsprite: $*" >&2; }

# Whether the file or command that a package provides is there, however it was installed.
present() {
    case $1 in
        glslc) [ -n "${GLSLC:-}" ] || [ -x "${VULKAN_SDK:-}/bin/glslc" ] || command -v glslc >/dev/null ;;
        gcc) command -v cc >/dev/null ;;
        llvm) command -v llvm-dlltool >/dev/null ;;
        g++ | pkg-config | cmake | python3 | git | make | npm) command -v "$1" >/dev/null ;;
        python3-pip) python3 -m pip --version >/dev/null 2>&1 ;;
        nodejs) command -v node >/dev/null ;;
        *) command -v dpkg-query >/dev/null && [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ] ;;
    esac
}

# need PACKAGE...: installs those that are missing. On other systems it names them, and goes on.
need() {
    local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    for package; do present "$package" || missing+=("$package"); done
    [ ${#missing[@]} -gt 0 ] || return 0
    if ! command -v apt-get >/dev/null; then
        say "this is not Debian or Ubuntu, so nothing is installed. You need your system's versions of: ${missing[*]}"
        say "(a Vulkan loader and driver, and the glslc compiler; the Vulkan SDK has all but the driver)"
        return 0
    fi
    if [ "$(id -u)" != 0 ]; then
        command -v sudo >/dev/null || { say "as root, run: apt-get install ${missing[*]}"; return 1; }
        apt=(sudo "${apt[@]}")
    fi
    say "installing ${missing[*]}"
    "${apt[@]}" update >&2 || say "the package lists could not all be updated"
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2
}

# under_validation COMMAND...: runs a host with the validation layers, and fails if they report anything. They report on
# standard output, so the host must write nothing there.
under_validation() {
    local messages status=0
    messages=$(VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation NODEVICE_SELECT=1 \
        VK_LAYER_ENABLES=VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT "$@") || status=$?
    [ -z "$messages" ] || { echo "$messages" >&2; return 1; }
    return $status
}

# test_under_validation PACKAGE: the same for a package's tests, whose own output is shown and does not count.
test_under_validation() {
    only_messages() { cargo test --locked -p "$1" -- --nocapture | tee >(cat >&2) | { grep -i validation || true; }; }
    under_validation only_messages "$1"
}

# check_c_hosts FOLDER [wine]: runs both builds of examples/c_host that are in a folder, and checks their pictures.
check_c_hosts() {
    local host
    for host in c_host c_host_static; do
        (cd "$1" && under_validation ${2:-} "./$host${2:+.exe}" "$host.ppm")
        python3 "$root/tests/hosts/c_host.py" "$1/$host.ppm"
    done
}

# Keeps the driver that VK_ICD_FILENAMES names, or else installs and selects conda-forge's lavapipe of Mesa 26 or later.
use_recent_driver() {
    [ -z "${VK_ICD_FILENAMES:-}" ] || return 0
    local prefix
    prefix=$(realpath -m "${CARGO_TARGET_DIR:-$root/target}/mesa")
    command -v micromamba >/dev/null || { say "install micromamba, or set VK_ICD_FILENAMES to a recent driver"; exit 1; }
    [ -d "$prefix" ] || micromamba create --quiet --yes --prefix "$prefix" -c conda-forge 'mesa-lavapipe>=26' >&2
    VK_ICD_FILENAMES=$(realpath "$prefix"/share/vulkan/icd.d/lvp_icd*.json)
    export VK_ICD_FILENAMES
}

# Keeps the slangc that SLANGC or the PATH has, or else installs and selects the one in its makers' wheel.
use_slang() {
    [ -z "${SLANGC:-}" ] && ! command -v slangc >/dev/null || return 0
    local prefix
    prefix=$(realpath -m "${CARGO_TARGET_DIR:-$root/target}/slang")
    export SLANGC=$prefix/slangtorch/bin/slangc
    [ ! -x "$SLANGC" ] || return 0
    need python3 python3-pip
    python3 -m pip install --quiet --disable-pip-version-check --root-user-action ignore --no-deps --upgrade \
        --target "$prefix" slangtorch==1.3.22 >&2
    chmod +x "$SLANGC"
}

command -v cargo >/dev/null || { say "Rust is needed: see https://rustup.rs"; exit 1; }
# The driver that the package chromium-common has.
swiftshader=/usr/lib/chromium/vk_swiftshader_icd.json
# What the editor loads to open a window on X11. A desktop has them already.
window_libraries=(libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1)
need gcc g++ glslc
[ "$(uname)" != Linux ] || need libc6-dev libvulkan1 mesa-vulkan-drivers
