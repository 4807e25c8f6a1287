//! A picture that is drawn larger than it is saved, which smooths every edge.
//!
//! Positions are in units that scale with the picture, from the top left: at 1200 × 900 they are pixels.

use crate::system::error::{Error, Result};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::path::Path;
use std::sync::Once;

pub type Point = [f64; 2];

pub const INK: RGBColor = RGBColor(30, 30, 30);
pub const LABEL_SIZE: f64 = 30.0;
pub const TICK_SIZE: f64 = 26.0;
const TITLE_SIZE: f64 = 34.0;
const SUPERSAMPLING: usize = 3;
const FONT: &str = "DejaVu Sans";
const INFALLIBLE: &str = "drawing in memory with an embedded font cannot fail";

#[derive(Clone, Copy, Debug)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn middle(&self) -> Point {
        [self.left.midpoint(self.right), self.top.midpoint(self.bottom)]
    }

    pub fn contains(&self, [x, y]: Point) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    pub fn inset(&self, left: f64, top: f64, right: f64, bottom: f64) -> Self {
        Self {
            left: self.left + left,
            top: self.top + top,
            right: self.right - right,
            bottom: self.bottom - bottom,
        }
    }

    /// The largest centred part that is `aspect` times as wide as it is high.
    pub fn with_aspect(&self, aspect: f64) -> Self {
        let width = self.width().min(self.height() * aspect);
        let (sides, ends) = (0.5 * (self.width() - width), 0.5 * (self.height() - width / aspect));
        self.inset(sides, ends, sides, ends)
    }
}

pub struct Canvas {
    /// In pixels of the saved picture.
    size: [usize; 2],
    /// Samples per unit of length.
    pub scale: f64,
    samples: Vec<u8>,
}

impl Canvas {
    /// `natural` is the size in units that suits the content, and the default for `pixels`.
    pub fn new(natural: [f64; 2], pixels: Option<[usize; 2]>) -> Self {
        static REGISTER: Once = Once::new();
        REGISTER.call_once(|| {
            let font = include_bytes!("font/DejaVuSans.ttf");
            plotters::style::register_font(FONT, FontStyle::Normal, font).ok().expect("the font is valid");
        });
        let size = pixels.unwrap_or(natural.map(|length| length as usize));
        let scale = SUPERSAMPLING as f64 * (size[0] as f64 / natural[0]).min(size[1] as f64 / natural[1]);
        Self { size, scale, samples: vec![u8::MAX; 3 * size[0] * size[1] * SUPERSAMPLING.pow(2)] }
    }

    /// Writes the title, smaller if it is long, and returns the space below it.
    pub fn title(&mut self, title: &str) -> Rect {
        let [right, bottom] = self.size.map(|pixels| (pixels * SUPERSAMPLING) as f64 / self.scale);
        let size = TITLE_SIZE * ((right - 40.0) / self.text_width(title, TITLE_SIZE)).clamp(0.5, 1.0);
        self.text(title, [0.5 * right, 36.0], size, HPos::Center);
        Rect { left: 0.0, top: if title.is_empty() { 10.0 } else { 60.0 }, right, bottom }
    }

    fn backend(&mut self) -> BitMapBackend<'_> {
        let [width, height] = self.size.map(|pixels| (pixels * SUPERSAMPLING) as u32);
        BitMapBackend::with_buffer(&mut self.samples, (width, height))
    }

    pub fn sample_at(&self, point: Point) -> (i32, i32) {
        point.map(|coordinate| (coordinate * self.scale).round() as i32).into()
    }

    pub fn set_sample(&mut self, column: usize, row: usize, colour: RGBColor) {
        let index = row * self.size[0] * SUPERSAMPLING + column;
        self.samples.as_chunks_mut().0[index] = [colour.0, colour.1, colour.2];
    }

    pub fn fill(&mut self, area: Rect, colour: RGBColor) {
        let (first, last) =
            (self.sample_at([area.left, area.top]), self.sample_at([area.right, area.bottom]));
        self.backend().draw_rect(first, last, &colour, true).expect(INFALLIBLE);
    }

    pub fn outline(&mut self, area: Rect, width: f64, colour: RGBColor) {
        let Rect { left, top, right, bottom } = area;
        let corners = [[left, top], [right, top], [right, bottom], [left, bottom]];
        for side in 0..4 {
            self.line(corners[side], corners[(side + 1) % 4], width, colour);
        }
    }

    pub fn dot(&mut self, centre: Point, radius: f64, colour: RGBColor) {
        let (centre, radius) = (self.sample_at(centre), (radius * self.scale) as u32);
        self.backend().draw_circle(centre, radius, &colour, true).expect(INFALLIBLE);
    }

    /// Its ends are round, so that a chain of lines has no spikes at sharp bends.
    pub fn line(&mut self, start: Point, end: Point, width: f64, colour: RGBColor) {
        let (ends, stroke) = ([start, end].map(|point| self.sample_at(point)), (width * self.scale).max(1.0));
        if ends[0] != ends[1] {
            self.backend().draw_path(ends, &colour.stroke_width(stroke as u32)).expect(INFALLIBLE);
        }
        self.dot(start, 0.5 * width, colour);
        self.dot(end, 0.5 * width, colour);
    }

    pub fn text_width(&self, text: &str, size: f64) -> f64 {
        let font = (FONT, size * self.scale).into_font();
        f64::from(font.box_size(text).expect(INFALLIBLE).0) / self.scale
    }

    /// `at` is level with the middle of the capitals.
    pub fn text(&mut self, text: &str, at: Point, size: f64, align: HPos) {
        self.write(text, [at[0], at[1] - ANCHOR_TO_MIDDLE * size], size, align, FontTransform::None);
    }

    /// Text that reads upwards, centred on `at`. A single letter is not turned.
    pub fn upright_text(&mut self, text: &str, at: Point, size: f64) {
        if text.len() == 1 {
            return self.text(text, at, size, HPos::Center);
        }
        self.write(
            text,
            [at[0] - ANCHOR_TO_MIDDLE * size, at[1]],
            size,
            HPos::Center,
            FontTransform::Rotate270,
        );
    }

    fn write(&mut self, text: &str, anchor: Point, size: f64, align: HPos, turn: FontTransform) {
        let font = (FONT, size * self.scale).into_font().transform(turn);
        let style = font.color(&INK).pos(Pos::new(align, VPos::Top));
        let (text, anchor) = (text.replace(char::is_control, " "), self.sample_at(anchor));
        self.backend().draw_text(&text, &style, anchor).expect(INFALLIBLE);
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let cannot = |why: &dyn std::error::Error| format!("cannot write {}: {why}", path.display());
        let png = self.encode().map_err(|why| Error::runtime(cannot(&why)))?;
        std::fs::write(path, png).map_err(|why| Error::input(cannot(&why)))
    }

    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// Red, green and blue, row by row.
    pub fn pixels(&self) -> Vec<u8> {
        let [width, height] = self.size;
        let mut sums = vec![0_u16; 3 * width * height];
        for (row, samples) in self.samples.chunks(3 * width * SUPERSAMPLING).enumerate() {
            for (index, &sample) in samples.iter().enumerate() {
                let pixel = row / SUPERSAMPLING * width + index / (3 * SUPERSAMPLING);
                sums[3 * pixel + index % 3] += u16::from(sample);
            }
        }
        sums.iter().map(|sum| (sum / SUPERSAMPLING.pow(2) as u16) as u8).collect()
    }

    fn encode(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut png = Vec::new();
        let mut writer = encoder(&mut png, self.size).write_header()?;
        writer.write_image_data(&self.pixels())?;
        writer.finish()?;
        Ok(png)
    }
}

pub fn encoder(png: &mut Vec<u8>, [width, height]: [usize; 2]) -> png::Encoder<'static, &mut Vec<u8>> {
    let mut encoder = png::Encoder::new(png, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Best);
    // Areas of flat colour compress best unfiltered.
    encoder.set_filter(png::FilterType::NoFilter);
    encoder
}

/// How far below a text's top anchor plotters puts the middle of the capitals, in font sizes.
const ANCHOR_TO_MIDDLE: f64 = 0.19;
