//! Writing binary PLY: a mesh, or a point cloud where there are no triangles.

use std::io::{self, Write};

use crate::extras::Extras;
use crate::mesh::{Mesh, float_bytes};
use crate::noise::vertex_colour;

pub fn write(out: &mut impl Write, mesh: &Mesh, extras: Extras) -> io::Result<()> {
    write_header(out, mesh, extras)?;
    for (&position, normal) in mesh.positions.iter().zip(mesh.vertex_normals()) {
        out.write_all(&float_bytes(position))?;
        if extras.normals {
            out.write_all(&float_bytes(normal))?;
        }
        if extras.colours {
            out.write_all(&vertex_colour(position))?;
        }
    }
    for triangle in &mesh.triangles {
        out.write_all(&[triangle.len() as u8])?;
        for &corner in triangle {
            out.write_all(&(corner as i32).to_le_bytes())?;
        }
    }
    Ok(())
}

fn write_header(out: &mut impl Write, mesh: &Mesh, extras: Extras) -> io::Result<()> {
    writeln!(out, "ply\nformat binary_little_endian 1.0\nelement vertex {}", mesh.positions.len())?;
    writeln!(out, "property float x\nproperty float y\nproperty float z")?;
    if extras.normals {
        writeln!(out, "property float nx\nproperty float ny\nproperty float nz")?;
    }
    if extras.colours {
        writeln!(out, "property uchar red\nproperty uchar green\nproperty uchar blue")?;
    }
    if !mesh.triangles.is_empty() {
        writeln!(out, "element face {}\nproperty list uchar int vertex_indices", mesh.triangles.len())?;
    }
    writeln!(out, "end_header")
}
