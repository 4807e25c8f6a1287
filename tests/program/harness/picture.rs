//! A PNG file.

use std::fs::File;
use std::path::Path;

pub struct Picture {
    pub size: (u32, u32),
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
    pub fn read(path: &Path) -> Self {
        let mut reader = png::Decoder::new(File::open(path).unwrap()).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size()];
        let info = reader.next_frame(&mut bytes).unwrap();
        let pixels = bytes.chunks(info.color_type.samples()).map(|pixel| [pixel[0], pixel[1], pixel[2]]);
        Self { size: (info.width, info.height), pixels: pixels.collect() }
    }

    /// Axes and labels are grey, and a colour bar stands on the right, so colour on the left is data.
    pub fn shows_data(&self) -> bool {
        let width = self.size.0 as usize;
        let left = self.pixels.chunks(width).flat_map(|row| &row[..width * 2 / 3]);
        left.filter(|pixel| pixel.iter().max().unwrap() - pixel.iter().min().unwrap() > 40).count() > 20
    }
}
