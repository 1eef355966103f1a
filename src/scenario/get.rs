//! Reading back what [`Scenario::set`] can change.

use toml_edit::{DocumentMut, Value};

use super::{
    Edit, Scenario, Scheme, TimeStep, Word,
    document::{Checked, Node, as_typed, keys, panes, write_out_parents},
    read,
};
use crate::{geometry::Face, support::error::Error};

impl Scenario {
    /// The value in force for a dotted key, in the form that [`set`](Self::set) takes.
    ///
    /// A key that the file leaves out gives its default, and a formula comes back as it was written.
    /// `None` means that the key has no value, as `exact.E` has none until it is given. A key that
    /// its table cannot have is an error.
    ///
    /// ```
    /// let scenario = moltscope::Scenario::from_toml("time.end = '2*pi'\nwalls.all = 'pmc'")?;
    /// assert_eq!(scenario.get("time.end")?.unwrap(), "2*pi");
    /// assert_eq!(scenario.get("time.scheme")?.unwrap(), "dissipative");
    /// assert_eq!(scenario.get("walls.z_max")?.unwrap(), "magnetic");
    /// assert_eq!(scenario.get("exact.E")?, None);
    /// assert!(scenario.get("time.clf").is_err());
    /// # Ok::<(), moltscope::Error>(())
    /// ```
    pub fn get(&self, key: &str) -> Result<Option<String>, Error> {
        let value = value_in_force(&self.document, &keys::split(key));
        Ok(value.map_err(Error::Input)?.map(as_typed))
    }

    /// ε = v/c.
    pub fn epsilon(&self) -> f64 {
        self.spec.epsilon
    }

    /// The box's lengths along x, y and z.
    pub fn size(&self) -> [f64; 3] {
        self.spec.domain.size
    }

    /// The numbers of cells along x, y and z.
    pub fn cells(&self) -> [usize; 3] {
        self.spec.domain.cells
    }

    /// The time scheme.
    pub fn scheme(&self) -> Scheme {
        self.spec.time.scheme
    }

    /// The step that a run takes, whether `time.dt` or `time.cfl` gives it, and after `time.land`.
    pub fn dt(&self) -> f64 {
        self.spec.dt()
    }

    /// [`dt`](Self::dt) divided by the smallest cell width.
    pub fn cfl(&self) -> f64 {
        self.spec.cfl()
    }

    /// The time at which a run ends.
    pub fn end(&self) -> f64 {
        self.spec.time.end
    }

    /// The value of a constant; `None` if there is no such constant, or it varies in space or time.
    pub fn constant(&self, name: &str) -> Option<f64> {
        let mut constants = self.spec.constants.iter();
        Some(constants.find(|constant| constant.name == name)?.value)
    }
}

fn value_in_force(written: &DocumentMut, parts: &[&str]) -> Checked<Option<Value>> {
    if let ["pane", pane, "set", rest @ ..] = parts
        && let (Ok(pane), [_, ..]) = (pane.parse(), rest)
    {
        return value_in_force(&panes::document(written, pane)?, rest);
    }
    let (spec, log) = read::logged(written)?;
    for (table, known) in log.tables.take() {
        let depth = table.split_terminator('.').count();
        if let Some(name) = parts.get(depth)
            && parts[..depth].join(".") == table
            && keys::known(name, &known).is_none()
        {
            return Err(keys::unknown(&parts.join("."), name, &known));
        }
    }
    let mut document = written.clone();
    for edit in log.edits.take() {
        edit.apply(&mut document)?;
    }
    let find =
        |document: &DocumentMut, key: &str| Node::root(document).find(key).map(Node::to_value);
    // Some values follow from other keys, and are written out only when they are asked for.
    let implied = match (parts, spec.time.step) {
        (["time", "cfl"], TimeStep::Cfl(cfl)) => Some(cfl.into()),
        (["time", "cfl"], TimeStep::Dt(_)) => Some(spec.cfl().into()),
        (["time", "dt"], _) => Some(spec.dt().into()),
        (["walls", name, ..], _) => common_wall(&document, name),
        _ => None,
    };
    let key = parts[..parts.len().min(2)].join(".");
    if let (Some(value), None) = (implied, find(&document, &key)) {
        Edit::Set(key, value).apply(&mut document)?;
    }
    if find(&document, &parts[..parts.len().min(2)].join(".")).is_some() {
        write_out_parents(&mut document, parts)?;
    }
    let key = parts.join(".");
    Ok(match parts {
        ["constants", _] => find(&document, &format!("{key}.value")).or(find(&document, &key)),
        _ => find(&document, &key),
    })
}

/// The condition on the faces that a key of `[walls]` covers, if they all have the same.
fn common_wall(document: &DocumentMut, name: &str) -> Option<Value> {
    let written = |key| Node::root(document).find(&format!("walls.{key}"));
    let covered = Face::ALL.into_iter().map(keys::of_wall);
    let mut walls = covered.filter(|keys| keys.contains(&name)).map(|keys| {
        let wall = keys.into_iter().find_map(written);
        wall.map_or_else(|| keys::DEFAULT_WALL.word().into(), Node::to_value)
    });
    let first = walls.next()?;
    let text = as_typed(first.clone());
    walls.all(|wall| as_typed(wall) == text).then_some(first)
}
