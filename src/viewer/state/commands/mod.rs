//! Work that spans several parts of a session. `perform` is the way in for actions, and `events` for background tasks.

pub mod answer;
pub mod camera;
pub mod data_set;
pub mod depart;
pub mod dropped;
pub mod edit;
pub mod environment;
pub mod events;
pub mod open;
pub mod perform;
pub mod pick;
pub mod reload;
pub mod save;
pub mod texture;
pub mod timeline;
pub mod undo;
