//! Reading a base model, and writing OBJ with six decimals.

use std::error::Error;
use std::io::{self, Write};
use std::path::Path;

use frusta::glam::DVec3;
use frusta::tobj;

use crate::extras::Extras;
use crate::mesh::Mesh;

pub fn read(path: &str) -> Result<Mesh, Box<dyn Error>> {
    let (models, _) = tobj::load_obj(path, &tobj::LoadOptions { triangulate: true, ..Default::default() })?;
    let mesh = &models.first().ok_or("the base model is empty")?.mesh;
    let (points, _) = mesh.positions.as_chunks::<3>();
    let (triangles, _) = mesh.indices.as_chunks::<3>();
    Ok(Mesh {
        positions: points.iter().map(|point| point.map(f64::from).into()).collect(),
        triangles: triangles.iter().map(|corners| corners.map(|index| index as usize)).collect(),
    })
}

pub fn write(out: &mut impl Write, path: &Path, mesh: &Mesh, extras: Extras) -> io::Result<()> {
    if extras.translucent {
        write_library(out, path, "newmtl tinted\nKd 0.6 0.75 0.9\nd 0.5\n")?;
        writeln!(out, "usemtl tinted")?;
    }
    for &point in &mesh.positions {
        write_vector(out, "v", point)?;
        if extras.uvs {
            writeln!(out, "vt {:.6} {:.6}", point.x * 5.0, point.y * 5.0)?;
        }
        if extras.normals {
            write_vector(out, "vn", point.normalize_or_zero())?;
        }
    }
    for triangle in &mesh.triangles {
        write!(out, "f")?;
        for number in triangle.map(|index| index + 1) {
            write!(out, " {number}")?;
            if extras.uvs {
                write!(out, "/{number}")?;
            }
            if extras.normals {
                write!(out, "{}{number}", if extras.uvs { "/" } else { "//" })?;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

pub fn write_vector(out: &mut impl Write, keyword: &str, vector: DVec3) -> io::Result<()> {
    writeln!(out, "{keyword} {:.6} {:.6} {:.6}", vector.x, vector.y, vector.z)
}

/// Saves `materials` beside the model at `path`, and names that file in `out`.
pub fn write_library(out: &mut impl Write, path: &Path, materials: &str) -> io::Result<()> {
    let library = path.with_extension("mtl");
    std::fs::write(&library, materials)?;
    writeln!(out, "mtllib {}", library.file_name().unwrap_or_default().display())
}
