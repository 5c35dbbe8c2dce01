//! The interface. `layout` puts a frame together from the rest.
//!
//! A panel never changes the document or a camera in place: it edits a copy, and submits that.

mod action_button;
pub mod bindings;
mod help;
mod inspector;
pub mod layout;
mod menu_bar;
mod panels;
mod popups;
mod question;
mod screenshot;
mod status_bar;
mod system_fonts;
mod text_field;
pub mod theme;
mod timeline;
mod uv_view;
pub mod viewports;
mod widgets;
