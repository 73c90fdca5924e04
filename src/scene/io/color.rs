//! A colour in the scene file.

use std::fmt;

use glam::Vec4;
use serde::de::{self, IgnoredAny, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::base::color::decode_straight;

/// Linear, with straight alpha. It is read from three or four such numbers, or from sRGB in hexadecimal.
#[derive(Clone, Copy, Serialize)]
pub(super) struct ColorJson([f32; 4]);

impl From<Vec4> for ColorJson {
    fn from(color: Vec4) -> Self {
        Self(color.into())
    }
}

impl From<ColorJson> for Vec4 {
    fn from(color: ColorJson) -> Self {
        color.0.into()
    }
}

/// `RGB`, `RGBA`, `RRGGBB` or `RRGGBBAA`, after a `#` that the longer two may lack.
fn from_hexadecimal(text: &str) -> Option<Vec4> {
    let digits = text.strip_prefix('#').or((text.len() >= 6).then_some(text))?;
    let digits_per_channel = match digits.len() {
        3 | 4 => 1,
        6 | 8 => 2,
        _ => return None,
    };
    let mut codes = [u8::MAX; 4];
    for (code, digits) in codes.iter_mut().zip(digits.as_bytes().chunks(digits_per_channel)) {
        // A single digit stands for itself twice.
        let [high, low] = [digits[0], digits[digits_per_channel - 1]].map(|digit| char::from(digit).to_digit(16));
        *code = (16 * high? + low?) as u8;
    }
    Some(decode_straight(codes))
}

pub(super) struct ColorReader;

impl<'de> Visitor<'de> for ColorReader {
    type Value = ColorJson;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(r##"a colour: three or four linear numbers, or sRGB such as "#ff8000""##)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<ColorJson, E> {
        from_hexadecimal(text).map(ColorJson::from).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<ColorJson, A::Error> {
        let mut color = [1.0; 4];
        for (count, channel) in color.iter_mut().enumerate() {
            match numbers.next_element()? {
                Some(number) => *channel = number,
                None if count == 3 => return Ok(ColorJson(color)),
                None => return Err(de::Error::invalid_length(count, &self)),
            }
        }
        match numbers.next_element::<IgnoredAny>()? {
            Some(_) => Err(de::Error::custom("a colour has at most four numbers")),
            None => Ok(ColorJson(color)),
        }
    }
}

impl<'de> Deserialize<'de> for ColorJson {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ColorReader)
    }
}
