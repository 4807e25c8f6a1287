//! Maps values to an axis, and chooses ticks that read well at any magnitude.

use crate::system::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Linear,
    Logarithmic,
    /// Logarithmic with ticks at powers of two, for numbers of cores.
    Doubling,
}

#[derive(Clone, Debug)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    scale: Scale,
    /// Includes any offset or factor that the ticks leave out.
    pub label: String,
    pub ticks: Vec<(f64, String)>,
}

/// What an axis shows, before its extent is known.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub label: String,
    pub scale: Scale,
    /// Default: that of the values.
    pub range: Option<[f64; 2]>,
}

impl Quantity {
    pub fn new(label: &str, scale: Scale, range: Option<[f64; 2]>) -> Self {
        Self { label: label.replace('_', " "), scale, range }
    }

    /// The range asked for, or that of the `values` that can be shown, widened by `margin` of it.
    pub fn extent(&self, values: impl Iterator<Item = f64>, margin: f64) -> Result<[f64; 2]> {
        let shown = |value: &f64| self.scale.forward(*value).is_finite();
        if let Some(range) = self.range {
            let complaint =
                || Error::input(format!("a logarithmic range of {} must be positive", self.label));
            return if range.iter().all(shown) { Ok(range) } else { Err(complaint()) };
        }
        let [low, high] = span(values.filter(shown)).map(|value| self.scale.forward(value));
        if !low.is_finite() {
            let which = if self.scale == Scale::Linear { "finite" } else { "positive" };
            return Err(Error::input(format!("there is no {which} value of {} to plot", self.label)));
        }
        let size = if self.scale == Scale::Linear { low.abs().max(high.abs()) } else { 1.0 };
        // Differences in the last digits are rounding, not structure.
        let room = match high - low {
            width if width > 1e-13 * size => margin * width,
            _ if size > 0.0 => 0.1 * size,
            _ => 1.0,
        };
        Ok([low - room, high + room].map(|value| self.scale.backward(value)))
    }

    /// An axis over `extent` with at most about `most` ticks.
    pub fn axis(&self, [low, high]: [f64; 2], most: f64) -> Axis {
        let (is_cramped, most) = (most < 1.3, most.clamp(2.0, 10.0));
        let (mut ticks, label) = match self.scale {
            Scale::Doubling => {
                (powers(2.0, low, high, most).map(|p| (p, number(p))).collect(), self.label.clone())
            }
            Scale::Logarithmic if high > 6.0 * low => (decade_ticks(low, high, most), self.label.clone()),
            _ => linear_ticks(low, high, most, &self.label),
        };
        if is_cramped {
            ticks = ticks.pop().into_iter().collect();
        }
        Axis { low, high, scale: self.scale, label, ticks }
    }
}

impl Scale {
    fn forward(self, value: f64) -> f64 {
        if self == Self::Linear { value } else { value.ln() }
    }

    fn backward(self, value: f64) -> f64 {
        if self == Self::Linear { value } else { value.exp() }
    }
}

impl Axis {
    /// 0 at the low end and 1 at the high one; not finite for what a logarithmic axis cannot show.
    pub fn fraction(&self, value: f64) -> f64 {
        let [low, high, value] = [self.low, self.high, value].map(|value| self.scale.forward(value));
        (value - low) / (high - low)
    }
}

/// The least and greatest value.
pub fn span(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], v| [low.min(v), high.max(v)])
}

fn linear_ticks(low: f64, high: f64, most: f64, label: &str) -> (Vec<(f64, String)>, String) {
    let mut decade = ((high - low) / most).log10().floor() as i32;
    let mut step = 10_f64.powi(decade);
    match [1.0, 2.0, 5.0].into_iter().find(|factor| (high - low) / (factor * step) <= most * (1.0 + 1e-9)) {
        Some(factor) => step *= factor,
        None => (step, decade) = (10.0 * step, decade + 1),
    }

    // A small variation of a large value is shown as a difference from a round number.
    let mut label = label.to_owned();
    let mut offset = 0.0;
    if low.abs().max(high.abs()) > 1e4 * step {
        let unit = 10_f64.powi(decade + 2);
        offset = (low.midpoint(high) / unit).round() * unit;
        label = format!("{label} {} {}", if offset > 0.0 { '−' } else { '+' }, rounded(offset.abs(), 14));
    }
    let (low, high) = (low - offset, high - offset);
    let magnitude = low.abs().max(high.abs()).log10().floor() as i32;
    let exponent = if (-2..5).contains(&magnitude) { 0 } else { magnitude };
    if exponent != 0 {
        let quantity = if offset == 0.0 { label } else { format!("({label})") };
        label = format!("{quantity} / {}", power_of_ten(exponent));
    }

    let decimals = (exponent - decade).max(0) as usize;
    let multiples = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
    let tick =
        |value: f64| (offset + value, with_minus(format!("{:.decimals$}", value / 10_f64.powi(exponent))));
    (multiples.take(20).map(|multiple| tick(multiple as f64 * step)).collect(), label)
}

fn decade_ticks(low: f64, high: f64, most: f64) -> Vec<(f64, String)> {
    if (high / low).log10() > (most / 3.0).max(1.5) {
        let label = |power: f64| power_of_ten(power.log10().round() as i32);
        return powers(10.0, low, high, most).map(|power| (power, label(power))).collect();
    }
    let candidates =
        powers(10.0, 0.1 * low, high, f64::INFINITY).flat_map(|power| [power, 2.0 * power, 5.0 * power]);
    let inside = |value: &f64| (low * (1.0 - 1e-9)..=high * (1.0 + 1e-9)).contains(value);
    candidates.filter(inside).map(|value| (value, number(value))).collect()
}

/// The powers of `base` in a range, thinned evenly to about `most`.
fn powers(base: f64, low: f64, high: f64, most: f64) -> impl Iterator<Item = f64> {
    let (first, last) = ((low.log(base) - 1e-9).ceil() as i32, (high.log(base) + 1e-9).floor() as i32);
    let stride = (f64::from(last - first) / most).ceil().max(1.0) as i32;
    (first..=last).filter(move |exponent| exponent % stride == 0).map(move |exponent| base.powi(exponent))
}

/// A number for a title or tick, to five digits.
pub fn number(value: f64) -> String {
    rounded(value, 5)
}

fn rounded(value: f64, digits: usize) -> String {
    let scientific = format!("{:.*e}", digits - 1, value + 0.0);
    let Some((mantissa, exponent)) = scientific.split_once('e') else { return scientific };
    let shortest =
        |text: &str| with_minus(text.parse::<f64>().map_or(text.to_owned(), |value| value.to_string()));
    match (shortest(mantissa).as_str(), exponent.parse().unwrap_or(0)) {
        (_, -4..5) => shortest(&scientific),
        ("1", exponent) => power_of_ten(exponent),
        (mantissa, exponent) => format!("{mantissa}×{}", power_of_ten(exponent)),
    }
}

fn with_minus(number: String) -> String {
    number.replace('-', "−")
}

fn power_of_ten(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |sign: char| sign.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    format!("10{}", exponent.to_string().chars().map(raise).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn described(scale: Scale, values: [f64; 2]) -> String {
        let quantity = Quantity::new("p", scale, None);
        let axis = quantity.axis(quantity.extent(values.into_iter(), 0.0).unwrap(), 5.0);
        let ticks: Vec<_> = axis.ticks.into_iter().map(|(_, text)| text).collect();
        format!("{}: {}", axis.label, ticks.join(" "))
    }

    #[test]
    fn ticks_are_short_at_any_magnitude() {
        for (scale, values, expected) in [
            (Scale::Linear, [0.0, 1.2], "p: 0.0 0.5 1.0"),
            (Scale::Linear, [-30.0, 45.0], "p: −20 0 20 40"),
            (Scale::Linear, [0.0, 4e9], "p / 10⁹: 0 1 2 3 4"),
            (Scale::Linear, [0.0, 3e-200], "p / 10⁻²⁰⁰: 0 1 2 3"),
            (Scale::Linear, [1.0 - 2e-6, 1.0 + 2e-6], "(p − 1) / 10⁻⁶: −2 −1 0 1 2"),
            (Scale::Linear, [0.0, 0.0], "p: −1.0 −0.5 0.0 0.5 1.0"),
            (Scale::Linear, [5.0, 5.0 + 1e-15], "p: 4.6 4.8 5.0 5.2 5.4"),
            (Scale::Logarithmic, [1e-9, 1.0], "p: 10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 10⁰"),
            (Scale::Logarithmic, [0.01, 0.2], "p: 0.01 0.02 0.05 0.1 0.2"),
            (Scale::Doubling, [1.0, 12.0], "p: 1 2 4 8"),
        ] {
            assert_eq!(described(scale, values), expected);
        }
    }

    #[test]
    fn every_range_gets_distinct_ticks_inside_it() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let low = (random.f64() - 0.5) * 10_f64.powi(random.i32(-30..30));
            let high = low + low.abs() * 10_f64.powf(14.0 * random.f64() - 12.0);
            let axis = Quantity::new("p", Scale::Linear, None).axis([low, high], 6.0);
            assert!((2..=8).contains(&axis.ticks.len()), "{axis:?}");
            assert!(axis.ticks.windows(2).all(|pair| pair[0].1 != pair[1].1), "{axis:?}");
            assert!(
                axis.ticks
                    .iter()
                    .all(|(at, text)| text.chars().count() < 9 && (axis.fraction(*at) - 0.5).abs() < 0.501)
            );
        }
    }

    #[test]
    fn a_logarithmic_axis_needs_a_positive_value() {
        let quantity = Quantity::new("p", Scale::Logarithmic, None);
        assert!(quantity.extent([0.0, -1.0].into_iter(), 0.0).unwrap_err().message.contains("positive"));
        assert!((quantity.extent([0.0, 2.0, 8.0].into_iter(), 0.0).unwrap()[0] - 2.0).abs() < 1e-12);
    }

    #[test]
    fn numbers_drop_needless_digits() {
        assert_eq!(
            [0.1 + 0.2, -0.0, 1e-6, -2.5e7, 16384.0].map(number),
            ["0.3", "0", "10⁻⁶", "−2.5×10⁷", "16384"]
        );
    }
}
