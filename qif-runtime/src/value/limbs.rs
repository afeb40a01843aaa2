//! Products and quotients of whole numbers, nine decimal digits at a time.
//!
//! A number is its digits or limbs from the lowest, without zeros at the high end.

const WIDTH: usize = 9;
const BASE: u64 = 1_000_000_000;

fn packed(digits: &[u8]) -> Vec<u64> {
    digits.chunks(WIDTH).map(|limb| limb.iter().rfold(0, |sum, digit| sum * 10 + u64::from(*digit))).collect()
}

fn unpacked(limbs: &[u64]) -> Vec<u8> {
    let mut digits = Vec::with_capacity(limbs.len() * WIDTH);
    for &(mut limb) in limbs {
        for _ in 0..WIDTH {
            digits.push((limb % 10) as u8);
            limb /= 10;
        }
    }
    while digits.pop_if(|digit| *digit == 0).is_some() {}
    digits
}

/// It has as many limbs as both together, the highest of which may be zero.
fn product(a: &[u64], b: &[u64]) -> Vec<u64> {
    let mut product = vec![0; a.len() + b.len()];
    for (shift, a) in a.iter().enumerate() {
        let mut carry = 0;
        for (column, b) in product[shift..].iter_mut().zip(b) {
            let sum = *column + a * b + carry;
            (*column, carry) = (sum % BASE, sum / BASE);
        }
        product[shift + b.len()] = carry;
    }
    product
}

pub(super) fn multiply(a: &[u8], b: &[u8]) -> Vec<u8> {
    unpacked(&product(&packed(a), &packed(b)))
}

/// Takes `times` the divisor from a remainder that has one limb more, and is no less than that.
fn subtract(remainder: &mut [u64], divisor: &[u64], times: u64) {
    let mut borrow = 0;
    for (column, limb) in remainder.iter_mut().zip(divisor.iter().chain(&[0])) {
        let taken = limb * times + borrow;
        borrow = taken.saturating_sub(*column).div_ceil(BASE);
        *column = *column + borrow * BASE - taken;
    }
}

/// The whole quotient, and whether nothing remains. The divisor is not zero.
pub(super) fn divide(dividend: &[u8], divisor: &[u8]) -> (Vec<u8>, bool) {
    let divisor = packed(divisor);
    let length = divisor.len();
    // With a high first limb in the divisor, a guess from that limb alone is at most three too low.
    let scale = BASE / (divisor.last().unwrap_or(&0) + 1);
    let (mut remainder, divisor) = (product(&[scale], &packed(dividend)), product(&[scale], &divisor));
    let Some(divisor @ [.., first]) = divisor.get(..length) else { return (Vec::new(), false) };
    let mut quotient = vec![0; remainder.len().saturating_sub(length)];
    for (shift, limb) in quotient.iter_mut().enumerate().rev() {
        let window = &mut remainder[shift..=shift + length];
        *limb = (window[length] * BASE + window[length - 1]) / (first + 1);
        subtract(window, divisor, *limb);
        while window[length] > 0 || window[..length].iter().rev().ge(divisor.iter().rev()) {
            subtract(window, divisor, 1);
            *limb += 1;
        }
    }
    (unpacked(&quotient), remainder.iter().all(|limb| *limb == 0))
}
