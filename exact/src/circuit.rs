//! A solver-neutral model: Boolean choices, gates over them, cardinality rules and costs.
//!
//! Every variable that is not a choice is a function of earlier ones. A schedule therefore
//! determines all variables, which is needed both to verify it and to start a solver from it.

use std::ops::{Not, Range, RangeInclusive};

/// A variable or its negation, numbered as in DIMACS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(pub(crate) i32);

impl Lit {
    pub(crate) const TRUE: Self = Self(1);
    pub(crate) const FALSE: Self = Self(-1);

    pub(crate) fn of(variable: usize) -> Self {
        Self(variable as i32 + 1)
    }

    /// Its variable, from 0.
    pub(crate) fn variable(self) -> usize {
        self.0.unsigned_abs() as usize - 1
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 < 0
    }

    pub(crate) fn holds(self, values: &[bool]) -> bool {
        values[self.variable()] != self.is_negated()
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

/// A range of the circuit's literals: see [`Circuit::inputs`]. It has no constants, and may have
/// one literal several times.
pub(crate) type Inputs = Range<usize>;

/// What a variable stands for.
pub(crate) enum Gate {
    True,
    Choice,
    /// True if one of the inputs is. At most one may be.
    One(Inputs),
    /// True if at least this many inputs are. The number is between 1 and the number of inputs.
    AtLeast(Inputs, usize),
}

/// The number of inputs that hold is from `least` to `most`.
pub(crate) struct Rule {
    pub(crate) inputs: Inputs,
    pub(crate) least: usize,
    pub(crate) most: usize,
}

/// Each input that holds costs `weight`.
pub(crate) struct Cost {
    pub(crate) inputs: Inputs,
    pub(crate) weight: u64,
}

/// A circuit under construction. Its methods fold constants, so callers can pass [`Lit::TRUE`] and
/// [`Lit::FALSE`] like any other literal.
pub(crate) struct Circuit {
    lits: Vec<Lit>,
    pub(crate) gates: Vec<Gate>,
    pub(crate) rules: Vec<Rule>,
    /// Rules that the others imply. They tighten a linear relaxation, and would slow a SAT solver.
    pub(crate) cuts: Vec<Rule>,
    pub(crate) costs: Vec<Cost>,
    /// What every schedule costs.
    pub(crate) fixed_cost: u64,
}

impl Circuit {
    pub(crate) fn new() -> Self {
        Self {
            lits: Vec::new(),
            gates: vec![Gate::True],
            rules: Vec::new(),
            cuts: Vec::new(),
            costs: Vec::new(),
            fixed_cost: 0,
        }
    }

    pub(crate) fn inputs(&self, inputs: &Inputs) -> &[Lit] {
        &self.lits[inputs.clone()]
    }

    /// The number of variables plus the number of their uses.
    pub(crate) fn size(&self) -> usize {
        self.gates.len() + self.lits.len()
    }

    pub(crate) fn choice(&mut self) -> Lit {
        self.gate(Gate::Choice)
    }

    /// Returns a literal for whether one of `lits` holds, and requires that no two do.
    pub(crate) fn one(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let (inputs, settled) = self.store(lits);
        match *self.inputs(&inputs) {
            _ if settled > 0 => {
                self.rule(inputs, settled, 0..=1);
                Lit::TRUE
            }
            [] => Lit::FALSE,
            [only] => only,
            _ => self.gate(Gate::One(inputs)),
        }
    }

    pub(crate) fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let (inputs, settled) = self.store(lits);
        self.threshold(&inputs, settled, 1)
    }

    pub(crate) fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.any(lits.into_iter().map(Lit::not))
    }

    /// Returns a literal for each k from 0 to `up_to`, which says whether at least k of `lits`
    /// hold.
    pub(crate) fn count(&mut self, lits: impl IntoIterator<Item = Lit>, up_to: usize) -> Vec<Lit> {
        let (inputs, settled) = self.store(lits);
        (0..=up_to)
            .map(|count| self.threshold(&inputs, settled, count))
            .collect()
    }

    /// Requires that at least one of `lits` holds.
    pub(crate) fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.require(lits, 1..=usize::MAX);
    }

    /// Requires that the number of `lits` that hold is in `range`.
    pub(crate) fn require(
        &mut self,
        lits: impl IntoIterator<Item = Lit>,
        range: RangeInclusive<usize>,
    ) {
        let (inputs, settled) = self.store(lits);
        self.rule(inputs, settled, range);
    }

    /// Like [`Self::require`], for a rule that the others imply. Unless it `suits_sat`, it is added
    /// only as a cut for the MILP.
    pub(crate) fn imply(
        &mut self,
        lits: impl IntoIterator<Item = Lit>,
        range: RangeInclusive<usize>,
        suits_sat: bool,
    ) {
        let before = self.rules.len();
        self.require(lits, range);
        if !suits_sat {
            self.cuts.extend(self.rules.drain(before..));
        }
    }

    /// Charges `weight` for each of `lits` that holds.
    pub(crate) fn charge(&mut self, lits: impl IntoIterator<Item = Lit>, weight: impl Into<u64>) {
        let ((inputs, settled), weight) = (self.store(lits), weight.into());
        self.fixed_cost += weight * settled as u64;
        if weight > 0 && !inputs.is_empty() {
            self.costs.push(Cost { inputs, weight });
        }
    }

    /// The value of each variable, when exactly the `chosen` choices are made.
    pub(crate) fn evaluate(&self, chosen: &[Lit]) -> Vec<bool> {
        let mut values = vec![false; self.gates.len()];
        for choice in chosen {
            values[choice.variable()] = true;
        }
        for (variable, gate) in self.gates.iter().enumerate() {
            values[variable] = match gate {
                Gate::True => true,
                Gate::Choice => continue,
                Gate::One(inputs) => self.holding(inputs, &values) > 0,
                Gate::AtLeast(inputs, count) => self.holding(inputs, &values) >= *count,
            };
        }
        values
    }

    /// What `values` from [`Self::evaluate`] cost, or `None` if they break a rule.
    pub(crate) fn cost(&self, values: &[bool]) -> Option<u64> {
        let holding = |inputs| self.holding(inputs, values);
        let legal = (self.rules.iter())
            .all(|it| (it.least..=it.most).contains(&holding(&it.inputs)))
            && !(self.gates.iter())
                .any(|it| matches!(it, Gate::One(inputs) if holding(inputs) > 1));
        let costs = self
            .costs
            .iter()
            .map(|it| it.weight * holding(&it.inputs) as u64);
        legal.then(|| self.fixed_cost + costs.sum::<u64>())
    }

    /// How many of `inputs` hold.
    pub(crate) fn holding(&self, inputs: &Inputs, values: &[bool]) -> usize {
        self.inputs(inputs)
            .iter()
            .filter(|lit| lit.holds(values))
            .count()
    }

    /// Stores the literals that are not constant. Returns their range, and how many of `lits` are
    /// [`Lit::TRUE`].
    fn store(&mut self, lits: impl IntoIterator<Item = Lit>) -> (Inputs, usize) {
        let (start, mut settled) = (self.lits.len(), 0);
        for lit in lits {
            match lit {
                Lit::TRUE => settled += 1,
                Lit::FALSE => {}
                open => self.lits.push(open),
            }
        }
        (start..self.lits.len(), settled)
    }

    fn gate(&mut self, gate: Gate) -> Lit {
        self.gates.push(gate);
        Lit::of(self.gates.len() - 1)
    }

    fn threshold(&mut self, inputs: &Inputs, settled: usize, count: usize) -> Lit {
        match (self.inputs(inputs), count.saturating_sub(settled)) {
            (_, 0) => Lit::TRUE,
            (open, count) if count > open.len() => Lit::FALSE,
            (&[only], _) => only,
            (_, count) => self.gate(Gate::AtLeast(inputs.clone(), count)),
        }
    }

    fn rule(&mut self, inputs: Inputs, settled: usize, range: RangeInclusive<usize>) {
        let least = range.start().saturating_sub(settled);
        let most = range
            .end()
            .checked_sub(settled)
            .map(|most| most.min(inputs.len()));
        match most.filter(|&most| least <= most) {
            Some(most) if least == 0 && most == inputs.len() => {}
            Some(most) => self.rules.push(Rule {
                inputs,
                least,
                most,
            }),
            // The rule can never be met, so record the equivalent of an empty clause.
            None => self.rules.push(Rule {
                inputs: 0..0,
                least: 1,
                most: 1,
            }),
        }
    }
}
