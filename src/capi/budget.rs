//! Budgets and expiry.

use super::call::{Growable, ListOut, Out, Outcome, TexspriteResult, call, read, write};
use super::context::{TexspriteContext, find, register, with};
use super::layer::TexspriteLayer;
use super::sprite::TexspriteSprite;
use crate::sprites::{Budget, RemovalCause};

/// Layers of sprites that share a budget.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteGroup {
    pub id: u64,
}

/// A limit on the sprites of a layer or of a group. Each update evicts those that are too many: first any that have
/// expired, then those of least importance, and among equals the oldest.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteBudgetDesc {
    pub struct_size: u32,
    /// How long an evicted sprite takes to fade out, before it is removed. Up to `max_sprites` may be fading besides those
    /// that stay, and beyond that the faintest go at once. With 0, there are never more than `max_sprites`. Default: 1.
    pub fade_seconds: f32,
    /// How many sprites stay. Default: no limit.
    pub max_sprites: u64,
}

// SAFETY: it holds numbers.
unsafe impl Growable for TexspriteBudgetDesc {}

/// # Safety
/// The interface's contract.
unsafe fn budget(desc: *const TexspriteBudgetDesc) -> Outcome<Budget> {
    // SAFETY: as the caller promises.
    let TexspriteBudgetDesc { fade_seconds, max_sprites, .. } = unsafe { read("budget", desc) }?;
    Ok(Budget { max_sprites: max_sprites.try_into().unwrap_or(usize::MAX), fade_seconds })
}

/// Why an update has removed a sprite. More causes may come.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteRemoval {
    Expired = 0,
    Evicted = 1,
}

/// A sprite that an update has removed. Its handle is stale now.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteRemoved {
    pub sprite: TexspriteSprite,
    /// Zero if that has been removed too.
    pub layer: TexspriteLayer,
    pub tag: u32,
    /// A TexspriteRemoval.
    pub cause: u32,
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_budget_desc_init(desc: *mut TexspriteBudgetDesc, size: usize) -> TexspriteResult {
    let unlimited =
        TexspriteBudgetDesc { struct_size: 0, fade_seconds: Budget::new(0).fade_seconds, max_sprites: u64::MAX };
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, unlimited) })
}

/// Limits the sprites of a layer from the next update on. Null lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_set_budget(
    context: TexspriteContext,
    layer: TexspriteLayer,
    desc: *const TexspriteBudgetDesc,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let budget = (!desc.is_null()).then(|| unsafe { budget(desc) }).transpose()?;
        Ok(context.layers.edit(find(&context.layer_ids, "layer", layer.id)?)?.as_sprites_mut()?.set_budget(budget)?)
    })
}

/// Says whether updates remove a layer's sprites whose lifetime has ended. By default those stay hidden, and show again if
/// the time is set back.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_layer_set_remove_expired(
    context: TexspriteContext,
    layer: TexspriteLayer,
    remove: bool,
) -> TexspriteResult {
    with(context, |context| {
        context.layers.edit(find(&context.layer_ids, "layer", layer.id)?)?.as_sprites_mut()?.set_remove_expired(remove);
        Ok(())
    })
}

/// Makes an empty group, whose layers will share a budget. A layer's own budget holds too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_group_add(
    context: TexspriteContext,
    desc: *const TexspriteBudgetDesc,
    group: *mut TexspriteGroup,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (budget, out) = unsafe { (budget(desc)?, Out::new("group", group)?) };
        out.set(TexspriteGroup { id: register(&mut context.groups, context.layers.add_group(budget)?) });
        Ok(())
    })
}

/// Changes a group's budget from the next update on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_group_set_budget(
    context: TexspriteContext,
    group: TexspriteGroup,
    desc: *const TexspriteBudgetDesc,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        Ok(context.layers.set_group_budget(find(&context.groups, "group", group.id)?, unsafe { budget(desc) }?)?)
    })
}

/// Ends a group. Its layers stay.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_group_remove(context: TexspriteContext, group: TexspriteGroup) -> TexspriteResult {
    with(context, |context| {
        context.layers.remove_group(find(&context.groups, "group", group.id)?)?;
        context.groups.remove(&group.id);
        Ok(())
    })
}

/// Moves a layer of sprites into a group, or with a handle of 0 into none.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_layer_set_group(
    context: TexspriteContext,
    layer: TexspriteLayer,
    group: TexspriteGroup,
) -> TexspriteResult {
    with(context, |context| {
        let group = (group.id != 0).then(|| find(&context.groups, "group", group.id)).transpose()?;
        Ok(context.layers.set_group(find(&context.layer_ids, "layer", layer.id)?, group)?)
    })
}

/// Lists the sprites that expiry and budgets have removed in the last update, even if it failed afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_list_removed(
    context: TexspriteContext,
    removed: *mut TexspriteRemoved,
    count: *mut usize,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        unsafe { ListOut::new(removed, count) }?.set(context.layers.removed().iter().map(|(layer, own)| {
            TexspriteRemoved {
                sprite: own.id.into(),
                layer: TexspriteLayer { id: context.layer_handles.get(layer).copied().unwrap_or(0) },
                tag: own.tag,
                cause: match own.cause {
                    RemovalCause::Expired => TexspriteRemoval::Expired,
                    RemovalCause::Evicted => TexspriteRemoval::Evicted,
                } as u32,
            }
        }));
        Ok(())
    })
}
