//! Camera flags over a scene change only what they name.

use glam::dvec3;

use crate::support::*;

/// `flags` over the `saved` camera must give the view that the flags `expected` give alone. The model is at x = 100.
#[track_caller]
fn assert_view(saved: &str, flags: &str, expected: &str) {
    let folder = Folder::with(cube(dvec3(100.0, 0.0, 0.0), 1.0));
    folder.write("s.toml", format!("version = 1\ncamera = {{ {saved} }}\n[[node]]\nmodel = 'm.obj'\n"));
    let view = |line: String| folder.json(&format!("trace {line} --point 101,2,3"))["view"].clone();
    let expected: Vec<f64> = serde_json::from_value(view(format!("m.obj {expected}"))).unwrap();
    assert_numbers(&view(format!("s.toml {flags}")), &expected, 1e-6);
}

#[test]
fn an_eye_moves_about_the_automatic_target() {
    assert_view("eye = [100,0,10]", "--distance 5", "--eye 100,0,5");
    assert_view("eye = [100,0,10]", "--azimuth 90", "--eye 110,0,0");
    assert_view(
        "eye = [100,0,10]",
        "--distance 5 --translate -100,0,10 --azimuth 0",
        "--translate -100,0,10 --eye 0,0,15",
    );
    assert_view("eye = [100,10,0]", "--distance 5", "--eye 100,5,0");
}

#[test]
fn z_stays_up() {
    let saved = "eye = [100,-8,6], up = [0,0,1]";
    assert_view(saved, "--azimuth 90", "--eye 108,0,6 --up 0,0,1");
    assert_view(saved, "--elevation 0", "--eye 100,-10,0 --up 0,0,1");
    assert_view(saved, "--distance 5", "--eye 100,-4,3 --up 0,0,1");
    assert_view(saved, "--eye 105,5,5", "--eye 105,5,5 --up 0,0,1");
    assert_view(saved, "--view top", "--view top --up-axis z --distance 10");
    assert_view("up = [0,0,1]", "--azimuth 40", "--azimuth 40 --up-axis z");
}

#[test]
fn any_other_up_is_orbited_about() {
    assert_view("eye = [106,0,8], up = [1,0,0]", "--azimuth 90", "--eye 106,-8,0 --up 1,0,0");
    assert_view("eye = [106,0,8], up = [1,0,0]", "--elevation 0", "--eye 100,0,10 --up 1,0,0");
    assert_view("eye = [100,-6,8], up = [0,-1,0]", "--azimuth 180", "--eye 100,-6,-8 --up 0,-1,0");
    assert_view("eye = [100,-6,8], up = [0,-1,0]", "--eye 105,0,0", "--eye 105,0,0 --up 0,-1,0");
    // This one is only the picture's own up, with Y up.
    assert_view("eye = [100,6,8], up = [0,0.8,-0.6]", "--azimuth 90", "--eye 108,6,0");
}

#[test]
fn a_roll_is_kept_however_it_was_saved() {
    for saved in ["roll = 45", "up = [-1,1,0], up-axis = 'y'"] {
        let saved = format!("eye = [100,0,10], {saved}");
        assert_view(&saved, "--azimuth 90", "--eye 110,0,0 --roll 45");
        assert_view(&saved, "--azimuth 90 --roll 0", "--eye 110,0,0");
    }
    assert_view("eye = [100,10,0], up = [-1,0,0], up-axis = 'y'", "--elevation 0", "--eye 110,0,0");
    assert_view("eye = [100,-10,0], up = [1,0,0], up-axis = 'y'", "--elevation 0", "--eye 110,0,0");
}
