//! The colours of an element's rows.

use glam::{DVec3, Vec3};

use super::batch::Batch;
use super::header::Element;
use super::scalar::Scalar;
use crate::geometry::bulk_vec;
use crate::load::colours::{quantise, quantise_by_brightest};

const NAMES: [[&str; 3]; 4] = [
    ["red", "green", "blue"],
    ["diffuse_red", "diffuse_green", "diffuse_blue"],
    ["r", "g", "b"],
    ["ambient_red", "ambient_green", "ambient_blue"],
];

pub struct Colours {
    places: [usize; 3],
    scalar: Scalar,
    bytes: Vec<[u8; 4]>,
    /// Wider types hold 0..1, 0..255 or 0..65535, and only all the values together tell which.
    unscaled: Vec<Vec3>,
}

impl Colours {
    pub fn of(element: &Element, capacity: usize) -> Option<Self> {
        let places = element.group(&NAMES)?;
        let scalar = element.properties[places[0]].scalar;
        let bytes = bulk_vec(if scalar.size() == 1 { capacity } else { 0 });
        Some(Self { places, scalar, bytes, unscaled: Vec::new() })
    }

    pub fn places(&self) -> [usize; 3] {
        self.places
    }

    pub fn add(&mut self, batch: &Batch) {
        let colours = batch.tuples(self.places).map(|channels| DVec3::from_array(channels).as_vec3());
        match self.scalar {
            Scalar::U8 => self.bytes.extend(colours.map(quantise)),
            // These are bytes that were declared with the wrong sign.
            Scalar::I8 => self.bytes.extend(colours.map(|colour| quantise(colour.rem_euclid(Vec3::splat(256.0))))),
            _ => self.unscaled.extend(colours),
        }
    }

    pub fn finish(self) -> Vec<[u8; 4]> {
        if self.unscaled.is_empty() { self.bytes } else { quantise_by_brightest(&self.unscaled) }
    }
}
