use super::{BadParameter, EquationOfState, Response, require_above, require_not_negative};
use crate::simd::Real;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Stiffened gas, for liquids: p = (γ − 1) ρ e − γ p∞.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Stiffened {
    /// The exponent γ, above 1.
    pub gamma: f64,
    /// The stiffness p∞, which is also the greatest tension.
    pub p_infinity: f64,
}

impl EquationOfState for Stiffened {
    fn check(&self) -> Result<(), BadParameter> {
        require_above("gamma", self.gamma, 1.0)?;
        require_not_negative("p_infinity", self.p_infinity)
    }

    fn admissible_states(&self) -> String {
        format!("this stiffened gas needs a pressure above -p_infinity = {:e}", -self.p_infinity)
    }

    #[inline(always)]
    fn response<R: Real>(&self, nu: R, e: R) -> Response<R> {
        let density = nu.recip();
        let dp_de = density * (self.gamma - 1.0);
        let energy_margin = e - nu * self.p_infinity;
        Response {
            pressure: dp_de * e - self.gamma * self.p_infinity,
            dp_dnu: -dp_de * e * density,
            dp_de,
            sound_speed_squared: energy_margin * (self.gamma * (self.gamma - 1.0)),
            shock_slope: e.constant((self.gamma + 1.0) / 4.0),
            volume_margin: nu,
            energy_margin,
            energy_floor_slope: e.constant(self.p_infinity),
        }
    }

    #[inline(always)]
    fn relaxed_volume<R: Real>(&self, e: R) -> R {
        e * ((self.gamma - 1.0) / (self.gamma * self.p_infinity))
    }
}
