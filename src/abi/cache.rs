//! The surface cache, as a host's shader reads it.
//!
//! A surface has a grid of texels round it at each level. Level 0 is the coarsest, and each later one has texels of half
//! the size. A tile holds the surface in one cell of that grid, as seen along the axis that its triangles face. In *tile
//! axes*, z is that axis.

use super::sprites::Blend;

shared! {
    /// The bindings of the cache's descriptor set.
    pub(crate) enum CacheBinding {
        /// The `CacheConstants`, and then a `CacheSurface` for each surface.
        Constants = 0,
        /// A hash table with linear probing. An entry is a `CacheKeyX`, a `CacheKeyY`, a `CacheState` and a `CachePlace`.
        Table = 1,
        /// The planes of colour, transmittance and ORM.
        Colors = 2,
        /// The same image without sRGB decoding, for its depth guides.
        Guides = 3,
        /// The planes of normals and emission.
        Maps = 4,
        /// A hash table without probing. An entry is a tile's key, and the level that was wanted in `CACHE_LEVEL_STEPS`.
        Feedback = 5,
    }

    /// A cell's side and its depth, in texels. It is deep so that a slanted surface seldom passes from one to the next.
    const CACHE_CELL_SIDE: u32 = 16;
    const CACHE_CELL_DEPTH: u32 = 64;
    /// A tile has this many texels round its cell, so that no tap needs a neighbouring tile.
    const CACHE_BORDER: u32 = 2;
    const CACHE_TILE_SIDE: u32 = CACHE_CELL_SIDE + 2 * CACHE_BORDER;
    /// It holds the surface for this many texels above and below its cell.
    const CACHE_DEPTH_BORDER: u32 = 8;
    /// A level fades in over this fraction of its range. Over the rest, it is read alone.
    const CACHE_LEVEL_FADE: f32 = 0.35;
    /// The resolution in which the CPU counts fractions of a level.
    const CACHE_LEVEL_STEPS: u32 = 8;
    /// The `fade` of a tile that shows in full.
    const CACHE_FULL_FADE: u32 = 63;
    /// A bit for each blend that does not hide the surface by its alpha alone.
    const CACHE_TRANSMITTANCE_BLENDS: u32 = 1 << Blend::Add as u32 | 1 << Blend::Multiply as u32;
    /// The hash of a key is the sum of its words times these odd numbers, and is then mixed with the last.
    const CACHE_HASH_X: u32 = 0x9e37_79b1;
    const CACHE_HASH_Y: u32 = 0x85eb_ca77;
    const CACHE_HASH_Z: u32 = 0xc2b2_ae3d;
    const CACHE_HASH_MIX: u32 = 0x2c1b_3c6d;
    /// The index that the first `CacheSurface` has in the buffer, where the constants come before it.
    const CACHE_FIRST_SURFACE: u32 = (size_of::<CacheConstants>() / size_of::<CacheSurface>()) as u32;
    /// A guide's `height` counts this many steps to a texel, from the bottom of the border under its cell.
    const CACHE_HEIGHT_STEPS: f32 = 400.0;

    bits CacheKeyX {
        x: u32 = 18,
        surface: u32 = 14,
    }

    /// It is 0 in an empty entry.
    bits CacheKeyY {
        y: u32 = 18,
        level: u32 = 5,
        /// 0 to 2 where the triangles' fronts face along +x, +y or +z, and 3 to 5 where they face the other way.
        direction: u32 = 3,
        /// Whether it holds their backs.
        back: bool = 1,
        is_used: bool = 1,
    }

    /// The last number of the key, and what may change while a tile is in the table.
    bits CacheState {
        z: u32 = 16,
        /// How far it has faded in over the coarser level, up to `CACHE_FULL_FADE`.
        fade: u32 = 6,
        /// Whether the cell has several sheets of surface. Each then has an entry, a tile and a depth guide.
        has_guide: bool = 1,
        is_last_sheet: bool = 1,
        /// Whether the cell has more sheets than it may have tiles, so that some share one.
        is_crowded: bool = 1,
        guide_page: u32 = 6,
    }

    /// Where a tile lies in the atlas, counted in tiles, and its guide, counted in half tiles.
    bits CachePlace {
        x: u32 = 6,
        y: u32 = 6,
        page: u32 = 6,
        guide_x: u32 = 7,
        guide_y: u32 = 7,
    }

    /// Where a sheet is in 2 × 2 texels of its cell. It is 0 where the sheet is not.
    bits CacheGuide {
        /// At their middle.
        height: u32 = 15,
        /// Whether the sheet only comes near them.
        is_near: bool = 1,
        /// As `texsprite_guide_part` gives it, or 0 for any part.
        part: u32 = 16,
    }

    block CacheConstants {
        /// The level that a pixel wants if it is as wide as a texel of level 0.
        level_offset: f32,
        /// How many levels coarser than that everything is read, because the budget is too small.
        bias: f32,
        /// One over the maximum anisotropy.
        min_aspect: f32,
        /// One over a page's side in texels.
        page_scale: f32,
        /// A hash is shifted right by these to give an index into the table, and into the feedback.
        table_shift: u32,
        feedback_shift: u32,
        /// It changes in every frame, so that two requests do not keep colliding.
        feedback_salt: u32,
        padding: u32,
        /// The first array layer of each plane, or -1 without it. The colour's is 0. This one has the fraction of the
        /// surface's colour and alpha that shows, if that is not one less the colour's alpha.
        transmittance: f32,
        /// Premultiplied, with the roughness's opacity.
        orm: f32,
        /// The opacities of occlusion and metalness.
        orm_opacities: f32,
        /// The premultiplied surface gradient, with its opacity.
        gradient: f32,
        /// The emission, with the slopes' variance.
        emission: f32,
        more_padding: u32,
        last_padding: [u32; 2],
    }

    block CacheSurface {
        /// A position less this, times `scale`, is in texels of level 0.
        origin: [f32; 3],
        scale: f32,
        /// Finer texels would be lost in the rounding of a position.
        last_level: f32,
        /// How much rounding may change a derivative of a position, in texels of level 0.
        rounding: f32,
        padding: [u32; 2],
    }
}
