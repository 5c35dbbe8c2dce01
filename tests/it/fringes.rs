//! What is drawn, but is too faint to frame.

use glam::DVec3;

use crate::support::{Folder, count};

/// Points in all directions, at the distance that each one's share of the way through the list gives.
fn cloud(distance: impl Fn(f64) -> f64) -> Folder {
    let point = |index: u32| {
        let turn = f64::from(index);
        let direction = DVec3::new((turn * 2.4).cos(), (turn * 0.71).sin(), (turn * 2.4).sin()).normalize();
        let DVec3 { x, y, z } = direction * distance(turn / 5000.0);
        format!("v {x} {y} {z}\n")
    };
    Folder::with((0..5000).map(point).collect::<String>())
}

fn covered(folder: &Folder, line: &str) -> usize {
    count(&folder.render(&format!("{line} --size 100 --background 000000")), |pixel| pixel[0] > 40)
}

#[test]
fn outliers_that_thin_away_are_not_framed() {
    let folder = cloud(|share| if share < 0.95 { 1.0 } else { (100.0 * (share - 0.95)).exp() });
    folder.assert_hint("m.obj", &["thin away", "--fit all"]);
    let [bulk, all] = ["m.obj", "m.obj --fit all"].map(|line| covered(&folder, &format!("{line} --point-size 2")));
    assert!(bulk > 2000 && all < 700, "{bulk} and {all}");
    // The outliers do not stretch the range over which far points darken.
    let picture = folder.render("m.obj --size 100 --background 000000 --point-size 2 --samples 1");
    assert!(count(&picture, |pixel| (40..150).contains(&pixel[0])) > 200);
}

#[test]
fn a_second_object_or_an_even_spread_is_framed() {
    for distance in [|share: f64| if share < 0.95 { 1.0 } else { 30.0 }, |share: f64| (6.0 * share).exp()] {
        assert_eq!(cloud(distance).hints("m.obj"), [""; 0]);
    }
}
