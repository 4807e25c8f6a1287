//! The operators and functions of formulas. None of them hides a NaN that decides its result.

/// Declares the operations, with the name by which a formula calls those that are functions.
macro_rules! operations {
    ($kind:ident($($operand:ident),+) { $($variant:ident $($name:literal)* => $value:expr,)+ }) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum $kind {
            $($variant),+
        }

        impl $kind {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            pub const FUNCTIONS: &[(&str, Self)] = &[$($(($name, Self::$variant),)*)+];

            #[inline(always)]
            pub fn apply(self, $($operand: f64),+) -> f64 {
                match self {
                    $(Self::$variant => $value),+
                }
            }
        }
    };
}

operations!(Unary(a) {
    Negate => -a,
    Square => a * a,
    Not => known(a, a, f64::from(a == 0.0)),
    Sqrt "sqrt" => a.sqrt(),
    Cbrt "cbrt" => a.cbrt(),
    Exp "exp" => a.exp(),
    Log "log" "ln" => a.ln(),
    Log10 "log10" => a.log10(),
    Log2 "log2" => a.log2(),
    Sin "sin" => a.sin(),
    Cos "cos" => a.cos(),
    Tan "tan" => a.tan(),
    Asin "asin" => a.asin(),
    Acos "acos" => a.acos(),
    Atan "atan" => a.atan(),
    Sinh "sinh" => a.sinh(),
    Cosh "cosh" => a.cosh(),
    Tanh "tanh" => a.tanh(),
    Asinh "asinh" => a.asinh(),
    Acosh "acosh" => a.acosh(),
    Atanh "atanh" => a.atanh(),
    Abs "abs" => a.abs(),
    Sign "sign" => if a == 0.0 { 0.0 } else { a.signum() },
    Floor "floor" => a.floor(),
    Ceil "ceil" => a.ceil(),
    Round "round" => a.round(),
});

operations!(Binary(a, b) {
    Add => a + b,
    Subtract => a - b,
    Multiply => a * b,
    Divide => a / b,
    Less => known(a, b, f64::from(a < b)),
    AtMost => known(a, b, f64::from(a <= b)),
    Greater => known(a, b, f64::from(a > b)),
    AtLeast => known(a, b, f64::from(a >= b)),
    Equal => known(a, b, f64::from(a == b)),
    Unequal => known(a, b, f64::from(a != b)),
    And => if a == 0.0 { 0.0 } else { known(a, b, f64::from(b != 0.0)) },
    Or => if a == 0.0 { known(a, b, f64::from(b != 0.0)) } else { known(a, a, 1.0) },
    Power "pow" => known(a, b, if b == 2.0 { a * a } else { a.powf(b) }),
    Atan2 "atan2" => a.atan2(b),
    Modulo "mod" => a.rem_euclid(b),
    Min "min" => known(a, b, a.min(b)),
    Max "max" => known(a, b, a.max(b)),
    Hypot "hypot" => known(a, b, a.hypot(b)),
});

impl Binary {
    /// Whether the function takes more than two arguments too.
    pub fn is_variadic(self) -> bool {
        matches!(self, Self::Min | Self::Max | Self::Hypot)
    }
}

#[inline(always)]
fn known(a: f64, b: f64, result: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { result }
}
