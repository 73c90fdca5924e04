//! Comparing pictures whose background is clear.

use texsprite::Picture;

/// Identical pictures count as this many dB.
const BEST: f64 = 99.0;

/// In dB of sRGB codes, away from the mesh's outline. No lookup smooths that, and it would outweigh all else.
pub fn psnr(picture: &Picture, reference: &Picture) -> f64 {
    let opaque =
        |x: u32, y: u32| [picture, reference].iter().all(|own| own.get(x, y).is_some_and(|pixel| pixel[3] == 255));
    let (width, (mut sum, mut count)) = (picture.size().x, (0u64, 0u64));
    for (at, (own, other)) in (0..).zip(picture.pixels().iter().zip(reference.pixels())) {
        if opaque(at % width, at / width) {
            sum += own.iter().zip(other).map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2)).sum::<u64>();
            count += 3;
        }
    }
    if count == 0 { 0.0 } else { (10.0 * (65025.0 * count as f64 / sum as f64).log10()).min(BEST) }
}

/// Whether both cover the same pixels, of which the first shows more than one colour.
pub fn shows_the_mesh(picture: &Picture, reference: &Picture) -> bool {
    let mut shown = picture.pixels().iter().filter(|pixel| pixel[3] > 0);
    let varied = shown.next().is_some_and(|first| shown.any(|pixel| pixel != first));
    varied && picture.pixels().iter().zip(reference.pixels()).all(|(a, b)| (a[3] > 0) == (b[3] > 0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blank_a_shifted_and_a_wrong_picture_are_told_from_the_right_one() {
        let disc = |shift: u32, color: fn(u32) -> u8| {
            Picture::from_fn([8, 8].into(), |x, _| {
                if (shift..shift + 4).contains(&x) { [color(x), color(x), color(x), 255] } else { [0; 4] }
            })
        };
        let right = disc(0, |x| 10 * x as u8);
        assert!(shows_the_mesh(&right, &right) && psnr(&right, &right) == BEST);
        assert!(!shows_the_mesh(&disc(0, |_| 9), &right) && !shows_the_mesh(&disc(1, |x| 10 * x as u8), &right));
        assert!((psnr(&disc(0, |x| 10 * x as u8 + 5), &right) - 20.0 * 51f64.log10()).abs() < 1e-9);
        assert_eq!(psnr(&disc(4, |_| 0), &right), 0.0);
    }
}
