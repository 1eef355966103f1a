//! The `.npy` files that a scenario's initial fields come from.

use std::{
    io::Cursor,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use ndarray::Array4;
use ndarray_npy::{ReadNpyExt, npy::header::Header};

use super::{Initial, Spec, document::Checked};
use crate::{
    field::CellValues,
    geometry::Axis,
    support::{
        error::Diagnostic,
        platform::{can_reserve, files},
    },
};

/// Room for any header that numpy writes.
const HEADER_BYTES: u64 = 1 << 16;

/// Every edit reads a scenario again, so the arrays are kept for as long as their files stay the same.
#[derive(Debug, Default)]
pub(super) struct FieldFiles {
    /// The scenario's own, which relative paths start from.
    pub folder: PathBuf,
    kept: Mutex<[Option<Loaded>; 2]>,
}

#[derive(Debug)]
struct Loaded {
    path: PathBuf,
    stamp: Option<files::Stamp>,
    values: Arc<Array4<f64>>,
}

impl FieldFiles {
    pub fn in_folder(folder: &Path) -> Self {
        Self {
            folder: files::working_folder().join(folder),
            ..Self::default()
        }
    }

    pub fn resolved(&self, written: &str) -> PathBuf {
        files::working_folder()
            .join(&self.folder)
            .join(files::typed_path(written))
    }

    pub fn load(&self, spec: &mut Spec) -> Checked<()> {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let [nx, ny, nz] = spec.domain.cells;
        let fields = spec.initial.files.iter_mut().zip(&mut *kept);
        for ((file, kept), quantity) in fields.zip(Initial::QUANTITIES) {
            let Some(file) = file else { continue };
            let (path, shape) = (self.resolved(&file.path), [nx, ny, nz, 3]);
            let stamp = files::stamp(&path);
            let known = kept
                .as_ref()
                .filter(|it| it.path == path && it.stamp == stamp && it.values.shape() == shape);
            let values = match known {
                Some(known) => Arc::clone(&known.values),
                None => Arc::new(
                    read(&path, shape)
                        .map_err(|fault| fault.with_key(format!("initial.{}", quantity.name())))?,
                ),
            };
            file.values = Some(CellValues {
                values: Arc::clone(&values),
                domain: spec.domain.clone(),
                is_periodic: Axis::ALL.map(|axis| spec.walls.is_periodic(axis)),
            });
            *kept = Some(Loaded {
                path,
                stamp,
                values,
            });
        }
        Ok(())
    }
}

fn read(path: &Path, shape: [usize; 4]) -> Result<Array4<f64>, Diagnostic> {
    let fault = |what: String, help: &str| {
        Diagnostic::new(format!("{} {what}", path.display())).with_help(help)
    };
    let bytes = |most: u64| {
        let head = match files::is_file(path) || !files::exists(path) {
            true => files::read(path, most).map_err(|cause| cause.to_string()),
            false => Err("it is no regular file".to_owned()),
        };
        let unread = |cause| {
            fault(
                format!("cannot be read: {cause}"),
                "a path starts from the scenario's folder",
            )
        };
        head.map(|head| head.bytes).map_err(unread)
    };
    let start = bytes(HEADER_BYTES)?;
    // The header's own length is bounded first, since the parser would reserve all of it.
    let is_short = start
        .get(6)
        .is_some_and(|&version| version == 1 || start.get(10..12) == Some(&[0, 0]));
    let header = (is_short
        .then(|| Header::from_reader(&mut Cursor::new(&start)).ok())
        .flatten())
    .ok_or_else(|| {
        fault(
            "is no .npy file".to_owned(),
            "write it with numpy.save, not savez or savetxt",
        )
    })?;
    let tuple = |shape: &[usize]| {
        format!(
            "({})",
            Vec::from_iter(shape.iter().map(usize::to_string)).join(", ")
        )
    };
    if header.shape != shape {
        let what = format!(
            "has the shape {}, but this grid needs {}",
            tuple(&header.shape),
            tuple(&shape)
        );
        return Err(fault(
            what,
            "the shape is (nx, ny, nz, 3), with a vector at each cell's centre",
        ));
    }
    let size = 8 * shape.iter().map(|&it| it as u64).product::<u64>();
    if !can_reserve(3 * size) {
        return Err(fault(
            "does not fit in memory".to_owned(),
            "take fewer cells",
        ));
    }
    let (kind, all) = (
        header.type_descriptor.to_string(),
        bytes(HEADER_BYTES + size)?,
    );
    let values = match kind.trim_matches(['\'', '<', '>']) {
        "f8" => Array4::<f64>::read_npy(&all[..]),
        "f4" => Array4::<f32>::read_npy(&all[..]).map(|values| values.mapv(f64::from)),
        _ => {
            let what = format!("has the type {kind}, but f8 or f4 is needed");
            return Err(fault(what, "save array.real.astype(float)"));
        }
    };
    let values = values.map_err(|cause| fault(format!("is damaged: {cause}"), "save it again"))?;
    match values.indexed_iter().find(|(_, value)| !value.is_finite()) {
        Some((at, value)) => Err(fault(
            format!("has the value {value} at {at:?}"),
            "every value must be finite",
        )),
        None => Ok(values),
    }
}
