//! A rectangle with a labelled axis below it and another on its left.

use super::axis::Axis;
use super::canvas::{Canvas, INK, LABEL_SIZE, Point, Rect, TICK_SIZE};
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

pub const AXIS_WIDTH: f64 = 1.5;
pub const TICK_LENGTH: f64 = 8.0;
/// The room for the horizontal axis below a frame.
pub const BOTTOM_MARGIN: f64 = 95.0;
/// The least distances between ticks along a horizontal and a vertical axis.
pub const TICK_SPACING: [f64; 2] = [105.0, 60.0];

pub struct Frame {
    pub area: Rect,
    pub x: Axis,
    pub y: Axis,
}

/// The room that the ticks and label of a vertical axis need.
pub fn side_margin(canvas: &Canvas, axis: &Axis) -> f64 {
    let widest = axis.ticks.iter().map(|(_, text)| canvas.text_width(text, TICK_SIZE)).fold(0.0, f64::max);
    widest + 72.0
}

/// Draws a vertical axis on the left (`side` −1) or right (+1) of `area`.
pub fn draw_vertical_axis(canvas: &mut Canvas, axis: &Axis, area: Rect, side: f64) {
    let (x, align) = if side < 0.0 { (area.left, HPos::Right) } else { (area.right, HPos::Left) };
    for (value, text) in &axis.ticks {
        let y = area.bottom - axis.fraction(*value) * area.height();
        canvas.line([x, y], [x + side * TICK_LENGTH, y], AXIS_WIDTH, INK);
        canvas.text(text, [x + side * (TICK_LENGTH + 6.0), y], TICK_SIZE, align);
    }
    let label_x = x + side * (side_margin(canvas, axis) - 32.0);
    canvas.upright_text(&axis.label, [label_x, area.middle()[1]], LABEL_SIZE);
}

impl Frame {
    pub fn place(&self, [x, y]: Point) -> Point {
        let area = self.area;
        [area.left + self.x.fraction(x) * area.width(), area.bottom - self.y.fraction(y) * area.height()]
    }

    pub fn draw_grid(&self, canvas: &mut Canvas) {
        let (area, colour) = (self.area, RGBColor(230, 230, 230));
        for (value, _) in &self.x.ticks {
            let [x, _] = self.place([*value, self.y.low]);
            canvas.line([x, area.top], [x, area.bottom], 1.0, colour);
        }
        for (value, _) in &self.y.ticks {
            let [_, y] = self.place([self.x.low, *value]);
            canvas.line([area.left, y], [area.right, y], 1.0, colour);
        }
    }

    pub fn draw_axes(&self, canvas: &mut Canvas) {
        let area = self.area;
        canvas.outline(area, AXIS_WIDTH, INK);
        for (value, text) in &self.x.ticks {
            let [x, _] = self.place([*value, self.y.low]);
            canvas.line([x, area.bottom], [x, area.bottom + TICK_LENGTH], AXIS_WIDTH, INK);
            canvas.text(text, [x, area.bottom + 26.0], TICK_SIZE, HPos::Center);
        }
        canvas.text(&self.x.label, [area.middle()[0], area.bottom + 64.0], LABEL_SIZE, HPos::Center);
        draw_vertical_axis(canvas, &self.y, area, -1.0);
    }
}
