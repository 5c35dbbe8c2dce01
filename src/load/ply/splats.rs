//! Gaussian splats, of which only the centres and base colours are read.

use glam::{DVec3, UVec3};

use super::batch::Batch;
use super::body::Body;
use super::header::Element;
use crate::geometry::MeshBuilder;
use crate::load::colours::quantise;
use crate::load::warning::Warnings;
use crate::load::{LoadError, WarningKind, limits, number};

/// The spherical harmonic of degree 0, which is 1 / (2 sqrt(pi)).
const SH_C0: f64 = 0.282_094_791_773_878_14;
pub const HARMONIC_NAMES: [&str; 3] = ["f_dc_0", "f_dc_1", "f_dc_2"];

const SPLATS_PER_CHUNK: u64 = 256;
const PACKED_NAMES: [&str; 2] = ["packed_position", "packed_color"];
const POSITION_RANGE_NAMES: [&str; 6] = ["min_x", "min_y", "min_z", "max_x", "max_y", "max_z"];
const COLOUR_RANGE_NAMES: [&str; 6] = ["min_r", "min_g", "min_b", "max_r", "max_g", "max_b"];

pub fn colour_of_harmonics(harmonics: [f64; 3]) -> [u8; 4] {
    to_bytes(DVec3::from_array(harmonics) * SH_C0 + 0.5)
}

fn to_bytes(colour: DVec3) -> [u8; 4] {
    quantise(colour.as_vec3() * 255.0)
}

pub fn warn(element: &Element, warnings: &mut Warnings) {
    let message = "this is a Gaussian-splat file; its splats are shown as coloured points, without size or opacity";
    warnings.add(WarningKind::SplatsAsPoints, element.line, || message.to_owned());
}

/// In SuperSplat's compressed form, each splat holds fractions of the ranges of its chunk.
#[derive(Default)]
pub struct Chunks {
    /// Each is a minimum and then a maximum.
    position_ranges: Vec<[f64; 6]>,
    /// Empty in older files, where they are all 0..1.
    colour_ranges: Vec<[f64; 6]>,
}

impl Chunks {
    pub fn read(body: &mut Body<'_>, element: &Element, warnings: &mut Warnings) -> Result<Self, LoadError> {
        let positions = element.group(&[POSITION_RANGE_NAMES]);
        let colours = element.group(&[COLOUR_RANGE_NAMES]);
        let wanted: Vec<usize> = positions.into_iter().chain(colours).flatten().collect();
        let mut chunks = Self::default();
        body.read(element, &wanted, warnings, |batch, _| {
            if let Some(places) = positions {
                chunks.position_ranges.extend(batch.tuples(places));
            }
            if let Some(places) = colours {
                chunks.colour_ranges.extend(batch.tuples(places));
            }
            Ok(())
        })?;
        Ok(chunks)
    }

    /// The places of the packed properties, if this element holds the chunks' splats.
    pub fn packed_places(&self, element: &Element) -> Option<[usize; 2]> {
        if self.position_ranges.is_empty() { None } else { element.group(&[PACKED_NAMES]) }
    }

    pub fn unpack(
        &self,
        batch: &Batch,
        places: [usize; 2],
        mesh: &mut MeshBuilder,
        warnings: &mut Warnings,
    ) -> Result<(), String> {
        for (row, [position, colour]) in (batch.first_row..).zip(batch.tuples(places)) {
            let chunk = (row / SPLATS_PER_CHUNK) as usize;
            let fractions = fractions_of(position as u32, UVec3::new(21, 11, 0), UVec3::new(11, 10, 11));
            let mut position = self.position_ranges.get(chunk).map_or(DVec3::NAN, |range| within(range, fractions));
            if !position.to_array().into_iter().all(number::is_usable) {
                let message = || format!("splat {row} has no usable chunk; it is left out");
                warnings.add(WarningKind::NonFinitePosition, 0, message);
                position = DVec3::NAN;
            }
            mesh.positions.push(position);

            let fractions = fractions_of(colour as u32, UVec3::new(24, 16, 8), UVec3::splat(8));
            let colour = self.colour_ranges.get(chunk).map_or(fractions, |range| within(range, fractions));
            mesh.colours.push(to_bytes(colour));
        }
        Ok(limits::check_counts(&[mesh.positions.len()])?)
    }
}

/// Three fields of bits, each as a share of its largest value.
fn fractions_of(packed: u32, shifts: UVec3, widths: UVec3) -> DVec3 {
    let largest = (UVec3::ONE << widths) - 1;
    ((UVec3::splat(packed) >> shifts) & largest).as_dvec3() / largest.as_dvec3()
}

fn within(range: &[f64; 6], fractions: DVec3) -> DVec3 {
    let min = DVec3::from_slice(&range[..3]);
    let max = DVec3::from_slice(&range[3..]);
    min + (max - min) * fractions
}
