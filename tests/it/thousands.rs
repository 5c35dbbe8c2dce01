//! Spaces within the numbers of a vertex.

use crate::support::*;

#[track_caller]
fn assert_read(numbers: &str, position: [f64; 3], warns: bool) {
    let info = Folder::with(format!("# one point\nv {numbers}\np 1\n")).json("info m.obj");
    assert_numbers(&info["bounds"]["min"], &position, 0.0);
    assert_eq!(info["warnings"][0]["line"].as_u64(), warns.then_some(2), "{numbers}");
}

#[test]
fn thousands_are_joined_where_that_is_certain() {
    assert_read("1 000,5 0 0", [1000.5, 0.0, 0.0], false);
    assert_read("0 0 -12 050.5", [0.0, 0.0, -12050.5], false);
    assert_read("1 234 567,5 2 3", [1234567.5, 2.0, 3.0], false);
    assert_read("1 000.5 2 000.5 3 000.5", [1000.5, 2000.5, 3000.5], false);
    for space in ['\u{a0}', '\u{2009}', '\u{202f}'] {
        assert_read(&format!("1{space}234,5 200 1"), [1234.5, 200.0, 1.0], false);
    }
}

#[test]
fn doubtful_thousands_are_told() {
    assert_read("1 234,5 7 0", [1.0, 234.5, 7.0], true);
    assert_read("1 234.5 2 345.5 3 456.5", [1.0, 234.5, 2.0], true);
    assert_read("1 000 200 300", [1.0, 0.0, 200.0], true);
}

#[test]
fn weights_and_colours_are_not_taken_for_thousands() {
    for rest in ["", " 1", " 1.0", " 255 255 255", " 255 000 064", " 0.5 0.25 1", " 10 200 30 255"] {
        assert_read(&format!("1 200 3{rest}"), [1.0, 200.0, 3.0], false);
        assert_read(&format!("1 2 3{rest}"), [1.0, 2.0, 3.0], false);
    }
    assert_read("1\u{a0}200\u{a0}3", [1.0, 200.0, 3.0], false);
}
