//! Telling a half-written file from an edited one.

use crate::load::Warning;
use crate::scene::{Asset, Model};

/// Losing no more than this many faces from the end is taken for an edit.
const MOST_FACES_DELETED: usize = 50;

/// Why a model that has just been read is probably a broken save of `old`.
pub fn diagnose(old: &Asset, old_warnings: &[Warning], new: &Asset, new_warnings: &[Warning]) -> Option<String> {
    let known_damage: Vec<_> = old_warnings.iter().filter_map(Warning::damage).collect();
    for warning in new_warnings {
        if warning.damage().is_some_and(|kind| !known_damage.contains(&kind)) {
            return Some(warning.to_string());
        }
    }
    // A file with a tree states its own lengths, so its reader has noticed any cut.
    let old = old.single_model()?;
    let new = new.single_model()?;
    let before = old.mesh.faces.count();
    let after = new.mesh.faces.count();
    if before > 0 && after == 0 && new.mesh.segments.is_empty() {
        return Some("it ends before its faces".to_owned());
    }
    if after + MOST_FACES_DELETED < before && is_start_of(old, new) {
        return Some(format!("it stops after {after} of its {before} faces"));
    }
    None
}

/// Whether `part` has all the positions of `whole`, and its first faces.
fn is_start_of(whole: &Model, part: &Model) -> bool {
    // The last face may have been cut in the middle of a number.
    let intact_faces = part.mesh.faces.count().saturating_sub(1);
    whole.mesh.positions == part.mesh.positions
        && (0..intact_faces).all(|face| corners(whole, face).eq(corners(part, face)))
}

fn corners(model: &Model, face: usize) -> impl Iterator<Item = u32> {
    model.mesh.faces.get(face).iter().map(|&vertex| model.mesh.position_index(vertex))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judge(old: &str, new: &str) -> Option<String> {
        let [old, new] = [old, new].map(|text| crate::load_from(text.as_bytes(), "model.obj").unwrap());
        diagnose(
            old.scene.nodes()[0].asset().unwrap(),
            &old.warnings,
            new.scene.nodes()[0].asset().unwrap(),
            &new.warnings,
        )
    }

    #[test]
    fn a_save_that_is_cut_short_is_told_from_an_edit() {
        let vertices: String = (0..202).map(|index| format!("v {index} {} 0\n", index % 2)).collect();
        let faces: String = (1..=200).map(|index| format!("f {index} {} {}\n", index + 1, index + 2)).collect();
        let whole = vertices + &faces;
        for cut in (12..whole.len() - 800).step_by(7) {
            assert!(judge(&whole, &whole[..cut]).is_some(), "cut at {cut}");
        }
        assert!(judge(&whole, &whole.replace("f 7 8 9", "f 7 8 999")).unwrap().contains("999"));
        assert_eq!(judge(&whole, &whole.replace("v 7 1 0", "v 7 5 0")), None);
        assert_eq!(judge(&whole, &whole.replace("f 200 201 202\n", "")), None);
        assert_eq!(judge(&whole, "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n"), None);
    }
}
