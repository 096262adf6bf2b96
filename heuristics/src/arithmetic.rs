//! Divisibility of whole numbers.

use std::ops::Rem;

/// The greatest common divisor.
pub(crate) fn gcd<T: Copy + Default + PartialEq + Rem<Output = T>>(a: T, b: T) -> T {
    if b == T::default() { a } else { gcd(b, a % b) }
}

/// The least common multiple.
pub(crate) fn lcm(a: usize, b: usize) -> usize {
    a / gcd(a, b) * b
}

/// The prime factors of `whole` in ascending order, with multiplicity.
pub(crate) fn prime_factors(whole: usize) -> Vec<usize> {
    let (mut number, mut factors) = (whole, Vec::new());
    for factor in 2..=whole {
        while number.is_multiple_of(factor) {
            factors.push(factor);
            number /= factor;
        }
    }
    factors
}

pub(crate) fn divisors(whole: usize) -> impl Iterator<Item = usize> + Clone {
    (1..=whole).filter(move |&it| whole.is_multiple_of(it))
}
