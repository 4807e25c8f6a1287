//! Checking a material's constants.

/// A parameter that is out of range.
#[derive(Clone, Debug, PartialEq)]
pub struct BadParameter {
    pub key: &'static str,
    /// Completes "expected ...".
    pub expected: String,
}

pub fn require_above(key: &'static str, value: f64, least: f64) -> Result<(), BadParameter> {
    require(key, value > least && value.is_finite(), format!("a number above {least}, found {value}"))
}

pub fn require_not_negative(key: &'static str, value: f64) -> Result<(), BadParameter> {
    require(key, value >= 0.0 && value.is_finite(), format!("zero or a positive number, found {value}"))
}

pub fn require(key: &'static str, holds: bool, expected: String) -> Result<(), BadParameter> {
    if holds { Ok(()) } else { Err(BadParameter { key, expected }) }
}
