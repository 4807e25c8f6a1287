//! Colours for values, and the bar that explains them.

use super::axis::{Axis, Quantity};
use super::canvas::{Canvas, INK, Rect};
use super::frame::{AXIS_WIDTH, TICK_SPACING, draw_vertical_axis, side_margin};
use crate::system::error::Result;
use plotters::style::RGBColor;

const WIDTH: f64 = 30.0;
const GAP: f64 = 40.0;
/// Beside a flat mesh the bar is taller than the mesh, to have room for its label.
pub const LEAST_HEIGHT: f64 = 380.0;

pub struct ColourBar {
    axis: Axis,
}

impl ColourBar {
    pub fn new(quantity: &Quantity, values: impl Iterator<Item = f64>) -> Result<Self> {
        Ok(Self { axis: quantity.axis(quantity.extent(values, 0.0)?, 1.2 * LEAST_HEIGHT / TICK_SPACING[1]) })
    }

    /// Values beyond the range take the colours of its ends. `light` is from 0 to 1.
    pub fn colour(&self, value: f64, light: f64) -> RGBColor {
        viridis(self.axis.fraction(value.clamp(self.axis.low, self.axis.high)), light)
    }

    /// The room that it needs to the right of the picture.
    pub fn margin(&self, canvas: &Canvas) -> f64 {
        GAP + WIDTH + side_margin(canvas, &self.axis)
    }

    pub fn draw(&self, canvas: &mut Canvas, beside: Rect) {
        const STRIPES: u32 = 256;
        let overhang = 0.5 * (LEAST_HEIGHT - beside.height()).max(0.0);
        let bar = beside.inset(beside.width() + GAP, -overhang, -GAP - WIDTH, -overhang);
        for stripe in (0..STRIPES).map(f64::from) {
            let rest = Rect { bottom: bar.bottom - bar.height() * stripe / f64::from(STRIPES), ..bar };
            canvas.fill(rest, viridis(stripe / f64::from(STRIPES - 1), 1.0));
        }
        canvas.outline(bar, AXIS_WIDTH, INK);
        draw_vertical_axis(canvas, &self.axis, bar, 1.0);
    }
}

fn viridis(fraction: f64, light: f64) -> RGBColor {
    let levels = colorous::VIRIDIS.eval_continuous(fraction).as_array();
    let [red, green, blue] = levels.map(|level| (f64::from(level) * light) as u8);
    RGBColor(red, green, blue)
}
