//! Pointing the channels of a model's clips at what a bake has put in the place of their targets.

use serde_json::Value;

use super::document::{Glb, remove};

const POINTER: &str = "/target/extensions/KHR_animation_pointer/pointer";

/// Replaces each channel by those that `replace` returns for it. A clip that has none left is removed, since glTF forbids it.
pub(super) fn replace_channels(glb: &mut Glb, mut replace: impl FnMut(Value) -> Vec<Value>) {
    let Some(clips) = glb.root.get_mut("animations").and_then(Value::as_array_mut) else { return };
    clips.retain_mut(|clip| {
        let Some(channels) = clip.get_mut("channels").and_then(Value::as_array_mut).filter(|own| !own.is_empty())
        else {
            return true;
        };
        *channels = channels.drain(..).flat_map(&mut replace).collect();
        !channels.is_empty()
    });
    if clips.is_empty() {
        remove(&mut glb.root, "animations");
    }
}

/// If a channel has a pointer into an entry of this list: the entry's index, and the path within it.
pub(super) fn pointed_at(channel: &Value, list: &str) -> Option<(usize, String)> {
    let rest = channel.pointer(POINTER)?.as_str()?.strip_prefix('/')?.strip_prefix(list)?.strip_prefix('/')?;
    let (index, path) = rest.split_once('/')?;
    Some((index.parse().ok()?, path.to_owned()))
}

/// A copy of such a channel for another entry.
pub(super) fn pointing_at(channel: &Value, list: &str, index: usize, path: &str) -> Value {
    let mut copy = channel.clone();
    copy.pointer_mut(POINTER).into_iter().for_each(|pointer| *pointer = format!("/{list}/{index}/{path}").into());
    copy
}
