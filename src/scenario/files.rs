//! The `.npy` files that a scenario's initial fields come from.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use ndarray::Array4;

use super::{
    Initial, Spec,
    document::Checked,
    npy::{Fault, Header},
};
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
    /// A scenario from a link may read no file, whatever is changed in it later.
    pub is_sealed: bool,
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

    pub fn sealed() -> Self {
        Self {
            is_sealed: true,
            ..Self::default()
        }
    }

    pub fn resolved(&self, written: &str) -> PathBuf {
        files::named_in(
            &files::working_folder().join(&self.folder),
            &files::typed_path(written),
        )
    }

    pub fn load(&self, spec: &mut Spec) -> Checked<()> {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let [nx, ny, nz] = spec.domain.cells;
        let fields = spec.initial.files.iter_mut().zip(&mut *kept);
        for ((file, kept), quantity) in fields.zip(Initial::QUANTITIES) {
            let Some(file) = file else { continue };
            let key = format!("initial.{}", quantity.name());
            if self.is_sealed {
                let fault = Diagnostic::new("a link cannot read a file").with_key(key);
                return Err(fault
                    .with_help("ask for the scenario and its files instead")
                    .into());
            }
            let (path, shape) = (self.resolved(&file.path), [nx, ny, nz, 3]);
            let stamp = files::stamp(&path);
            let known = kept
                .as_ref()
                .filter(|it| it.path == path && it.stamp == stamp && it.values.shape() == shape);
            let values = match known {
                Some(known) => Arc::clone(&known.values),
                None => Arc::new(read(&path, shape).map_err(|fault| fault.with_key(key))?),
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
    let header = Header::read(&bytes(HEADER_BYTES)?).ok_or_else(|| {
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
    let values = header.values(&bytes(HEADER_BYTES + size)?, shape);
    let values = values.map_err(|cause| match cause {
        Fault::OtherType => fault(
            format!("has the type '{}', but f8 or f4 is needed", header.kind),
            "save array.real.astype(float)",
        ),
        Fault::WrongLength => fault(
            "is damaged: its length does not fit its shape".to_owned(),
            "save it again",
        ),
    })?;
    match values.indexed_iter().find(|(_, value)| !value.is_finite()) {
        Some((at, value)) => Err(fault(
            format!("has the value {value} at {at:?}"),
            "every value must be finite",
        )),
        None => Ok(values),
    }
}
