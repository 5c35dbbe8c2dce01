//! Writing binary STL, with true facet normals.

use std::io::{self, Write};

use crate::mesh::{Mesh, float_bytes};

const HEADER: [u8; 80] = [0; 80];
const NO_COLOUR: [u8; 2] = [0; 2];

pub fn write(out: &mut impl Write, mesh: &Mesh) -> io::Result<()> {
    out.write_all(&HEADER)?;
    out.write_all(&(mesh.triangles.len() as u32).to_le_bytes())?;
    for &triangle in &mesh.triangles {
        out.write_all(&float_bytes(mesh.area_vector(triangle).normalize_or_zero()))?;
        for corner in triangle {
            out.write_all(&float_bytes(mesh.positions[corner]))?;
        }
        out.write_all(&NO_COLOUR)?;
    }
    Ok(())
}
