//! The selection, the measure, the UV layout and the inspector.

pub mod inspector;
pub mod light_choice;
pub mod material_choice;
pub mod matrix_cards;
pub mod measure;
pub mod part_facts;
pub mod pasted_matrices;
pub mod pixel_probe;
pub mod section_grip;
pub mod selection;
pub mod toolbox;
pub mod uv_layout;
