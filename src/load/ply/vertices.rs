//! The element `vertex`.

use glam::{DVec2, DVec3, Vec2};

use super::batch::Batch;
use super::body::Body;
use super::colours::Colours;
use super::header::Element;
use super::splats::{self, Chunks};
use crate::geometry::{MeshBuilder, PackedNormal, Positions};
use crate::load::warning::Warnings;
use crate::load::{LoadError, WarningKind, limits, number};

const POSITION_NAMES: [[&str; 3]; 2] = [["x", "y", "z"], ["px", "py", "pz"]];
const PLANE_NAMES: [[&str; 2]; 1] = [["x", "y"]];
const NORMAL_NAMES: [[&str; 3]; 2] = [["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]];
const UV_NAMES: [[&str; 2]; 5] =
    [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"], ["tx", "ty"]];

/// Gives a mesh with no elements yet. It is empty if the vertices have no coordinates.
pub fn read(
    body: &mut Body<'_>,
    element: &Element,
    chunks: &Chunks,
    capacity: usize,
    warnings: &mut Warnings,
) -> Result<MeshBuilder, LoadError> {
    let mut mesh = MeshBuilder { positions: Positions::with_capacity(capacity), ..MeshBuilder::default() };
    if let Some(places) = chunks.packed_places(element) {
        splats::warn(element, warnings);
        body.read(element, &places, warnings, |batch, warnings| chunks.unpack(batch, places, &mut mesh, warnings))?;
        return Ok(mesh);
    }
    let Some(mut layout) = Layout::of(element, capacity) else {
        let message = || "the vertices have no properties x, y and z".to_owned();
        warnings.add(WarningKind::MissingProperty, element.line, message);
        body.skip(element, warnings)?;
        return Ok(mesh);
    };
    if layout.harmonics.is_some() {
        splats::warn(element, warnings);
    }
    body.read(element, &layout.places(), warnings, |batch, warnings| {
        layout.add(batch, &mut mesh, warnings);
        Ok(limits::check_counts(&[mesh.positions.len()])?)
    })?;
    if let Some(colours) = layout.colours {
        mesh.colours = colours.finish();
    }
    Ok(mesh)
}

/// Zero where it is not finite.
pub fn to_uv(written: [f64; 2]) -> Vec2 {
    let uv = DVec2::from_array(written).as_vec2();
    if uv.is_finite() { uv } else { Vec2::ZERO }
}

#[derive(Clone, Copy)]
enum Position {
    Space([usize; 3]),
    Plane([usize; 2]),
}

/// The places of the properties that are read.
struct Layout {
    position: Position,
    normal: Option<[usize; 3]>,
    uv: Option<[usize; 2]>,
    harmonics: Option<[usize; 3]>,
    colours: Option<Colours>,
}

impl Layout {
    fn of(element: &Element, capacity: usize) -> Option<Self> {
        let position = match element.group(&POSITION_NAMES) {
            Some(places) => Position::Space(places),
            None => Position::Plane(element.group(&PLANE_NAMES)?),
        };
        let harmonics = element.group(&[splats::HARMONIC_NAMES]);
        // A splat's colour has its lighting in it already.
        let normal = if harmonics.is_some() { None } else { element.group(&NORMAL_NAMES) };
        Some(Self {
            position,
            normal,
            uv: element.group(&UV_NAMES),
            harmonics,
            colours: Colours::of(element, capacity),
        })
    }

    fn places(&self) -> Vec<usize> {
        let mut places = match self.position {
            Position::Space(places) => places.to_vec(),
            Position::Plane(places) => places.to_vec(),
        };
        places.extend(self.normal.iter().chain(&self.harmonics).flatten());
        places.extend(self.uv.iter().flatten());
        places.extend(self.colours.iter().flat_map(Colours::places));
        places
    }

    fn add(&mut self, batch: &Batch, mesh: &mut MeshBuilder, warnings: &mut Warnings) {
        let first = mesh.positions.len();
        let mut positions: Vec<DVec3> = match self.position {
            Position::Space(places) => batch.tuples(places).map(DVec3::from_array).collect(),
            Position::Plane(places) => batch.tuples(places).map(|[x, y]| DVec3::new(x, y, 0.0)).collect(),
        };
        for (row, position) in positions.iter_mut().enumerate() {
            if !position.to_array().into_iter().all(number::is_usable) {
                let message = || format!("vertex {} has no usable position; it is left out", first + row);
                warnings.add(WarningKind::NonFinitePosition, batch.line(row), message);
                *position = DVec3::NAN;
            }
        }
        mesh.positions.extend_from_slice(&positions);
        if let Some(places) = self.normal {
            let pack = |normal| PackedNormal::new(DVec3::from_array(normal).as_vec3a());
            mesh.normals.values.extend(batch.tuples(places).map(pack));
        }
        if let Some(places) = self.uv {
            mesh.uvs.values.extend(batch.tuples(places).map(to_uv));
        }
        if let Some(colours) = &mut self.colours {
            colours.add(batch);
        } else if let Some(places) = self.harmonics {
            mesh.colours.extend(batch.tuples(places).map(splats::colour_of_harmonics));
        }
    }
}
