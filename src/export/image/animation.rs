//! Pictures as an animated GIF. All frames share one palette, so nothing flickers.

use std::io::{self, Write};

use super::{
    bitmap::Bitmap,
    canvas::{Canvas, INK, WHITE, mix},
    pane::contour_colour,
};
use crate::figure::{ColourMap, Rgb, SOURCE_COLOUR, series_colour};

/// A run plays for about this many hundredths of a second.
const LENGTH: usize = 800;

/// Writes `count` frames of one size, which loop.
pub(super) fn write_gif(
    out: &mut dyn Write,
    map: ColourMap,
    count: usize,
    frame: impl Fn(usize) -> io::Result<Canvas>,
) -> io::Result<()> {
    let mut palette = Palette::new(map);
    let mut canvas = Bitmap::of(&frame(0)?);
    let [width, height] = canvas.size().map(|length| length as u16);
    let mut encoder = gif::Encoder::new(out, width, height, palette.colours.as_flattened())
        .map_err(io::Error::other)?;
    encoder
        .set_repeat(gif::Repeat::Infinite)
        .map_err(io::Error::other)?;
    let mut shown: Vec<u8> = Vec::new();
    for index in 0..count {
        if index > 0 {
            canvas = Bitmap::of(&frame(index)?);
        }
        let pixels: Vec<u8> = canvas
            .pixels()
            .map(|colour| palette.nearest(colour))
            .collect();
        // What has not changed is left transparent, which packs far smaller.
        let changed = pixels.iter().enumerate().map(|(at, &pixel)| {
            if shown.get(at) == Some(&pixel) {
                UNCHANGED
            } else {
                pixel
            }
        });
        let mut image = gif::Frame::from_indexed_pixels(
            width,
            height,
            changed.collect::<Vec<_>>(),
            Some(UNCHANGED),
        );
        image.delay = (LENGTH / count).clamp(4, 25) as u16;
        image.dispose = gif::DisposalMethod::Keep;
        encoder.write_frame(&image).map_err(io::Error::other)?;
        shown = pixels;
    }
    encoder.into_inner().map(drop).map_err(io::Error::other)
}

/// The palette's last entry, which no colour takes.
const UNCHANGED: u8 = 255;

struct Palette {
    colours: Vec<Rgb>,
    /// The nearest entry for each colour at seven bits a channel, once it has been asked for.
    known: Vec<u8>,
}

impl Palette {
    fn new(map: ColourMap) -> Self {
        let tints = |colour: Rgb, count: u8| {
            (0..count).map(move |step| mix(colour, WHITE, f32::from(step) / f32::from(count)))
        };
        let mut colours = vec![WHITE];
        colours.extend(map.table(125));
        colours.extend(
            map.table(33).into_iter().flat_map(|fill| {
                [0.5, 1.0].map(|share| mix(fill, contour_colour(fill, map), share))
            }),
        );
        colours.extend(tints(INK, 24).chain(tints(map.metal(), 4)));
        colours.extend(
            (0..6)
                .map(series_colour)
                .chain([SOURCE_COLOUR])
                .flat_map(|colour| tints(colour, 5)),
        );
        colours.resize(256, WHITE);
        Self {
            colours,
            known: vec![UNCHANGED; 1 << 21],
        }
    }

    fn nearest(&mut self, colour: Rgb) -> u8 {
        let known = &mut self.known[colour
            .iter()
            .fold(0, |key, &channel| key << 7 | usize::from(channel >> 1))];
        if *known == UNCHANGED {
            let distance = |entry: Rgb| {
                (0..3)
                    .map(|c| u32::from(entry[c].abs_diff(colour[c])).pow(2))
                    .sum::<u32>()
            };
            *known = (0..UNCHANGED)
                .min_by_key(|&entry| distance(self.colours[usize::from(entry)]))
                .unwrap_or(0);
        }
        *known
    }
}
