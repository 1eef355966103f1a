//! The things in a scenario that can be selected.

use crate::scenario::{Spec, Word, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::app) struct Item {
    pub list: List,
    pub index: usize,
}

words! {
    /// A list in the scenario, by its key.
    pub(in crate::app) enum List {
        Current = "current",
        Object = "object",
        Patch = "patch",
        Probe = "probe",
        Wave = "wave",
        Port = "port",
        Flux = "flux",
        Line = "line",
    }
}

impl List {
    pub fn key(self) -> &'static str {
        self.word()
    }

    pub fn items(self, spec: &Spec) -> impl ExactSizeIterator<Item = Item> + use<> {
        let count = match self {
            Self::Current => spec.currents.len(),
            Self::Object => spec.objects.len(),
            Self::Patch => spec.patches.len(),
            Self::Probe => spec.probes.len(),
            Self::Wave => spec.waves.len(),
            Self::Port => spec.ports.len(),
            Self::Flux => spec.fluxes.len(),
            Self::Line => spec.lines.len(),
        };
        (0..count).map(move |index| Item { list: self, index })
    }
}

impl Item {
    /// The item that a dotted key lies in.
    pub fn of_key(key: &str) -> Option<Self> {
        let mut parts = key.split('.');
        let name = parts.next()?;
        let list = List::ALL.into_iter().find(|list| list.key() == name)?;
        Some(Self {
            list,
            index: parts.next()?.parse().ok()?,
        })
    }

    pub fn key(self) -> String {
        format!("{}.{}", self.list.key(), self.index)
    }

    pub fn exists_in(self, spec: &Spec) -> bool {
        self.index < self.list.items(spec).len()
    }

    /// Its name on screen. It must exist.
    pub fn name(self, spec: &Spec) -> String {
        let named = |name: &str| {
            format!(
                "{} {}",
                self.list.key(),
                name.trim_start_matches(&format!("{} ", self.list.key()))
            )
        };
        let kind = match self.list {
            List::Probe => return named(&spec.probes[self.index].name),
            List::Port => return named(&spec.ports[self.index].name),
            List::Flux => return named(&spec.fluxes[self.index].name),
            List::Line => return named(&spec.lines[self.index].name),
            List::Wave => spec.waves[self.index].noun(),
            List::Patch => {
                return format!(
                    "patch {} on {}",
                    self.index + 1,
                    super::words::wall_name(spec, spec.patches[self.index].face)
                );
            }
            List::Current => spec.currents[self.index].shape.noun(),
            List::Object => match &spec.objects[self.index] {
                object if object.name.is_empty() => object.shape.noun(),
                object => return object.name.clone(),
            },
        };
        format!("{kind} {}", self.index + 1)
    }
}
