//! Separation of variables: a formula as a short sum of products, each factor of which depends on
//! one group of variables only. A separated source is transformed once, not at every step.

use super::{
    Formula, Variable,
    graph::{Graph, Id, Node, Step},
    operation::{Binary, Unary},
    range::Bounds,
};

/// A solver stores a whole field for each term.
const MAX_TERMS: usize = 8;
/// Three factors with exponents this large still multiply to a finite number.
const SAFE_EXPONENT: f64 = 200.0;

/// shape(x, y, z) · signal(t)
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    pub(crate) shape: Formula,
    pub(crate) signal: Formula,
}

impl Formula {
    /// Terms that sum to this formula; none if it is zero.
    pub(crate) fn separate_time(&self) -> Option<Vec<Term>> {
        let time = Variable::T.bit();
        let terms = Separation::run(self, [!time, time])?;
        Some(
            terms
                .into_iter()
                .map(|[shape, signal]| Term { shape, signal })
                .collect(),
        )
    }

    /// Formulas in x, in y and in z whose product is this formula.
    pub(crate) fn separate_axes(&self) -> Option<[Self; 3]> {
        match &Separation::run(self, Variable::SPACE.map(Variable::bit))?[..] {
            [] => Some([0.0, 1.0, 1.0].map(Self::constant)),
            [factors] => Some(factors.clone()),
            _ => None,
        }
    }
}

/// A number times one factor from each group.
#[derive(Clone, Copy)]
struct Product<const N: usize> {
    scale: f64,
    factors: [Id; N],
}

type Products<const N: usize> = Vec<Product<N>>;

struct Separation<const N: usize> {
    graph: Graph,
    /// The variables of each group, as bits. Numbers count as the first group's.
    groups: [u8; N],
    /// Each step so far as a sum with one part from each group, if it is one.
    sums: Vec<Option<[Id; N]>>,
    /// Each step so far as a sum of products, if it is one.
    products: Vec<Option<Products<N>>>,
    bounds: Vec<Bounds>,
    zero: Id,
    one: Id,
}

impl<const N: usize> Separation<N> {
    fn run(formula: &Formula, groups: [u8; N]) -> Option<Vec<[Formula; N]>> {
        let mut graph = Graph::of(formula);
        let (zero, one) = (graph.number(0.0), graph.number(1.0));
        let mut this = Self {
            graph,
            groups,
            sums: Vec::new(),
            products: Vec::new(),
            bounds: Vec::new(),
            zero,
            one,
        };
        for (id, &step) in formula.steps.iter().enumerate() {
            let sum = this.as_sum(id, step);
            this.sums.push(sum);
            let products = this
                .as_products(id, step)
                .and_then(|terms| this.merged(terms));
            this.products.push(products);
        }
        let terms = this
            .products
            .pop()??
            .into_iter()
            .map(|Product { scale, mut factors }| {
                factors[0] = this.graph.scale(scale, factors[0]);
                factors.map(|factor| this.graph.extract(factor))
            });
        Some(terms.collect())
    }

    /// `id` in the place of its group and `others` elsewhere, if the step has just one group.
    fn alone(&self, id: Id, step: Step, others: Id) -> Option<[Id; N]> {
        let group = self
            .groups
            .iter()
            .position(|group| step.variables & !group == 0)?;
        Some(std::array::from_fn(
            |g| if g == group { id } else { others },
        ))
    }

    fn as_sum(&mut self, id: Id, step: Step) -> Option<[Id; N]> {
        if let Some(parts) = self.alone(id, step, self.zero) {
            return Some(parts);
        }
        let graph = &mut self.graph;
        match step.node {
            Node::Unary(Unary::Neg, a) => {
                Some(self.sums[a]?.map(|part| graph.unary(Unary::Neg, part)))
            }
            Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                let (a, b) = (self.sums[a]?, self.sums[b]?);
                Some(std::array::from_fn(|g| graph.binary(op, a[g], b[g])))
            }
            Node::Binary(op @ (Binary::Mul | Binary::Div), a, b)
                if graph.as_number(b).is_some() =>
            {
                Some(self.sums[a]?.map(|part| graph.binary(op, part, b)))
            }
            Node::Binary(Binary::Mul, a, b) if graph.as_number(a).is_some() => {
                Some(self.sums[b]?.map(|part| graph.binary(Binary::Mul, a, part)))
            }
            _ => None,
        }
    }

    fn as_products(&mut self, id: Id, step: Step) -> Option<Products<N>> {
        // Signs and products are taken apart even within one group, to bring their numbers out.
        match (step.node, self.alone(id, step, self.one)) {
            (Node::Number(bits), _) => Some(vec![self.number(f64::from_bits(bits))]),
            (Node::Unary(Unary::Neg, a), _) => Some(negated(self.products[a].clone()?)),
            (Node::Binary(Binary::Mul, a, b), _) => {
                let (a, b) = (self.products[a].clone()?, self.products[b].clone()?);
                Some(self.pairwise(Binary::Mul, &a, &b))
            }
            (Node::Binary(Binary::Div, a, b), _) if self.products[b].as_ref()?.len() == 1 => {
                let (a, b) = (self.products[a].clone()?, self.products[b].clone()?);
                Some(self.pairwise(Binary::Div, &a, &b))
            }
            (_, Some(factors)) => Some(vec![Product {
                scale: 1.0,
                factors,
            }]),
            (Node::Binary(Binary::Add, a, b), _) => {
                Some([self.products[a].clone()?, self.products[b].clone()?].concat())
            }
            (Node::Binary(Binary::Sub, a, b), _) => Some(
                [
                    self.products[a].clone()?,
                    negated(self.products[b].clone()?),
                ]
                .concat(),
            ),
            (Node::Unary(op @ (Unary::Power(_) | Unary::Abs | Unary::Sign), a), _) => {
                self.power(op, self.products[a].clone()?)
            }
            (Node::Unary(Unary::Exp, a), _) => self.exponential(self.sums[a]?),
            (Node::Unary(op @ (Unary::Sin | Unary::Cos), a), _) => {
                Some(self.wave(op, self.sums[a]?))
            }
            _ => None,
        }
    }

    fn number(&self, scale: f64) -> Product<N> {
        Product {
            scale,
            factors: [self.one; N],
        }
    }

    fn pairwise(&mut self, op: Binary, left: &[Product<N>], right: &[Product<N>]) -> Products<N> {
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        let product = |(a, b): (&Product<N>, &Product<N>)| Product {
            scale: op.apply(a.scale, b.scale),
            factors: std::array::from_fn(|g| self.graph.binary(op, a.factors[g], b.factors[g])),
        };
        pairs.map(product).collect()
    }

    /// A whole power, the magnitude or the sign, all of which go factor by factor.
    fn power(&mut self, op: Unary, base: Products<N>) -> Option<Products<N>> {
        match (op, &base[..]) {
            (_, [only]) => {
                let factors = only.factors.map(|factor| self.graph.unary(op, factor));
                Some(vec![Product {
                    scale: op.apply(only.scale),
                    factors,
                }])
            }
            // Higher powers of a sum would lose precision by cancellation when multiplied out.
            (Unary::Power(2), _) => Some(self.pairwise(Binary::Mul, &base, &base)),
            _ => None,
        }
    }

    /// exp(a + b) = exp a · exp b, unless one could overflow where the other underflows.
    fn exponential(&mut self, parts: [Id; N]) -> Option<Products<N>> {
        Bounds::update(&mut self.bounds, &self.graph);
        let bounds = parts.map(|part| self.bounds[part]);
        let safe = bounds.iter().all(|b| b.high <= SAFE_EXPONENT)
            || bounds.iter().all(|b| b.low >= -SAFE_EXPONENT);
        safe.then(|| {
            vec![Product {
                scale: 1.0,
                factors: parts.map(|part| self.graph.unary(Unary::Exp, part)),
            }]
        })
    }

    /// The sine or cosine of a sum, by the addition theorems.
    fn wave(&mut self, op: Unary, parts: [Id; N]) -> Products<N> {
        let (mut sine, mut cosine) = (Vec::new(), vec![self.number(1.0)]);
        for (group, part) in parts.into_iter().enumerate() {
            if part == self.zero {
                continue;
            }
            let [sin, cos] = [Unary::Sin, Unary::Cos].map(|op| {
                let mut product = self.number(1.0);
                product.factors[group] = self.graph.unary(op, part);
                [product]
            });
            let mut times = |a: &[Product<N>], b: &[Product<N>]| self.pairwise(Binary::Mul, a, b);
            (sine, cosine) = (
                [times(&sine, &cos), times(&cosine, &sin)].concat(),
                [times(&cosine, &cos), negated(times(&sine, &sin))].concat(),
            );
        }
        if op == Unary::Sin { sine } else { cosine }
    }

    /// Joins terms that differ in one factor at most, and gives up if too many are left.
    fn merged(&mut self, terms: Products<N>) -> Option<Products<N>> {
        let mut merged: Products<N> = Vec::new();
        for mut term in terms {
            while let Some((index, joined)) = merged
                .iter()
                .enumerate()
                .find_map(|(i, other)| Some((i, self.join(other, &term)?)))
            {
                merged.remove(index);
                term = joined;
            }
            if term.scale != 0.0 {
                merged.push(term);
            }
        }
        (merged.len() <= MAX_TERMS).then_some(merged)
    }

    fn join(&mut self, a: &Product<N>, b: &Product<N>) -> Option<Product<N>> {
        let mut differing = (0..N).filter(|&g| a.factors[g] != b.factors[g]);
        match (differing.next(), differing.next()) {
            (None, _) => Some(Product {
                scale: a.scale + b.scale,
                ..*a
            }),
            (Some(group), None) => {
                let [left, right] =
                    [a, b].map(|term| self.graph.scale(term.scale, term.factors[group]));
                let mut factors = a.factors;
                factors[group] = self.graph.binary(Binary::Add, left, right);
                Some(Product {
                    scale: 1.0,
                    factors,
                })
            }
            _ => None,
        }
    }
}

fn negated<const N: usize>(mut terms: Products<N>) -> Products<N> {
    for term in &mut terms {
        term.scale = -term.scale;
    }
    terms
}
