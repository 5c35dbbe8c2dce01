//! The tests that use Frusta as its users do. They share one binary, since linking wgpu is slow.

mod animation;
mod architecture;
mod archives;
mod arrays;
mod batches;
mod cad;
mod camera_dialects;
mod cameras;
#[cfg(target_os = "linux")]
mod card;
mod clips;
mod commands;
mod composing;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod desktop;
mod device;
mod drawing;
mod environment;
mod faults;
mod fragments;
mod framing;
mod fringes;
mod gltf;
mod gltf_extensions;
mod gltf_faults;
mod gltf_files;
mod gltf_materials;
mod ground;
mod hiding;
mod hints;
mod images;
mod layering;
mod marks;
mod material_list;
mod materials;
mod matrices;
mod mixed_formats;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod other_desktops;
mod overrides;
mod panes;
mod pbr;
mod pixel_arrays;
mod ply;
mod projections;
mod public_api;
mod public_cli;
mod range;
mod rasterising;
mod reading;
mod sampling;
mod scenes;
mod shadows;
#[cfg(target_os = "linux")]
mod stand_ins;
mod stl;
mod streaming;
mod support;
mod surfaces;
#[cfg(unix)]
mod terminal;
mod thousands;
mod tiles;
mod tracing;
mod transmission;
mod up_axis;
#[cfg(unix)]
mod video;
mod visibility;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window_cameras;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window_edits;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window_handles;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window_light;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window_panels;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window_textures;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window_timeline;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod x11;
