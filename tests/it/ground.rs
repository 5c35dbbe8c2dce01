//! `--ground`: the contact shadow, and the shadows of lights on the unseen floor.

use glam::{DVec3, dvec3};
use image::RgbaImage;

use crate::support::*;

/// A unit is 20 pixels, and the origin is at 100,100.
const FROM_ABOVE: &str = "--view top --target 0,0,0 --height 10 --size 200x200 --background transparent";

fn alpha(image: &RgbaImage, x: u32, y: u32) -> u8 {
    image.get_pixel(x, y)[3]
}

#[test]
fn the_contact_shadow_is_black_and_fades_smoothly_to_nothing() {
    let folder = Folder::with(cube(DVec3::ZERO, 1.0));
    let plain = folder.render(&format!("m.obj {FROM_ABOVE}"));
    let grounded = folder.render(&format!("m.obj {FROM_ABOVE} --ground"));
    for (before, after) in plain.pixels().zip(grounded.pixels()) {
        assert!(if before[3] == 0 { after.0[..3] == [0; 3] } else { before == after }, "{before:?} {after:?}");
    }
    let row: Vec<u8> = (120..200).map(|x| alpha(&grounded, x, 100)).collect();
    assert!(row[0] > 60 && row[5] > 7 && row[35..].iter().all(|&alpha| alpha == 0), "{row:?}");
    assert!(row.is_sorted_by(|near, far| *far <= near + 1), "{row:?}");
    assert!(row[10..].is_sorted_by(|near, far| near.abs_diff(*far) < 8), "{row:?}");
}

#[test]
fn it_is_darkest_where_things_touch_at_any_scale_and_with_either_up_axis() {
    for (scale, z_is_up) in [(1.0, false), (1e-4, false), (1e5, true)] {
        let place = |point: DVec3| if z_is_up { dvec3(point.x, -point.z, point.y) } else { point } * scale;
        let standing = cube(place(dvec3(-2.0, 0.0, -2.0)), scale * 0.5);
        let folder = Folder::with(standing + &cube(place(dvec3(2.0, 1.0, 2.0)), scale * 0.5));
        let camera = FROM_ABOVE.replace("--height 10", &format!("--height {}", scale * 10.0));
        let image = folder.render(&format!("m.obj {camera} --ground --up-axis {}", if z_is_up { "z" } else { "y" }));
        let [touching, floating, apart] = [(71, 60), (151, 140), (151, 60)].map(|(x, y)| alpha(&image, x, y));
        assert!(touching > 35 && (2..touching / 2).contains(&floating) && apart < 3, "{touching} {floating} {apart}");
    }
}

#[test]
fn it_is_not_seen_from_below_or_in_measurements() {
    let folder = Folder::with(cube(DVec3::ZERO, 1.0));
    for flags in ["--eye 4,-3,5", "--eye 4,3,5 --shading normals", "--eye 4,3,5 --shading depth"] {
        let line = format!("m.obj --target 0,0,0 --size 90x60 --background ffffff {flags}");
        assert!(folder.render(&format!("{line} --ground")) == folder.render(&line), "{flags}");
    }
    let line = "m.obj --eye 4,3,5 --target 0,0,0 --size 90x60";
    assert!(folder.depth(&format!("{line} --ground")) == folder.depth(line));
}

#[test]
fn framing_leaves_room_for_it() {
    let folder = Folder::with(cube(DVec3::ZERO, 1.0));
    let image = folder.render("m.obj --ground --size 200x150 --background transparent");
    assert!(count(&image, |pixel| (20..250).contains(&pixel[3])) > 400);
    assert!((0..200).all(|x| alpha(&image, x, 149) < 20));
}

#[test]
fn it_loses_the_share_of_the_light_that_is_shadowed() {
    let folder = Folder::with(cube(DVec3::ZERO, 1.0));
    // Two equal lights throw shadows 4 long, to the right and to the left.
    let lights = "--lighting none --light direction=[-2,1,0] --light direction=[2,1,0]";
    let line = format!("m.obj {FROM_ABOVE} --ground {lights}");
    let shadowed = folder.render(&format!("{line} --shadows"));
    for x in [30, 170] {
        // Over white, blended in sRGB, this leaves 188: half the light.
        assert!(alpha(&shadowed, x, 100).abs_diff(255 - 188) <= 3, "{}", alpha(&shadowed, x, 100));
        assert_eq!(alpha(&shadowed, x, 50), 0);
    }
    assert_eq!(alpha(&folder.render(&line), 170, 100), 0);
}
