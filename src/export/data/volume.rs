//! Vector fields at the cell centres, as NumPy and VTK files.

use std::io::{self, Write};

use base64::{prelude::BASE64_STANDARD, write::EncoderWriter};

use crate::{
    field::{self, Field, Quantity},
    geometry::{Axis, Domain},
    simulation::Simulation,
    support::error::Result,
};

pub(super) struct Volume {
    pub quantity: Quantity,
    components: Vec<field::Volume>,
}

impl Volume {
    /// At the centres of `domain`'s cells.
    pub fn read(simulation: &Simulation, quantity: Quantity, domain: &Domain) -> Result<Self> {
        let fields = Axis::ALL.map(|axis| Field::new(quantity, Some(axis)));
        let components = fields
            .into_iter()
            .map(|field| simulation.volume_on(field, domain));
        Ok(Self {
            quantity,
            components: components.collect::<Result<_>>()?,
        })
    }

    /// Version 1.0 of the format, with shape (nx, ny, nz, 3) in C order.
    pub fn write_npy(&self, out: &mut dyn Write) -> io::Result<()> {
        const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
        const DATA_OFFSET: usize = 128;
        let [nx, ny, nz] = self.components[0].shape();
        let length = DATA_OFFSET - MAGIC.len() - size_of::<u16>();
        let header =
            format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({nx}, {ny}, {nz}, 3), }}");
        out.write_all(MAGIC)?;
        out.write_all(&(length as u16).to_le_bytes())?;
        writeln!(out, "{header:0$}", length - 1)?;
        self.write_cells(
            out,
            ndarray::indices((nx, ny, nz))
                .into_iter()
                .map(|(i, j, k)| [i, j, k]),
        )
    }

    /// VTK counts cells with x fastest, and puts the length in bytes before them.
    fn write_vtk_array(&self, out: &mut dyn Write) -> io::Result<()> {
        let [nx, ny, nz] = self.components[0].shape();
        let name = self.quantity.name();
        write!(
            out,
            r#"        <DataArray type="Float64" Name="{name}" NumberOfComponents="3" format="binary">"#
        )?;
        {
            let mut encoded = io::BufWriter::new(EncoderWriter::new(&mut *out, &BASE64_STANDARD));
            encoded.write_all(&((nx * ny * nz * size_of::<[f64; 3]>()) as u64).to_le_bytes())?;
            self.write_cells(
                &mut encoded,
                ndarray::indices((nz, ny, nx))
                    .into_iter()
                    .map(|(k, j, i)| [i, j, k]),
            )?;
            encoded
                .into_inner()
                .map_err(io::IntoInnerError::into_error)?
                .finish()?;
        }
        writeln!(out, "</DataArray>")
    }

    fn write_cells(
        &self,
        out: &mut dyn Write,
        cells: impl Iterator<Item = [usize; 3]>,
    ) -> io::Result<()> {
        for cell in cells {
            out.write_all(
                [0, 1, 2]
                    .map(|axis| self.components[axis][cell].to_le_bytes())
                    .as_flattened(),
            )?;
        }
        Ok(())
    }
}

/// VTK's XML image data, or if the cells are graded its rectilinear grid, with the volumes as
/// cell arrays. `comment` is a whole XML comment.
pub(super) fn write_vtk(
    out: &mut dyn Write,
    domain: &Domain,
    time: f64,
    comment: &str,
    volumes: &[Volume],
) -> io::Result<()> {
    let extent = domain.cells.map(|cells| format!("0 {cells}")).join(" ");
    let spacing = Axis::ALL
        .map(|axis| format!("{:?}", domain.spacing(axis)))
        .join(" ");
    let (kind, placing) = match domain.is_graded() {
        true => ("RectilinearGrid", String::new()),
        false => (
            "ImageData",
            format!(r#" Origin="0 0 0" Spacing="{spacing}""#),
        ),
    };
    writeln!(
        out,
        r#"<?xml version="1.0"?>
<VTKFile type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  {comment}
  <{kind} WholeExtent="{extent}"{placing}>
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{time:?}</DataArray>
    </FieldData>
    <Piece Extent="{extent}">
      <CellData Vectors="E">"#
    )?;
    volumes
        .iter()
        .try_for_each(|volume| volume.write_vtk_array(out))?;
    writeln!(out, "      </CellData>")?;
    if domain.is_graded() {
        writeln!(out, "      <Coordinates>")?;
        for axis in Axis::ALL {
            let bounds = domain.bounds(axis);
            let bounds: Vec<String> = bounds.iter().map(|bound| format!("{bound:?}")).collect();
            writeln!(
                out,
                r#"        <DataArray type="Float64" Name="{axis}" format="ascii">{}</DataArray>"#,
                bounds.join(" ")
            )?;
        }
        writeln!(out, "      </Coordinates>")?;
    }
    writeln!(out, "    </Piece>\n  </{kind}>\n</VTKFile>")
}
