//! A canvas as a PDF of one page, with the letters that it uses embedded as fonts.

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use ab_glyph::{Font, GlyphId};
use pdf_writer::{
    Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr,
    types::{
        CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, TextRenderingMode,
        UnicodeCmap,
    },
};
use subsetter::GlyphRemapper;

use super::{
    canvas::{Canvas, Image, Pen, Position, Shape, Text},
    text_style::TextStyle,
};
use crate::figure::Rgb;

/// The first object of each of these files holds this.
pub(in crate::export) const PDF_MARK: &str = "1 0 obj\n<<\n  /Producer (moltscope)";
/// A pixel is a 96th of an inch, as in SVG.
const POINTS_PER_PIXEL: f32 = 0.75;
const FONT_NAMES: [Name; 2] = [Name(b"Regular"), Name(b"Bold")];
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

struct Document {
    pdf: Pdf,
    next: Ref,
    content: Content,
    images: Vec<Ref>,
    /// Regular and bold.
    fonts: [UsedGlyphs; 2],
}

#[derive(Default)]
struct UsedGlyphs {
    numbers: GlyphRemapper,
    /// By their numbers in the subset.
    letters: BTreeMap<u16, char>,
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6)
}

fn shares(colour: Rgb) -> [f32; 3] {
    colour.map(|channel| f32::from(channel) / 255.0)
}

pub(super) fn write_pdf(canvas: &Canvas, out: &mut dyn Write) -> io::Result<()> {
    let mut it = Document {
        pdf: Pdf::new(),
        next: Ref::new(1),
        content: Content::new(),
        images: Vec::new(),
        fonts: Default::default(),
    };
    let [info, catalogue, pages, page, stream] = [(); 5].map(|()| it.next.bump());
    it.pdf.document_info(info).producer(TextStr("moltscope"));
    it.pdf.catalog(catalogue).pages(pages);
    it.pdf.pages(pages).kids([page]).count(1);
    let ([width, height], scale) = (
        canvas.size().map(|it| it as f32 * POINTS_PER_PIXEL),
        canvas.zoom * POINTS_PER_PIXEL,
    );
    it.content
        .transform([scale, 0.0, 0.0, -scale, 0.0, height])
        .set_line_join(LineJoinStyle::RoundJoin);
    for shape in &canvas.shapes {
        match shape {
            Shape::Stroke(positions, pen) => it.stroke(positions, *pen),
            // A line of no length with round ends is a disc.
            Shape::Disc { at, radius, colour } => {
                it.stroke(&[*at; 2], Pen::solid(*colour, 2.0 * radius))
            }
            Shape::Image(image) => it.image(image),
            Shape::Text(text) => it.text(text),
        }
    }
    let fonts = [it.embed_font(false)?, it.embed_font(true)?];
    let mut writer = it.pdf.page(page);
    writer
        .parent(pages)
        .media_box(Rect::new(0.0, 0.0, width, height))
        .contents(stream);
    let mut resources = writer.resources();
    resources.fonts().pairs(FONT_NAMES.into_iter().zip(fonts));
    let names = Vec::from_iter((0..it.images.len()).map(|number| format!("I{number}")));
    resources.x_objects().pairs(
        names
            .iter()
            .map(|name| Name(name.as_bytes()))
            .zip(it.images),
    );
    resources.finish();
    writer.finish();
    it.pdf
        .stream(stream, &deflated(&it.content.finish()))
        .filter(Filter::FlateDecode);
    out.write_all(&it.pdf.finish())
}

impl Document {
    fn set_pen(&mut self, pen: Pen) {
        let ([red, green, blue], cap) = (
            shares(pen.colour),
            if pen.has_round_ends() {
                LineCapStyle::RoundCap
            } else {
                LineCapStyle::ButtCap
            },
        );
        self.content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(pen.width)
            .set_line_cap(cap)
            .set_dash_pattern(pen.dashes(), 0.0);
    }

    fn stroke(&mut self, positions: &[Position], pen: Pen) {
        self.set_pen(pen);
        self.content.move_to(positions[0][0], positions[0][1]);
        for &[x, y] in &positions[1..] {
            self.content.line_to(x, y);
        }
        self.content.stroke();
    }

    fn image(
        &mut self,
        Image {
            area,
            shape: [columns, rows],
            pixels,
        }: &Image,
    ) {
        let (colours, mask) = (self.next.bump(), self.next.bump());
        let is_opaque = pixels.iter().all(|pixel| pixel[3] == u8::MAX);
        for (id, channels) in [(colours, 0..3), (mask, 3..4)]
            .into_iter()
            .take(2 - usize::from(is_opaque))
        {
            let bytes = deflated(&Vec::from_iter(
                pixels
                    .iter()
                    .flat_map(|pixel| &pixel[channels.clone()])
                    .copied(),
            ));
            let mut image = self.pdf.image_xobject(id, &bytes);
            image.filter(Filter::FlateDecode);
            image
                .width(*columns as i32)
                .height(*rows as i32)
                .bits_per_component(8);
            image.color_space_name(Name(if id == mask {
                b"DeviceGray"
            } else {
                b"DeviceRGB"
            }));
            if id == colours && !is_opaque {
                image.s_mask(mask);
            }
        }
        self.content.save_state().transform([
            area.width,
            0.0,
            0.0,
            -area.height,
            area.left,
            area.bottom(),
        ]);
        self.content
            .x_object(Name(format!("I{}", self.images.len()).as_bytes()))
            .restore_state();
        self.images.push(colours);
    }

    fn text(&mut self, text: &Text) {
        let (style, [x, y], [along, down]) = (text.style, text.at, text.origin());
        let used = &mut self.fonts[usize::from(style.bold)];
        let codes = Vec::from_iter(text.text.chars().flat_map(|letter| {
            let number = used.numbers.remap(style.font().glyph_id(letter).0);
            used.letters.entry(number).or_insert(letter);
            number.to_be_bytes()
        }));
        let matrix = match text.is_upright {
            true => [0.0, -1.0, -1.0, 0.0, x + down, y - along],
            false => [1.0, 0.0, 0.0, -1.0, x + along, y + down],
        };
        if text.has_rim {
            self.set_pen(Pen::solid(super::canvas::WHITE, 2.0 * Text::RIM));
        }
        let [red, green, blue] = shares(style.colour);
        self.content
            .set_fill_rgb(red, green, blue)
            .begin_text()
            .set_font(FONT_NAMES[usize::from(style.bold)], style.em());
        for mode in [TextRenderingMode::Stroke, TextRenderingMode::Fill]
            .into_iter()
            .skip(usize::from(!text.has_rim))
        {
            self.content
                .set_text_rendering_mode(mode)
                .set_text_matrix(matrix)
                .show(Str(&codes));
        }
        self.content.end_text();
    }

    fn embed_font(&mut self, bold: bool) -> io::Result<Ref> {
        let [whole, glyphs, descriptor, unicode, file] = [(); 5].map(|()| self.next.bump());
        let (font, used) = (
            TextStyle {
                bold,
                ..TextStyle::BODY
            }
            .font(),
            &self.fonts[usize::from(bold)],
        );
        let (name, scale) = (
            Name(if bold {
                b"MOLTSB+DejaVuSans-Bold"
            } else {
                b"MOLTSR+DejaVuSans"
            }),
            1000.0 / font.units_per_em().unwrap_or(2048.0),
        );
        self.pdf
            .type0_font(whole)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(unicode);
        let widths = used
            .numbers
            .remapped_gids()
            .map(|glyph| font.h_advance_unscaled(GlyphId(glyph)) * scale);
        let mut writer = self.pdf.cid_font(glyphs);
        writer
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor);
        writer
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, widths);
        writer.finish();
        let (ascent, descent) = (
            font.ascent_unscaled() * scale,
            font.descent_unscaled() * scale,
        );
        let mut writer = self.pdf.font_descriptor(descriptor);
        writer
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(-1100.0, -500.0, 2000.0, 1300.0))
            .italic_angle(0.0);
        writer
            .ascent(ascent)
            .descent(descent)
            .cap_height(0.79 * ascent)
            .stem_v(if bold { 165.0 } else { 87.0 })
            .font_file2(file);
        writer.finish();
        let mut letters = UnicodeCmap::new(Name(b"Letters"), IDENTITY);
        used.letters
            .iter()
            .for_each(|(&number, &letter)| letters.pair(number, letter));
        self.pdf.cmap(unicode, &letters.finish());
        let subset = subsetter::subset(font.font_data(), 0, &used.numbers)
            .map_err(|cause| io::Error::other(cause.to_string()))?;
        self.pdf
            .stream(file, &deflated(&subset))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), subset.len() as i32);
        Ok(whole)
    }
}
