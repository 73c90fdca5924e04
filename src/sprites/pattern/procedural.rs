//! The built-in patterns that are made from noise: a texture sample, and two that are 3D.
//!
//! The numbers in the functions that draw them are sizes and shades that were chosen by eye.

use glam::{IVec3, Vec2, Vec3, Vec4, vec2, vec3};

use crate::base::smoothstep;

/// Three numbers from 0 to 1 for a point of the integer lattice.
fn hash(cell: IVec3) -> Vec3 {
    let seed = cell.as_uvec3().wrapping_mul([0x8da6_b343, 0xd816_3841, 0xcb1a_b31f].into());
    let mut state = u64::from(seed.x ^ seed.y.rotate_left(11) ^ seed.z.rotate_left(21)) + 1;
    for _ in 0..2 {
        state = (state ^ state >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    Vec3::from([48, 32, 16].map(|shift| f32::from((state >> shift) as u16) / 65535.0))
}

/// Three smooth noises from −1 to 1, summed over octaves.
fn noise(at: Vec3, octaves: i32) -> Vec3 {
    let octave = |octave: i32| {
        let at = at * 2.03f32.powi(octave) + 7.3 * octave as f32;
        let blend = at.fract_gl().map(|part| smoothstep(0.0, 1.0, part));
        let corner = |corner: i32| {
            let step = IVec3::new(corner, corner >> 1, corner >> 2) & 1;
            let weight = (1.0 - (step.as_vec3() - blend).abs()).element_product();
            if weight > 0.0 { (hash(at.floor().as_ivec3() + step) - 0.5) * weight } else { Vec3::ZERO }
        };
        (0..8).map(corner).sum::<Vec3>() * 0.55f32.powi(octave)
    };
    (0..octaves).map(octave).sum()
}

/// Pine bark, as colour and height: upright plates between deep cracks.
pub(super) fn bark(at: Vec2) -> (Vec4, f32) {
    let grain = noise((at * vec2(22.0, 7.0)).extend(0.0), 4);
    let place = at * vec2(10.0, 3.4) + grain.truncate() * vec2(0.3, 0.16);
    // The nearest two of a jittered lattice's points.
    let (mut nearest, mut second, mut plate) = (9.0, 9.0, Vec3::ZERO);
    for neighbour in 0..9 {
        let cell = place.floor().as_ivec2().extend(0) + IVec3::new(neighbour % 3 - 1, neighbour / 3 - 1, 0);
        let distance = (cell.as_vec3() + hash(cell)).truncate().distance(place);
        if distance < nearest {
            (second, nearest, plate) = (nearest, distance, hash(cell + IVec3::Z));
        } else {
            second = distance.min(second);
        }
    }
    let (rise, flakes) = (smoothstep(0.0, 0.3, second - nearest), (grain.z * 4.0 + plate.z).rem_euclid(1.0));
    let wood = vec3(0.34, 0.16, 0.075).lerp(vec3(0.36, 0.28, 0.21), (plate.x + grain.z).clamp(0.0, 1.0));
    let shade = (0.75 + 0.35 * plate.y) * (0.8 + 0.35 * flakes) * (1.0 + 0.4 * grain.x);
    (vec3(0.03, 0.016, 0.01).lerp(wood * shade, rise).extend(1.0), 0.012 * rise + 0.006 * grain.z)
}

/// A solid ball with a bright core, in veined shells.
pub(super) fn geode(at: Vec3) -> Vec4 {
    let radius = at.length() + 0.09 * noise(at * 2.5, 3).x;
    let shells = 0.5 + 0.5 * (radius * 22.0).cos();
    Vec3::splat((0.12 + 0.88 * shells) * (1.15 - 0.6 * radius)).extend(smoothstep(0.92, 0.87, radius))
}

/// A ragged cloud, lighter on top.
pub(super) fn puff(at: Vec3) -> Vec4 {
    let billows = noise(at * 3.2, 4).x;
    let density = smoothstep(0.75, 0.6, at.length() - 0.4 * billows) * smoothstep(1.0, 0.9, at.length());
    Vec3::splat((0.45 + 0.45 * at.y + 0.6 * billows).clamp(0.06, 1.0)).extend(0.6 * density)
}
