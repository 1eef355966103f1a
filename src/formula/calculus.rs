//! Symbolic derivatives. Jumps are ignored: the derivative of `step` or `floor` is zero.

use std::f64::consts::{FRAC_2_SQRT_PI, LOG10_E};

use Binary::{Add, Div, Mul, Sub};

use super::{
    Formula, Variable,
    graph::{Graph, Id, Node},
    operation::{Binary, Unary},
};

impl Formula {
    /// The partial derivative with respect to `variable`.
    pub(crate) fn derivative(&self, variable: Variable) -> Self {
        let mut graph = Graph::of(self);
        let mut rates: Vec<Id> = Vec::with_capacity(self.steps.len());
        for (id, step) in self.steps.iter().enumerate() {
            rates.push(match step.node {
                _ if step.variables & variable.bit() == 0 => graph.number(0.0),
                Node::Number(_) | Node::Variable(_) => graph.number(1.0),
                Node::Unary(op, a) => {
                    let slope = graph.slope(op, a, id);
                    graph.binary(Mul, slope, rates[a])
                }
                Node::Binary(op, a, b) => {
                    let [along_a, along_b] = graph.slopes(op, a, b, id);
                    let from_a = graph.binary(Mul, along_a, rates[a]);
                    let from_b = graph.binary(Mul, along_b, rates[b]);
                    graph.binary(Add, from_a, from_b)
                }
            });
        }
        graph.extract(rates[rates.len() - 1])
    }
}

impl Graph {
    /// d(value)/da, where value = op(a).
    fn slope(&mut self, op: Unary, a: Id, value: Id) -> Id {
        match op {
            Unary::Neg => self.number(-1.0),
            Unary::Power(n) => self.scaled(f64::from(n), Unary::Power(n - 1), a),
            Unary::Sin => self.unary(Unary::Cos, a),
            Unary::Cos => self.scaled(-1.0, Unary::Sin, a),
            Unary::Tan => self.one_and_square(Add, value),
            Unary::Asin | Unary::Acos => {
                let square = self.one_and_square(Sub, a);
                let root = self.unary(Unary::Sqrt, square);
                self.scaled(
                    if op == Unary::Asin { 1.0 } else { -1.0 },
                    Unary::Power(-1),
                    root,
                )
            }
            Unary::Atan => {
                let denominator = self.one_and_square(Add, a);
                self.unary(Unary::Power(-1), denominator)
            }
            Unary::Sinh => self.unary(Unary::Cosh, a),
            Unary::Cosh => self.unary(Unary::Sinh, a),
            Unary::Tanh => self.one_and_square(Sub, value),
            Unary::Exp => value,
            Unary::Ln => self.unary(Unary::Power(-1), a),
            Unary::Sqrt => self.scaled(0.5, Unary::Power(-1), value),
            Unary::Abs => {
                let mirrored = self.unary(Unary::Neg, a);
                let [rising, falling] = [a, mirrored].map(|side| self.unary(Unary::Step, side));
                self.binary(Sub, rising, falling)
            }
            Unary::Step | Unary::Sign | Unary::Floor | Unary::Ceil | Unary::Round => {
                self.number(0.0)
            }
            Unary::Log10 => self.scaled(LOG10_E, Unary::Power(-1), a),
            Unary::Erf => {
                let exponent = self.scaled(-1.0, Unary::Power(2), a);
                self.scaled(FRAC_2_SQRT_PI, Unary::Exp, exponent)
            }
            Unary::Sinc(order) => self.unary(Unary::Sinc(order + 1), a),
            Unary::BesselJ(order) => self.bessel_slope(Unary::BesselJ, order, a),
            Unary::BesselY(order) => self.bessel_slope(Unary::BesselY, order, a),
        }
    }

    /// ∂(value)/∂a and ∂(value)/∂b, where value = op(a, b).
    fn slopes(&mut self, op: Binary, a: Id, b: Id, value: Id) -> [Id; 2] {
        let one = self.number(1.0);
        match op {
            Add => [one, one],
            Sub => [one, self.number(-1.0)],
            Mul => [b, a],
            Div => {
                let negated = self.unary(Unary::Neg, value);
                [one, negated].map(|numerator| self.binary(Div, numerator, b))
            }
            Binary::Pow => {
                let lowered = self.binary(Sub, b, one);
                let power = self.binary(Binary::Pow, a, lowered);
                let logarithm = self.unary(Unary::Ln, a);
                [
                    self.binary(Mul, b, power),
                    self.binary(Mul, value, logarithm),
                ]
            }
            Binary::Atan2 => {
                let [aa, bb] = [a, b].map(|side| self.unary(Unary::Power(2), side));
                let norm = self.binary(Add, aa, bb);
                let negated = self.unary(Unary::Neg, a);
                [b, negated].map(|numerator| self.binary(Div, numerator, norm))
            }
            Binary::Min | Binary::Max => {
                let (high, low) = if op == Binary::Max { (a, b) } else { (b, a) };
                let lead = self.binary(Sub, high, low);
                let takes_a = self.unary(Unary::Step, lead);
                [takes_a, self.binary(Sub, one, takes_a)]
            }
            Binary::Hypot => [a, b].map(|side| self.binary(Div, side, value)),
            Binary::Mod => {
                let quotient = self.binary(Div, a, b);
                [one, self.scaled(-1.0, Unary::Floor, quotient)]
            }
        }
    }

    /// Cₙ′ = (Cₙ₋₁ − Cₙ₊₁)/2, for either kind of Bessel function.
    fn bessel_slope(&mut self, kind: fn(i32) -> Unary, order: i32, a: Id) -> Id {
        let [lower, higher] = [order - 1, order + 1].map(|order| self.scaled(0.5, kind(order), a));
        self.binary(Sub, lower, higher)
    }

    /// factor · op(a)
    fn scaled(&mut self, factor: f64, op: Unary, a: Id) -> Id {
        let value = self.unary(op, a);
        self.scale(factor, value)
    }

    /// 1 ± a²
    fn one_and_square(&mut self, sign: Binary, a: Id) -> Id {
        let (one, square) = (self.number(1.0), self.unary(Unary::Power(2), a));
        self.binary(sign, one, square)
    }
}
