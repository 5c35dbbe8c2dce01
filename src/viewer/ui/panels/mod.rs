//! The side panel, with a file for each tab and for each group of controls that is shared.

mod camera;
pub mod clip_planes;
mod data_set;
mod environment;
mod facts;
mod light_ball;
mod lights;
mod look;
mod mark_sizes;
mod material_details;
mod material_list;
mod materials;
mod model;
mod model_choices;
mod previews;
mod projection;
mod scene_rows;
mod scene_tree;
mod selected_part;
pub mod side_panel;
mod transform;
