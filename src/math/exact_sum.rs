//! Sums that do not depend on the order of their terms.

use bytemuck::{Pod, Zeroable};

/// Doubles whose exponents agree but for the last five bits share a bin.
const BIN_WIDTH: u32 = 32;
const BINS: usize = 64;

/// A sum of up to 2⁴² finite numbers, without any rounding until it is read.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub struct ExactSum([i128; BINS]);

impl Default for ExactSum {
    fn default() -> Self {
        Self::zeroed()
    }
}

impl ExactSum {
    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        let bits = term.to_bits();
        let exponent = (bits >> 52) as u32 & 0x7ff;
        let magnitude = (bits & ((1 << 52) - 1)) as i64 | i64::from(exponent != 0) << 52;
        let sign = bits as i64 >> 63;
        let exponent = exponent.max(1);
        let scaled = i128::from((magnitude ^ sign) - sign) * i128::from(1i64 << (exponent % BIN_WIDTH));
        self.0[(exponent / BIN_WIDTH) as usize] += scaled;
    }

    pub fn merge(&mut self, other: &Self) {
        for (bin, other) in self.0.iter_mut().zip(other.0) {
            *bin += other;
        }
    }

    pub fn value(&self) -> f64 {
        let (mut sum, mut carry) = (0.0, 0);
        for (index, bin) in self.0.into_iter().enumerate() {
            // Carrying first lets large terms cancel before anything is rounded.
            let whole = bin + carry;
            carry = if index + 1 < BINS { (whole + (1 << (BIN_WIDTH - 1))) >> BIN_WIDTH } else { 0 };
            let digit = whole - (carry << BIN_WIDTH);
            if digit != 0 {
                // In two factors, since the lowest bin's unit is below the least double.
                let exponent = (index as u32 * BIN_WIDTH) as i32 - 1075;
                sum += digit as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
            }
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::ExactSum;

    fn sum(terms: &[f64]) -> ExactSum {
        let mut sum = ExactSum::default();
        terms.iter().for_each(|&term| sum.add(term));
        sum
    }

    #[test]
    fn order_and_grouping_do_not_matter_and_cancellation_is_exact() {
        let mut random = fastrand::Rng::with_seed(4);
        for remainder in [0.1, -3e-200, 5e-324, 1.5e300, 0.0] {
            let mut terms: Vec<f64> =
                (0..500).map(|_| random.f64() * 10f64.powi(random.i32(-320..300))).collect();
            terms.extend(terms.clone().iter().map(|term| -term));
            terms.push(remainder);
            random.shuffle(&mut terms);
            let mut merged = sum(&terms[..300]);
            merged.merge(&sum(&terms[300..]));
            assert_eq!((sum(&terms).value(), merged.value()), (remainder, remainder));
        }
        assert_eq!(sum(&[0.1; 10]).value(), 1.0);
    }
}
