//! The paper's three boundary integral equations, as data: the layer potentials on the walls, and
//! the condition that each block of unknowns must meet.
//!
//! With V and S the potentials of the cells and of a single layer, and D that of a double layer:
//!
//! | Method | w | Normal component | Tangential components |
//! |---|---|---|---|
//! | direct | V F + S q − D w | Green's identity on the wall | w = 0 |
//! | indirect | V F + S q | ∂ₙwₙ = div w | w = 0 |
//! | vector | V F + S q | div w as given | w = 0, or a w + curl w × n as given |

use super::{
    mesh::Set,
    sums::{Output, Plan, Term},
};
use crate::{geometry::Axis, scenario::Method};

/// What sets the paper's methods apart.
#[derive(Clone, Copy)]
pub(super) struct Representation {
    /// Whether the components act on each other, as at an absorbing wall or an object.
    pub is_coupled: bool,
    has_double_layer: bool,
}

impl Representation {
    pub fn of(method: Method) -> Self {
        let (is_coupled, has_double_layer) = match method {
            Method::Direct => (false, true),
            Method::Indirect => (false, false),
            Method::Vector => (true, false),
            Method::Lattice => unreachable!("the lattice solver has no integral equations"),
        };
        Self {
            is_coupled,
            has_double_layer,
        }
    }
}

/// The system on the walls. The three components are solved together, so that they share their sums.
pub(super) struct Equations {
    /// A block of unknowns for each component and pair of walls, in that order, with its equation.
    pub blocks: Vec<Block>,
    /// How many traces the equations read.
    pub traces: usize,
    /// From F to the traces, then to the results.
    pub volume: Plan,
    /// From the layers to the traces. The direct method's known q of each component follows the unknowns.
    pub walls: Plan,
    /// From the layers to the results: each component on the cells, and in an open box on the walls.
    pub results: Plan,
}

pub(super) struct Block {
    pub component: Axis,
    pub normal: Axis,
    pub condition: Condition,
}

/// A block's equation. Each variant holds the indices of the traces that it reads.
#[derive(Clone, Copy)]
pub(super) enum Condition {
    /// The value is given.
    Value(usize),
    /// The divergence is given.
    Divergence(usize),
    /// The unknown is a double layer, n·w over the length `unit`, and the value must equal that w.
    Identity { value: usize, unit: f64 },
    /// As `Value` on a conducting panel. On an absorbing one, a·value + n·curl is given.
    Mixed { value: usize, curl: usize },
}

/// A term of a trace, or a density: a multiple of one component's potential or its derivative.
#[derive(Clone, Copy)]
struct Part {
    component: Axis,
    derivative: Option<Axis>,
    factor: f64,
}

impl Part {
    fn value(component: Axis) -> Self {
        Self {
            component,
            derivative: None,
            factor: 1.0,
        }
    }

    fn slope(component: Axis, along: Axis, factor: f64) -> Self {
        Self {
            component,
            derivative: Some(along),
            factor,
        }
    }
}

struct Trace {
    set: Set,
    parts: Vec<Part>,
}

impl Equations {
    /// `open` says which pairs of walls have an absorbing panel. `unit` is a length of the box.
    pub fn new(method: Method, open: [bool; 3], unit: f64) -> Self {
        let kind = Representation::of(method);
        let (mut traces, mut blocks, mut layers) = (Vec::new(), Vec::new(), Vec::new());
        for component in Axis::ALL {
            for normal in Axis::ALL {
                let set = Set::Walls(normal);
                let mut trace = |parts| {
                    traces.push(Trace { set, parts });
                    traces.len() - 1
                };
                let mut layer = Part::value(component);
                let condition = if component != normal {
                    let value = trace(vec![layer]);
                    if open[normal.index()] {
                        let curl = trace(vec![
                            Part::slope(component, normal, 1.0),
                            Part::slope(normal, component, -1.0),
                        ]);
                        Condition::Mixed { value, curl }
                    } else {
                        Condition::Value(value)
                    }
                } else if kind.has_double_layer {
                    let value = trace(vec![layer]);
                    layer = Part::slope(component, normal, unit);
                    Condition::Identity { value, unit }
                } else {
                    let axes = Axis::ALL
                        .into_iter()
                        .filter(|&own| kind.is_coupled || own == component);
                    let slopes = axes.map(|own| Part::slope(own, own, 1.0));
                    Condition::Divergence(trace(slopes.collect()))
                };
                layers.push((set, layer));
                blocks.push(Block {
                    component,
                    normal,
                    condition,
                });
            }
        }
        if kind.has_double_layer {
            layers.extend(Axis::ALL.map(|own| (Set::Walls(own), Part::value(own))));
        }
        let count = traces.len();
        for component in Axis::ALL {
            let walls = Set::WALLS.into_iter().filter(|_| open.contains(&true));
            traces.extend([Set::Cells].into_iter().chain(walls).map(|set| Trace {
                set,
                parts: vec![Part::value(component)],
            }));
        }
        let volumes = Axis::ALL.map(|component| (Set::Cells, Part::value(component)));
        Self {
            blocks,
            traces: count,
            volume: plan(&volumes, &traces),
            walls: plan(&layers, &traces[..count]),
            results: plan(&layers, &traces[count..]),
        }
    }
}

/// No trace differentiates a double layer, so no term has two derivatives.
fn plan(densities: &[(Set, Part)], traces: &[Trace]) -> Plan {
    let output = |trace: &Trace| {
        let mut terms = Vec::new();
        for part in &trace.parts {
            let inputs = densities.iter().map(|(_, density)| density).enumerate();
            let own = inputs.filter(|(_, density)| density.component == part.component);
            terms.extend(own.map(|(input, density)| Term {
                input,
                derivative: part.derivative.or(density.derivative),
                factor: part.factor * density.factor,
            }));
        }
        Output {
            set: trace.set,
            terms,
        }
    };
    Plan {
        inputs: densities.iter().map(|&(set, _)| set).collect(),
        outputs: traces.iter().map(output).collect(),
    }
}
