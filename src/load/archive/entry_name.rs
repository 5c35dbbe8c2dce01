//! The names of an archive's entries, as packers on any system write them.

use crate::load::names;

const MOST_COMPONENTS: usize = 64;
/// The upper half of code page 850. Windows packs western names in it, or in 437, which has the same common letters.
const DOS_WESTERN: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

/// The folders and the file's own name, all below the archive's top. `None` for an entry that is passed over.
pub fn components(name: &[u8]) -> Option<Vec<&[u8]>> {
    // In East Asian code pages, the byte of `\` can be the second half of a character.
    let splits_at_backslash =
        str::from_utf8(name).is_ok() || (!name.contains(&b'/') && names::decode(name).contains('\\'));
    let is_separator = |byte: &u8| *byte == b'/' || (splits_at_backslash && *byte == b'\\');
    if name.last().is_none_or(is_separator) {
        return None;
    }
    let mut components = Vec::new();
    for component in name.split(is_separator) {
        match component {
            b"" | b"." | [_, b':'] => {}
            b".." => {
                components.pop();
            }
            b"__MACOSX" | [b'.', b'_', ..] => return None,
            _ => components.push(component),
        }
    }
    (1..=MOST_COMPONENTS).contains(&components.len()).then_some(components)
}

/// The likeliest reading of one component, with nothing in it that a system takes for part of a path.
pub fn decode(component: &[u8]) -> String {
    let guess = names::decode(component);
    let is_one_byte_each = guess.chars().count() == component.len();
    let is_dos_letter = |byte: &u8| *byte <= 0xa5;
    let is_dos = is_one_byte_each && component.iter().all(is_dos_letter);
    let text = if is_dos { dos_western(component) } else { guess };
    text.replace(['\\', ':'], "_")
}

/// Every possible reading of one component.
pub fn readings(component: &[u8]) -> Vec<String> {
    let mut readings = names::readings(component);
    if !component.is_ascii() {
        readings.push(dos_western(component));
        readings.push(encoding_rs::IBM866.decode_without_bom_handling(component).0.into_owned());
    }
    readings
}

fn dos_western(bytes: &[u8]) -> String {
    let character = |&byte: &u8| match byte.checked_sub(0x80) {
        Some(index) => DOS_WESTERN.chars().nth(index.into()).unwrap_or(char::REPLACEMENT_CHARACTER),
        None => char::from(byte),
    };
    bytes.iter().map(character).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn dos_names_are_read() {
        assert_eq!(super::DOS_WESTERN.chars().count(), 128);
        assert_eq!(super::decode(b"T\x81r"), "Tür");
        assert!(super::readings(b"Fu\xe1").contains(&"Fuß".to_owned()));
    }
}
