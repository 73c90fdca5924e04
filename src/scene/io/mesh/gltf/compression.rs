//! Buffer views that meshoptimizer has compressed.

use bytemuck::cast_slice_mut;
use serde::Deserialize;

pub(super) const EXTENSIONS: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];

/// A buffer view's extension object.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Compressed {
    pub(super) buffer: usize,
    #[serde(default)]
    byte_offset: usize,
    byte_length: usize,
    byte_stride: usize,
    count: usize,
    mode: Mode,
    #[serde(default)]
    filter: Filter,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Mode {
    Attributes,
    Triangles,
    Indices,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Filter {
    #[default]
    None,
    Octahedral,
    Quaternion,
    Exponential,
    Color,
}

impl Compressed {
    pub(super) fn of(view: &gltf::buffer::View<'_>) -> Result<Option<Self>, String> {
        let json = EXTENSIONS.iter().find_map(|name| view.extension_value(name));
        json.map(Self::deserialize).transpose().map_err(|error| format!("its meshopt compression is broken: {error}"))
    }

    pub(super) fn decoded_bytes(&self) -> usize {
        self.count.saturating_mul(self.byte_stride)
    }

    /// The caller bounds [`Self::decoded_bytes`].
    pub(super) fn decode(&self, buffer: &[u8]) -> Result<Vec<u8>, String> {
        let Self { byte_stride: stride, count, mode, filter, .. } = *self;
        let data = buffer.get(self.byte_offset..).and_then(|rest| rest.get(..self.byte_length));
        let data = data.ok_or("its data runs past the end of its buffer")?;
        let allowed = match (mode, filter) {
            (Mode::Attributes, Filter::None | Filter::Exponential) => stride % 4 == 0 && (4..=256).contains(&stride),
            (Mode::Attributes, Filter::Octahedral | Filter::Color) => matches!(stride, 4 | 8),
            (Mode::Attributes, Filter::Quaternion) => stride == 8,
            (Mode::Triangles, Filter::None) => matches!(stride, 2 | 4) && count % 3 == 0,
            (Mode::Indices, Filter::None) => matches!(stride, 2 | 4),
            _ => false,
        };
        if !allowed {
            return Err(format!("meshopt has no mode {mode:?} with filter {filter:?} for {count} × {stride} bytes"));
        }

        let decoded = match mode {
            Mode::Attributes => attributes(data, count, stride / 4),
            Mode::Triangles => meshopt::decode_index_buffer(data, count),
            Mode::Indices => meshopt::decode_index_sequence(data, count),
        };
        let mut words = decoded.map_err(|_| "its meshopt data is damaged")?;
        match (filter, stride) {
            (Filter::None, 2) => return Ok(words.into_iter().flat_map(|index| (index as u16).to_le_bytes()).collect()),
            (Filter::None, _) => {}
            (Filter::Octahedral, 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(&mut words)),
            (Filter::Octahedral, _) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(&mut words)),
            (Filter::Quaternion, _) => meshopt::decode_filter_quat(cast_slice_mut(&mut words)),
            (Filter::Exponential, _) => meshopt::decode_filter_exp::<1>(cast_slice_mut(&mut words)),
            (Filter::Color, 4) => meshopt::decode_filter_color::<i8>(cast_slice_mut(&mut words)),
            (Filter::Color, _) => meshopt::decode_filter_color::<i16>(cast_slice_mut(&mut words)),
        }
        Ok(bytemuck::cast_slice(&words).to_vec())
    }
}

/// The crate takes an element's size from its type, so there is one for each number of words.
fn attributes(data: &[u8], count: usize, words: usize) -> meshopt::Result<Vec<u32>> {
    #[derive(Clone)]
    #[repr(transparent)]
    struct Element<const N: usize>([u32; N]);

    impl<const N: usize> Default for Element<N> {
        fn default() -> Self {
            Self([0; N])
        }
    }

    fn decode<const N: usize>(data: &[u8], count: usize) -> meshopt::Result<Vec<u32>> {
        Ok(meshopt::decode_vertex_buffer::<Element<N>>(data, count)?.into_iter().flat_map(|own| own.0).collect())
    }

    macro_rules! by_eights {
        ($($first:literal)+) => {[$([
            decode::<{ $first }>, decode::<{ $first + 1 }>, decode::<{ $first + 2 }>, decode::<{ $first + 3 }>,
            decode::<{ $first + 4 }>, decode::<{ $first + 5 }>, decode::<{ $first + 6 }>, decode::<{ $first + 7 }>,
        ]),+]};
    }
    by_eights!(1 9 17 25 33 41 49 57).as_flattened()[words - 1](data, count)
}
