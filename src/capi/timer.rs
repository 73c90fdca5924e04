//! Timing a frame's passes on the device.

use std::collections::HashMap;
use std::ffi::{CStr, CString, c_char};

use ash::vk::{CommandBuffer as VkCommandBuffer, Handle};

use super::call::{ListOut, Out, Outcome, TexspriteResult, invalid, null, stale};
use super::context::{NamedTimer, TexspriteContext, register, with};
use crate::gpu::{Timer, Timings};

/// What the Rust timer calls each of the host's own passes.
const HOST_PASS: &str = "(the host's)";

/// Times the passes of one frame. Keep one for each frame in flight.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteTimer {
    pub id: u64,
}

/// How long one pass took on the device.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspritePassTime {
    /// It holds until the timer is read again, or removed.
    pub name: *const c_char,
    pub milliseconds: f64,
    /// How many timestamps of the whole frame the driver failed to take, as MoltenVK can. The pass that ends with one shows
    /// 0, and its time counts toward the next.
    pub missing_timestamps: u32,
}

pub(super) fn started(timers: &mut HashMap<u64, NamedTimer>, timer: TexspriteTimer) -> Outcome<&mut NamedTimer> {
    let named = timers.get_mut(&timer.id).ok_or_else(|| stale("timer"))?;
    if named.is_started { Ok(named) } else { Err(invalid("the timer has not been started".into())) }
}

pub(super) fn recording(commands: VkCommandBuffer) -> Outcome<VkCommandBuffer> {
    if commands.is_null() { Err(null("commands")) } else { Ok(commands) }
}

/// Makes a timer for command buffers of one queue family. It fails if that has no timestamps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_timer_add(
    context: TexspriteContext,
    queue_family: u32,
    timer: *mut TexspriteTimer,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let out = Out::new("timer", timer)?;
        let timer = Timer::new(&context.instance, context.physical_device, &context.device, queue_family)?;
        let named = NamedTimer { timer, is_started: false, host_passes: Vec::new(), names: Vec::new() };
        out.set(TexspriteTimer { id: register(&mut context.timers, named) });
        Ok(())
    })
}

/// Starts a frame, outside a render pass. The timer's previous frame must be done. Then give it to the frame's description.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_timer_start(
    context: TexspriteContext,
    timer: TexspriteTimer,
    commands: VkCommandBuffer,
) -> TexspriteResult {
    with(context, |context| {
        let named = context.timers.get_mut(&timer.id).ok_or_else(|| stale("timer"))?;
        // SAFETY: as the caller promises.
        unsafe { named.timer.start(recording(commands)?) };
        (named.is_started, named.host_passes) = (true, Vec::new());
        Ok(())
    })
}

/// Gives a name to your own work since the last pass or the start. Past 255 passes it does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_timer_mark(
    context: TexspriteContext,
    timer: TexspriteTimer,
    commands: VkCommandBuffer,
    name: *const c_char,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let (named, name) = (started(&mut context.timers, timer)?, name.as_ref().ok_or_else(|| null("name"))?);
        named.timer.mark(recording(commands)?, HOST_PASS);
        named.host_passes.push(CStr::from_ptr(name).into());
        Ok(())
    })
}

/// Lists the frame's passes, in order. It does not wait: call it after the frame's fence.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_timer_read(
    context: TexspriteContext,
    timer: TexspriteTimer,
    passes: *mut TexspritePassTime,
    count: *mut usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let (out, named) = (ListOut::new(passes, count)?, started(&mut context.timers, timer)?);
        let Timings { passes: times, missing_timestamps, .. } = named.timer.read()?;
        let mut host_passes = named.host_passes.iter().cloned();
        let name =
            |&(name, _): &(&str, f64)| if name == HOST_PASS { host_passes.next() } else { CString::new(name).ok() };
        named.names = times.iter().map(name).map(Option::unwrap_or_default).collect();
        let names = named.names.iter().map(|name| name.as_ptr());
        out.set(names.zip(times).map(|(name, (_, milliseconds))| TexspritePassTime {
            name,
            milliseconds,
            missing_timestamps,
        }));
        Ok(())
    })
}

/// Frees a timer, which no pending command may use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_timer_remove(context: TexspriteContext, timer: TexspriteTimer) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: as the caller promises.
        unsafe { context.timers.remove(&timer.id).ok_or_else(|| stale("timer"))?.timer.destroy() };
        Ok(())
    })
}
