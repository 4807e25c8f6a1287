//! Curves and dots in a frame, with a legend.

use super::axis::Quantity;
use super::canvas::{Canvas, Point, Rect, TICK_SIZE};
use super::frame::{BOTTOM_MARGIN, Frame, TICK_SPACING, side_margin};
use crate::system::error::Result;
use plotters::style::text_anchor::HPos;
use plotters::style::{RGBColor, WHITE};
use std::collections::HashSet;

/// For lines that guide the eye.
pub const GREY: RGBColor = RGBColor(150, 150, 150);

/// The colour of the series with this index.
pub fn colour(index: usize) -> RGBColor {
    let (red, green, blue) = colorous::CATEGORY10[index % colorous::CATEGORY10.len()].into_tuple();
    RGBColor(red, green, blue)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Line,
    Dots,
    LineAndDots,
}

pub struct Series {
    /// Empty to stay out of the legend.
    pub label: String,
    pub points: Vec<Point>,
    pub mark: Mark,
    pub colour: RGBColor,
}

pub struct Chart {
    pub x: Quantity,
    pub y: Quantity,
    /// Later ones are drawn on top.
    pub series: Vec<Series>,
}

/// One chart, or several in two columns.
pub fn draw_charts(title: &str, pixels: Option<[usize; 2]>, charts: &[Chart]) -> Result<Canvas> {
    let (columns, rows) = (charts.len().min(2), charts.len().div_ceil(2));
    let natural = if columns == 1 { [1200.0, 850.0] } else { [1600.0, 260.0 + 450.0 * rows as f64] };
    let mut canvas = Canvas::new(natural, pixels);
    let page = canvas.title(title);
    let (width, height) = (page.width() / columns as f64, page.height() / rows as f64);
    for (index, chart) in charts.iter().enumerate() {
        let (left, top) = (width * (index % columns) as f64, page.top + height * (index / columns) as f64);
        chart.draw(&mut canvas, Rect { left, top, right: left + width, bottom: top + height })?;
    }
    Ok(canvas)
}

impl Chart {
    fn draw(&self, canvas: &mut Canvas, panel: Rect) -> Result<()> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let x_extent = self.x.extent(points().map(|[x, _]| *x), 0.03)?;
        let visible = points().filter(|[x, _]| (x_extent[0]..=x_extent[1]).contains(x));
        let y_extent = self.y.extent(visible.map(|[_, y]| *y), 0.05)?;

        let area = panel.inset(0.0, 15.0, 45.0, BOTTOM_MARGIN);
        let y = self.y.axis(y_extent, area.height() / TICK_SPACING[1]);
        let area = area.inset(side_margin(canvas, &y).max(130.0), 0.0, 0.0, 0.0);
        let frame = Frame { area, x: self.x.axis(x_extent, area.width() / TICK_SPACING[0]), y };

        frame.draw_grid(canvas);
        let mut inked = Vec::new();
        for series in &self.series {
            series.draw(canvas, &frame, &mut inked);
        }
        self.draw_legend(canvas, area, &inked);
        frame.draw_axes(canvas);
        Ok(())
    }

    /// Goes where it hides the least of `inked`.
    fn draw_legend(&self, canvas: &mut Canvas, area: Rect, inked: &[Point]) {
        const ROW: f64 = 34.0;
        let room = ((area.height() - 40.0) / ROW) as usize;
        let named: Vec<_> = self.series.iter().filter(|series| !series.label.is_empty()).take(room).collect();
        if named.is_empty() {
            return;
        }
        let text_width = named.iter().map(|s| canvas.text_width(&s.label, TICK_SIZE)).fold(0.0, f64::max);
        let inside = area.inset(14.0, 14.0, 14.0, 14.0);
        let spare_width = (inside.width() - text_width - 80.0).max(0.0);
        let spare_height = inside.height() - ROW * named.len() as f64 - 14.0;
        let places =
            [0.0, 1.0, 0.5].into_iter().flat_map(|down| [1.0, 0.0, 0.5].map(|across| (across, down)));
        let legend = places
            .map(|(across, down)| {
                let (left, top) = (across * spare_width, down * spare_height);
                inside.inset(left, top, spare_width - left, spare_height - top)
            })
            .min_by_key(|place| inked.iter().filter(|&&point| place.contains(point)).count())
            .unwrap_or(inside);

        canvas.fill(legend, WHITE);
        canvas.outline(legend, 1.0, GREY);
        for (row, series) in named.iter().enumerate() {
            let y = legend.top + 7.0 + ROW * (row as f64 + 0.5);
            if series.mark != Mark::Dots {
                canvas.line([legend.left + 14.0, y], [legend.left + 54.0, y], LINE_WIDTH, series.colour);
            }
            if series.mark != Mark::Line {
                canvas.dot([legend.left + 34.0, y], 5.5, series.colour);
            }
            canvas.text(&series.label, [legend.left + 66.0, y], TICK_SIZE, HPos::Left);
        }
    }
}

const LINE_WIDTH: f64 = 2.7;

impl Series {
    /// Adds points along what it draws to `inked`.
    fn draw(&self, canvas: &mut Canvas, frame: &Frame, inked: &mut Vec<Point>) {
        let placed = || self.points.iter().map(|&point| frame.place(point));
        if self.mark != Mark::Dots {
            let mut pen = [f64::NAN; 2];
            for point in placed() {
                // A history has far more points than the picture has pixels.
                if (point[0] - pen[0]).hypot(point[1] - pen[1]) < 1.0 {
                    continue;
                }
                if let Some([start, end]) = clip([pen, point], frame.area) {
                    canvas.line(start, end, LINE_WIDTH, self.colour);
                    let pieces = ((end[0] - start[0]).hypot(end[1] - start[1]) / 10.0).ceil();
                    inked
                        .extend((0..pieces as usize).map(|piece| between(start, end, piece as f64 / pieces)));
                }
                pen = point;
            }
        }
        if self.mark != Mark::Line {
            let radius = (9.0 - 1.7 * (self.points.len() as f64).log10()).clamp(3.0, 7.0);
            let mut covered = HashSet::new();
            for point in placed().filter(|&point| frame.area.contains(point)) {
                if covered.insert(point.map(|coordinate| coordinate as i32)) {
                    canvas.dot(point, radius, self.colour);
                    inked.push(point);
                }
            }
        }
    }
}

fn between(start: Point, end: Point, fraction: f64) -> Point {
    [0, 1].map(|d| start[d] + fraction * (end[d] - start[d]))
}

/// The part of a line inside `area`. An end that is not finite leaves a gap in the curve.
fn clip([start, end]: [Point; 2], area: Rect) -> Option<[Point; 2]> {
    if !start.iter().chain(&end).all(|coordinate| coordinate.is_finite()) {
        return None;
    }
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for (d, sides) in [[area.left, area.right], [area.top, area.bottom]].into_iter().enumerate() {
        let [a, b] = sides.map(|side| (side - start[d]) / (end[d] - start[d]));
        if !(a.is_nan() || b.is_nan()) {
            (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
        }
    }
    (enters <= leaves).then(|| [enters, leaves].map(|fraction| between(start, end, fraction)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_cut_at_the_frame() {
        let area = Rect { left: 0.0, top: 0.0, right: 4.0, bottom: 4.0 };
        assert_eq!(clip([[-4.0, 0.0], [12.0, 4.0]], area), Some([[0.0, 1.0], [4.0, 2.0]]));
        assert_eq!(clip([[0.0, 2.0], [0.0, 6.0]], area), Some([[0.0, 2.0], [0.0, 4.0]]));
        assert_eq!(clip([[5.0, 0.0], [5.0, 3.0]], area), None);
        assert_eq!(clip([[1.0, f64::INFINITY], [2.0, 3.0]], area), None);
    }
}
