//! The selection, the measure and the inspector.

pub mod inspector;
pub mod matrix_cards;
pub mod measure;
pub mod selection;
pub mod toolbox;
