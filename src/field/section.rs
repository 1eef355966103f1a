//! The integral solver's mesh, where a plane cuts it.

/// Coordinates are along the plane's `axis.others()`.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct MeshSection {
    /// Those of the layer of cells that holds the plane.
    pub particles: Vec<[f64; 2]>,
    pub panels: Vec<PanelSection>,
    /// The treecode's clusters of particles, parents first.
    pub clusters: Vec<ClusterSection>,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct PanelSection {
    /// The middle of its trace on the plane.
    pub centre: [f64; 2],
    pub segments: Vec<[[f64; 2]; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct ClusterSection {
    pub low: [f64; 2],
    pub high: [f64; 2],
    /// The root's is 0.
    pub depth: usize,
}

impl ClusterSection {
    /// Closed.
    pub fn outline(&self) -> [[f64; 2]; 5] {
        let Self { low, high, .. } = *self;
        [low, [high[0], low[1]], high, [low[0], high[1]], low]
    }

    /// The width of its line, in points. Larger clusters stand out.
    pub fn line_width(&self) -> f32 {
        (3.5 - 0.35 * self.depth as f32).max(1.0)
    }
}
