//! What a click in a viewport does, which depends on the tool in use.

use crate::scene::{Hit, Piece};
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::measure::SnappedPoint;
use crate::viewer::state::tools::selection::Selection;
use crate::viewing::View;

pub struct Click {
    pub view: View,
    pub hit: Option<Hit>,
    pub snapped: Option<SnappedPoint>,
    pub double: bool,
}

pub fn click(session: &mut Session, click: Click) {
    if let Some(measure) = session.tools.measure_mut() {
        measure.click(click.snapped);
    } else if click.double
        && let Some(hit) = click.hit
    {
        session.tools.select(None);
        session.cameras.glide(|camera| camera.pivot_on(&click.view, hit.point));
    } else if let Some(inspector) = session.tools.inspector_mut() {
        if let Some(hit) = click.hit {
            let near_vertex = click.snapped.is_some_and(|point| point.on_vertex);
            inspector.pick(&session.document.world(), &hit, near_vertex);
        }
    } else {
        select(session, click.hit);
    }
}

fn select(session: &mut Session, hit: Option<Hit>) {
    let selection = hit.map(|hit| Selection { node: hit.instance.node, piece: Piece::Part(hit.part) });
    session.tools.select(selection);
    session.requests.reveal_selection = true;
}
