//! Reading numpy's `.npy` format: a header that is a Python dictionary, and then the numbers.

use ndarray::{Array4, ShapeBuilder};

pub(super) struct Header {
    /// numpy's name for the type, such as `<f8`.
    pub kind: String,
    pub shape: Vec<usize>,
    is_fortran: bool,
    /// Where the numbers start.
    length: usize,
}

pub(super) enum Fault {
    OtherType,
    WrongLength,
}

impl Header {
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let (start, length): (usize, usize) = match *bytes.strip_prefix(b"\x93NUMPY")? {
            [1, _, a, b, ..] => (10, u16::from_le_bytes([a, b]).into()),
            [2 | 3, _, a, b, 0, 0, ..] => (12, u16::from_le_bytes([a, b]).into()),
            _ => return None,
        };
        let text = String::from_utf8_lossy(bytes.get(start..start + length)?);
        let text = text.replace('"', "'").replace(char::is_whitespace, "");
        let after = |key: &str| Some(text.split_once(&format!("'{key}':"))?.1);
        let sizes = after("shape")?.strip_prefix('(')?.split_once(')')?.0;
        let sizes = sizes.split_terminator(',');
        let order = after("fortran_order")?;
        Some(Self {
            kind: match after("descr")?.strip_prefix('\'') {
                Some(quoted) => quoted.split_once('\'')?.0.to_owned(),
                None => "record".to_owned(),
            },
            // Python 2 wrote an L after a long integer.
            shape: (sizes.map(|size| size.trim_end_matches('L').parse().ok()))
                .collect::<Option<_>>()?,
            is_fortran: order.starts_with("True"),
            length: start + length,
        })
        .filter(|header| header.is_fortran || order.starts_with("False"))
    }

    /// `file` starts with this header, whose shape is `shape`.
    pub fn values(&self, file: &[u8], shape: [usize; 4]) -> Result<Array4<f64>, Fault> {
        fn numbers<const N: usize>(data: &[u8], read: fn([u8; N]) -> f64) -> Option<Vec<f64>> {
            let (whole, rest) = data.as_chunks();
            (rest.is_empty()).then(|| whole.iter().copied().map(read).collect())
        }
        let data = file.get(self.length..).unwrap_or_default();
        let values = match self.kind.as_str() {
            "<f8" => numbers(data, f64::from_le_bytes),
            ">f8" => numbers(data, f64::from_be_bytes),
            "<f4" => numbers(data, |it| f32::from_le_bytes(it).into()),
            ">f4" => numbers(data, |it| f32::from_be_bytes(it).into()),
            _ => return Err(Fault::OtherType),
        };
        let array = |values| Array4::from_shape_vec(shape.set_f(self.is_fortran), values).ok();
        values.and_then(array).ok_or(Fault::WrongLength)
    }
}
