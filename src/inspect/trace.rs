//! What becomes of one point or face at every stage.

use glam::{DVec3, DVec4};
use serde::Serialize;

use crate::viewing::clip::Outcode;

/// What to follow. Vertices and faces count from 1, as in the file, and on through each instance that it places.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Probe {
    Point(DVec3),
    Vertex(usize),
    Face(usize),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct PointTrace {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vertex: Option<usize>,
    pub model: DVec3,
    pub world: DVec3,
    pub view: DVec3,
    pub clip: DVec4,
    pub outcode: Outcode,
    /// `None` where w is not positive.
    pub ndc: Option<DVec3>,
    pub window: Option<DVec3>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct EdgeTrace {
    /// Which of the face's corners it joins, counted from 1.
    pub corners: [usize; 2],
    /// The Liang-Barsky interval that is inside the frustum.
    pub interval: Option<[f64; 2]>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FaceTrace {
    pub face: usize,
    pub part: String,
    pub front_facing: bool,
    pub corners: Vec<PointTrace>,
    pub edges: Vec<EdgeTrace>,
    /// The corners that clipping made have no `vertex`.
    pub clipped: Vec<PointTrace>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Subject {
    Point(PointTrace),
    Face(FaceTrace),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Trace {
    #[serde(flatten)]
    pub subject: Subject,
    pub seen: bool,
    /// A sentence on where it is seen, or why it is not.
    pub verdict: String,
}

impl PointTrace {
    /// Each stage's name and coordinates; none after the clip stage for a point that cannot be divided.
    pub fn stages(&self) -> [(&'static str, Vec<f64>); 6] {
        let listed = |point: Option<DVec3>| point.map_or(Vec::new(), |point| point.to_array().to_vec());
        [
            ("model", listed(Some(self.model))),
            ("world", listed(Some(self.world))),
            ("view", listed(Some(self.view))),
            ("clip", self.clip.to_array().to_vec()),
            ("ndc", listed(self.ndc)),
            ("window", listed(self.window)),
        ]
    }

    pub fn outcode_text(&self) -> String {
        let bits: String = (0..6).map(|bit| if self.outcode.0 >> bit & 1 == 0 { '0' } else { '1' }).collect();
        let planes = if self.outcode.0 == 0 { "inside".to_owned() } else { self.outcode.names().join(", ") };
        format!("{bits} {planes}")
    }
}
