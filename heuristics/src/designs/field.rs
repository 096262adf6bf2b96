//! Finite fields, and the rings that are products of them. Each element is represented by a number
//! below the order.

use crate::arithmetic::prime_factors;

/// The field of a prime power. The digits of an element are the coefficients of a polynomial.
#[derive(Clone, Debug)]
pub(super) struct Field {
    prime: usize,
    /// The powers of a primitive element. `logarithms` is the inverse table, for every element but
    /// 0.
    powers: Vec<usize>,
    logarithms: Vec<usize>,
}

impl Field {
    /// The field of this order, if there is one.
    pub(super) fn new(order: usize) -> Option<Self> {
        let primes = prime_factors(order);
        let prime = *primes.first().filter(|&it| primes.last() == Some(it))?;
        let mut field = Self {
            prime,
            powers: Vec::new(),
            logarithms: vec![0; order],
        };
        // Find a primitive polynomial: try each value for xⁿ, until the powers of x reach every
        // nonzero element.
        field.powers = (1..order).find_map(|overflow| {
            let times_x = |&it: &usize| {
                let (carry, rest) = (it * prime / order, it * prime % order);
                Some(field.add_times(rest, overflow, carry)).filter(|&next| next != 1)
            };
            let powers: Vec<_> = std::iter::successors(Some(1), times_x)
                .take(order)
                .collect();
            (powers.len() == order - 1).then_some(powers)
        })?;
        for (exponent, &element) in field.powers.iter().enumerate() {
            field.logarithms[element] = exponent;
        }
        Some(field)
    }

    pub(super) fn order(&self) -> usize {
        self.logarithms.len()
    }

    /// A power of the primitive element.
    pub(super) fn power(&self, exponent: usize) -> usize {
        self.powers[exponent % self.powers.len()]
    }

    pub(super) fn logarithm(&self, element: usize) -> usize {
        self.logarithms[element]
    }

    pub(super) fn add(&self, a: usize, b: usize) -> usize {
        self.add_times(a, b, 1)
    }

    fn add_times(&self, mut a: usize, mut b: usize, times: usize) -> usize {
        let (mut sum, mut place) = (0, 1);
        while a > 0 || b > 0 {
            sum += (a + b * times) % self.prime * place;
            (a, b, place) = (a / self.prime, b / self.prime, place * self.prime);
        }
        sum
    }

    fn multiply(&self, a: usize, b: usize) -> usize {
        if a == 0 || b == 0 {
            0
        } else {
            self.power(self.logarithms[a] + self.logarithms[b])
        }
    }
}

/// The product of a field for each prime that divides the order.
#[derive(Clone, Debug)]
pub(super) struct Ring {
    pub fields: Vec<Field>,
}

impl Ring {
    pub(super) fn new(order: usize) -> Self {
        let primes = prime_factors(order);
        let orders = primes.chunk_by(PartialEq::eq).map(|it| it.iter().product());
        Self {
            fields: orders.filter_map(Field::new).collect(),
        }
    }

    /// The element with this component in each field.
    pub(super) fn element(&self, mut component: impl FnMut(&Field) -> usize) -> usize {
        let (mut element, mut place) = (0, 1);
        for field in &self.fields {
            element += component(field) * place;
            place *= field.order();
        }
        element
    }

    pub(super) fn add(&self, a: usize, b: usize) -> usize {
        self.combine(a, b, Field::add)
    }

    pub(super) fn multiply(&self, a: usize, b: usize) -> usize {
        self.combine(a, b, Field::multiply)
    }

    /// A largest set of elements whose differences are all invertible.
    pub(super) fn separated(&self) -> Vec<usize> {
        let count = self.fields.iter().map(Field::order).min().unwrap_or(1);
        (0..count).map(|it| self.element(|_| it)).collect()
    }

    fn combine(&self, mut a: usize, mut b: usize, by: fn(&Field, usize, usize) -> usize) -> usize {
        self.element(|field| {
            let order = field.order();
            let component = by(field, a % order, b % order);
            (a, b) = (a / order, b / order);
            component
        })
    }
}
