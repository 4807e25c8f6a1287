//! Fills polygons with a depth test, which plotters does not have.
//!
//! Each sample remembers the polygon nearest to the eye. Mesh lines are wherever that changes, so
//! hidden ones never appear.

use super::axis::span;
use super::canvas::{Canvas, Rect};
use plotters::style::RGBColor;

const EMPTY: u32 = u32::MAX;

pub struct Raster {
    /// The canvas's sample at the top left.
    origin: [usize; 2],
    size: [usize; 2],
    scale: f64,
    nearest: Vec<u32>,
    depths: Vec<f32>,
    colours: Vec<RGBColor>,
    /// The column and depth of each edge that crosses the current row.
    crossings: Vec<[f64; 2]>,
}

impl Raster {
    pub fn new(canvas: &Canvas, area: Rect) -> Self {
        let (first, last) =
            (canvas.sample_at([area.left, area.top]), canvas.sample_at([area.right, area.bottom]));
        let size = [last.0 - first.0, last.1 - first.1].map(|samples| samples.max(1) as usize);
        Self {
            origin: [first.0 as usize, first.1 as usize],
            size,
            scale: canvas.scale,
            nearest: vec![EMPTY; size[0] * size[1]],
            depths: vec![f32::INFINITY; size[0] * size[1]],
            colours: Vec::new(),
            crossings: Vec::new(),
        }
    }

    /// Vertices are a position on the canvas and a depth. The polygon may be concave or cross itself.
    pub fn fill(&mut self, polygon: &[[f64; 3]], colour: RGBColor) {
        let (origin, size, scale) = (self.origin, self.size, self.scale);
        // Shifted so that the centres of the samples are at whole numbers.
        let local = |vertex: [f64; 3], d: usize| vertex[d] * scale - origin[d] as f64 - 0.5;
        let covered =
            |low: f64, high: f64, d: usize| low.ceil() as usize..(high.ceil() as usize).min(size[d]);
        let id = self.colours.len() as u32;
        self.colours.push(colour);

        let [top, bottom] = span(polygon.iter().map(|&vertex| local(vertex, 1)));
        for row in covered(top, bottom, 1) {
            self.crossings.clear();
            for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                // Neighbours run along an edge in opposite senses, and must round alike to leave no gap.
                let (a, b) = if a[1] < b[1] { (a, b) } else { (b, a) };
                if (local(a, 1)..local(b, 1)).contains(&(row as f64)) {
                    let along = (row as f64 - local(a, 1)) / (local(b, 1) - local(a, 1));
                    let column = local(a, 0) + along * (local(b, 0) - local(a, 0));
                    self.crossings.push([column, a[2] + along * (b[2] - a[2])]);
                }
            }
            self.crossings.sort_by(|a, b| a[0].total_cmp(&b[0]));
            for &[[left, near], [right, far]] in self.crossings.as_chunks().0 {
                for column in covered(left, right, 0) {
                    let depth = (near + (far - near) * (column as f64 - left) / (right - left)) as f32;
                    let sample = row * size[0] + column;
                    if depth < self.depths[sample] {
                        (self.depths[sample], self.nearest[sample]) = (depth, id);
                    }
                }
            }
        }
    }

    /// By default there are mesh lines unless they would drown the colours.
    pub fn paint(&self, canvas: &mut Canvas, lines: Option<bool>) {
        let [width, height] = self.size;
        let cell_size = self.typical_polygon_size();
        let lines = lines.unwrap_or(cell_size > 5.0);
        let thickness = ((cell_size / 14.0).clamp(0.34, 1.0) * self.scale).round().max(1.0) as usize;
        for (sample, &id) in self.nearest.iter().enumerate().filter(|&(_, &id)| id != EMPTY) {
            let (column, row) = (sample % width, sample / width);
            let on_line = (column + thickness < width && self.nearest[sample + thickness] != id)
                || (row + thickness < height && self.nearest[sample + thickness * width] != id);
            let colour = self.colours[id as usize];
            let colour = if lines && on_line { line_colour(colour) } else { colour };
            canvas.set_sample(self.origin[0] + column, self.origin[1] + row, colour);
        }
    }

    /// In units of the canvas.
    fn typical_polygon_size(&self) -> f64 {
        let mut areas = vec![0_u32; self.colours.len()];
        for &id in self.nearest.iter().filter(|&&id| id != EMPTY) {
            areas[id as usize] += 1;
        }
        let visible = areas.iter().filter(|&&area| area > 0).count().max(1);
        (f64::from(areas.iter().sum::<u32>()) / visible as f64).sqrt() / self.scale
    }
}

/// A paler shade of the cell's colour, which unlike black shows on the whole colour map.
fn line_colour(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let [red, green, blue] = [red, green, blue].map(|level| level + (u8::MAX - level) / 5 * 2);
    RGBColor(red, green, blue)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn raster() -> Raster {
        Raster::new(&Canvas::new([10.0; 2], None), Rect { left: 0.0, top: 0.0, right: 10.0, bottom: 10.0 })
    }

    fn share(raster: &Raster, id: u32) -> f64 {
        raster.nearest.iter().filter(|&&nearest| nearest == id).count() as f64 / raster.nearest.len() as f64
    }

    #[test]
    fn the_nearer_of_two_crossing_planes_shows() {
        let mut raster = raster();
        for slope in [1.0, -1.0] {
            let square = [[-5.0, -5.0], [15.0, -5.0], [15.0, 15.0], [-5.0, 15.0]];
            raster.fill(&square.map(|[x, y]| [x, y, slope * (x - 2.0)]), RGBColor(0, 0, 0));
        }
        assert_eq!([share(&raster, 0), share(&raster, 1)], [0.2, 0.8]);
    }

    #[test]
    fn a_concave_cell_and_its_neighbour_leave_no_gap() {
        let mut raster = raster();
        let dent = [2.5, 2.5, 0.0];
        raster.fill(&[[0.0, 0.0, 0.0], [10.0, 0.0, 0.0], dent, [0.0, 10.0, 0.0]], RGBColor(0, 0, 0));
        assert!((share(&raster, 0) - 0.25).abs() < 0.02);
        raster.fill(&[[10.0, 10.0, 0.0], [0.0, 10.0, 0.0], dent, [10.0, 0.0, 0.0]], RGBColor(0, 0, 0));
        assert_eq!(share(&raster, EMPTY), 0.0);
    }
}
