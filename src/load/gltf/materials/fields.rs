//! Reading the fields of a JSON object. One of the wrong type is reported, and taken as absent.

use std::cell::RefCell;

use glam::Vec3;
use serde_json::Value;

/// Nothing is brighter or larger, so products of a few values stay finite.
pub const LARGEST: f32 = 1e9;

/// An object, which may be absent, and its place in the file.
pub struct Fields<'a> {
    value: &'a Value,
    place: String,
    faults: &'a RefCell<Vec<String>>,
}

impl<'a> Fields<'a> {
    pub fn new(value: &'a Value, place: String, faults: &'a RefCell<Vec<String>>) -> Self {
        Self { value, place, faults }
    }

    pub fn exists(&self) -> bool {
        self.value.is_object()
    }

    pub fn report(&self, fault: &str) {
        self.faults.borrow_mut().push(format!("{}: {fault}", self.place));
    }

    pub fn object(&self, key: &str) -> Self {
        let value = self.read(key, "an object", |value| value.is_object().then_some(value));
        Self::new(value.unwrap_or(&Value::Null), format!("{}.{key}", self.place), self.faults)
    }

    pub fn extension(&self, name: &str) -> Self {
        self.object("extensions").object(name)
    }

    pub fn index(&self, key: &str) -> Option<usize> {
        self.read(key, "an index", |value| usize::try_from(value.as_u64()?).ok())
    }

    pub fn number(&self, key: &str) -> Option<f32> {
        self.read(key, "a number", number_of)
    }

    /// A number, held to 0..1.
    pub fn share(&self, key: &str) -> Option<f32> {
        self.number(key).map(|number| number.clamp(0.0, 1.0))
    }

    pub fn numbers<const COUNT: usize>(&self, key: &str) -> Option<[f32; COUNT]> {
        self.read(key, &format!("a list of {COUNT} numbers"), |value| {
            let numbers: Option<Vec<f32>> = value.as_array()?.iter().map(number_of).collect();
            numbers?.try_into().ok()
        })
    }

    pub fn colour(&self, key: &str) -> Option<Vec3> {
        self.numbers(key).map(|channels| Vec3::from(channels).max(Vec3::ZERO))
    }

    fn read<T>(&self, key: &str, expected: &str, convert: impl FnOnce(&'a Value) -> Option<T>) -> Option<T> {
        let value = self.value.get(key).filter(|value| !value.is_null())?;
        let converted = convert(value);
        if converted.is_none() {
            self.report(&format!("{key} is not {expected}, so it is ignored"));
        }
        converted
    }
}

fn number_of(value: &Value) -> Option<f32> {
    value.as_f64().map(|number| (number as f32).clamp(-LARGEST, LARGEST))
}
