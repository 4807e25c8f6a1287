//! Bounds on an operation's result, from bounds on its operands. Rounding is not allowed for.

use super::operations::{Binary, Unary};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub least: f64,
    pub most: f64,
}

impl Interval {
    pub const ANYTHING: Self = Self { least: f64::NEG_INFINITY, most: f64::INFINITY };
    pub const NOTHING: Self = Self { least: f64::INFINITY, most: f64::NEG_INFINITY };
    const UNDECIDED: Self = Self { least: 0.0, most: 1.0 };

    pub fn point(value: f64) -> Self {
        Self::around([value])
    }

    /// Nothing is known where a value is not a number.
    pub fn around<const K: usize>(values: [f64; K]) -> Self {
        if values.iter().any(|value| value.is_nan()) {
            return Self::ANYTHING;
        }
        values.into_iter().fold(Self::NOTHING, |hull, value| hull.or(Self { least: value, most: value }))
    }

    pub fn or(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    pub fn width(self) -> f64 {
        self.most - self.least
    }

    fn holds(self, value: f64) -> bool {
        self.least <= value && value <= self.most
    }

    /// Whether it holds `phase` plus some multiple of `period`.
    fn meets(self, phase: f64, period: f64) -> bool {
        self.width() >= period || ((self.least - phase) / period).ceil() * period + phase <= self.most
    }

    /// As a condition, if it is the same throughout.
    pub fn truth(self) -> Option<bool> {
        if self.holds(0.0) { (self.width() == 0.0).then_some(false) } else { Some(true) }
    }

    fn of_truth(truth: Option<bool>) -> Self {
        truth.map_or(Self::UNDECIDED, |truth| Self::point(truth.into()))
    }

    fn magnitude(self) -> Self {
        let ends = Self::around([self.least.abs(), self.most.abs()]);
        if self.holds(0.0) { Self { least: 0.0, ..ends } } else { ends }
    }

    pub fn unary(operation: Unary, a: Self) -> Self {
        use Unary::*;
        let monotone = |a: Self| Self::around([a.least, a.most].map(|end| operation.apply(end)));
        let within =
            |least: f64, most: f64| monotone(Self { least: a.least.max(least), most: a.most.min(most) });
        let wave = |crest: f64| {
            let ends = if a.width().is_finite() { monotone(a) } else { Self::NOTHING };
            let least = if a.meets(crest + PI, TAU) { -1.0 } else { ends.least };
            Self { least, most: if a.meets(crest, TAU) { 1.0 } else { ends.most } }
        };
        match operation {
            Not => Self::of_truth(a.truth().map(|truth| !truth)),
            Square | Abs | Cosh => monotone(a.magnitude()),
            Sqrt | Log | Log10 | Log2 => within(0.0, f64::INFINITY),
            Asin | Acos | Atanh => within(-1.0, 1.0),
            Acosh => within(1.0, f64::INFINITY),
            Sin => wave(FRAC_PI_2),
            Cos => wave(0.0),
            Tan if a.meets(FRAC_PI_2, PI) => Self::ANYTHING,
            Negate | Cbrt | Exp | Tan | Atan | Sinh | Tanh | Asinh | Sign | Floor | Ceil | Round => {
                monotone(a)
            }
        }
    }

    pub fn binary(operation: Binary, a: Self, b: Self) -> Self {
        use Binary::*;
        // Right for whatever is monotone in each operand.
        let corners = |a: Self, b: Self| {
            Self::around(
                [0, 1, 2, 3].map(|k| operation.apply([a.least, a.most][k & 1], [b.least, b.most][k >> 1])),
            )
        };
        if a.width() == 0.0 && b.width() == 0.0 {
            return corners(a, b);
        }
        match operation {
            Add => Self::around([a.least + b.least, a.most + b.most]),
            Subtract => Self::around([a.least - b.most, a.most - b.least]),
            Multiply if a.truth() == Some(false) || b.truth() == Some(false) => Self::point(0.0),
            Divide if b.holds(0.0) => Self::ANYTHING,
            Multiply | Divide | Less | AtMost | Greater | AtLeast | Min | Max => corners(a, b),
            Equal | Unequal if a.most < b.least || b.most < a.least => corners(a, b),
            Equal | Unequal => Self::UNDECIDED,
            And | Or => {
                let decisive = Some(operation == Or);
                Self::of_truth(if [a, b].map(Self::truth).contains(&decisive) {
                    decisive
                } else {
                    a.truth().and(b.truth())
                })
            }
            Power if b.width() == 0.0 && b.least.fract() == 0.0 && a.holds(0.0) => match b.least < 0.0 {
                true => Self::ANYTHING,
                false => corners(a, b).or(corners(Self::point(0.0), b)),
            },
            Power if b.width() == 0.0 && b.least.fract() == 0.0 => corners(a, b),
            Power => corners(Self { least: a.least.max(0.0), ..a }, b),
            Atan2 if a.holds(0.0) && b.least <= 0.0 => Self { least: -PI, most: PI },
            Atan2 => corners(a, b),
            Modulo if b.width() == 0.0 && a.least.div_euclid(b.least) == a.most.div_euclid(b.least) => {
                corners(a, b)
            }
            Modulo => Self { least: 0.0, most: b.magnitude().most },
            Hypot => corners(a.magnitude(), b.magnitude()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_lies_within_the_bounds_and_these_close_in_on_it() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut sample = |spread: f64| {
            let whole = random.bool();
            let middle = if whole { f64::from(random.i32(-3..4)) } else { 8.0 * random.f64() - 4.0 };
            let [below, above] =
                [(); 2].map(|()| if whole && random.bool() { 0.0 } else { spread * random.f64() });
            (middle, Interval { least: middle - below, most: middle + above })
        };
        let check = |value: f64, bounds: Interval, what: &dyn std::fmt::Debug| {
            let slack = 1e-12 * (1.0 + value.abs());
            let holds = bounds.least - slack <= value && value <= bounds.most + slack;
            assert!(holds || !value.is_finite(), "{what:?}: {value} is not in {bounds:?}");
            bounds.width() < 1e-3 * (1.0 + value.abs()) || !value.is_finite()
        };
        let mut tight = 0;
        for round in 0..2000 {
            let spread = if round % 2 == 0 { 5.0 } else { 1e-7 };
            let ((x, a), (y, b)) = (sample(spread), sample(spread));
            for &operation in Unary::ALL {
                tight += usize::from(
                    check(operation.apply(x), Interval::unary(operation, a), &(operation, a)) && spread < 1.0,
                );
            }
            // A negative base has a power only for whole exponents, which a range of them does not count.
            for &operation in
                Binary::ALL.iter().filter(|&&op| op != Binary::Power || x >= 0.0 || b.width() == 0.0)
            {
                let bounds = Interval::binary(operation, a, b);
                tight +=
                    usize::from(check(operation.apply(x, y), bounds, &(operation, a, b)) && spread < 1.0);
            }
        }
        assert!(tight > 900 * (Unary::ALL.len() + Binary::ALL.len()), "only {tight} are tight");
    }
}
