//! Carrying the comments of a TOML file over to the text that replaces it.

use std::collections::{HashMap, VecDeque};

use toml_edit::{ArrayOfTables, Decor, DocumentMut, Item, Key, RawString, Table, TableLike, Value};

/// Stands for the last part of `model`, which stays the same when a scene is saved in another folder.
const MODEL_FILE: &str = "model file";
/// The keys by which an entry of an array of tables is known again, from the surest evidence to the weakest.
const LIKENESSES: [&[&str]; 6] = [
    &["model", "name", "translate", "rotate", "scale", "hide", "hidden", "position", "direction"],
    &["model", "name", "translate", "position", "direction"],
    &[MODEL_FILE, "name", "translate", "position", "direction"],
    &["model", "name"],
    &[MODEL_FILE, "name"],
    &[MODEL_FILE],
];

/// `new` with the comments of `old`, and in its order. `None` if either is not TOML.
pub fn carry_over(old: &str, new: &str) -> Option<String> {
    let old: DocumentMut = old.parse().ok()?;
    let mut new: DocumentMut = new.parse().ok()?;
    let strays = carry_table(old.as_table(), new.as_table_mut());
    new.set_trailing(strays + &lines(Some(old.trailing())));

    let old_order: Vec<&str> = old.iter().map(|(name, _)| name).collect();
    let mut tables: Vec<_> = new.iter_mut().collect();
    tables.sort_by_key(|(name, _)| rank(&old_order, name.get()));
    let mut position = 0;
    for (_, item) in tables {
        renumber(item, &mut position);
    }
    Some(new.to_string())
}

fn rank(order: &[&str], name: &str) -> usize {
    order.iter().position(|known| *known == name).unwrap_or(order.len())
}

/// Tables are written in the order of their positions.
fn renumber(item: &mut Item, position: &mut isize) {
    let tables = match item {
        Item::Table(table) => vec![table],
        Item::ArrayOfTables(array) => array.iter_mut().collect(),
        _ => return,
    };
    for table in tables {
        *position += 1;
        table.set_position(Some(*position));
        for (_, child) in table.iter_mut() {
            renumber(child, position);
        }
    }
}

/// The comments of a key that is gone move to the next key. Gives those that had no next key.
fn carry_table(old: &dyn TableLike, new: &mut Table) -> String {
    let mut strays = String::new();
    for (name, old_item) in old.iter() {
        let above = old.key(name).map(above_key).unwrap_or_default();
        let Some((mut key, new_item)) = new.get_key_value_mut(name) else {
            strays += &above;
            strays += &comments_in(old_item);
            continue;
        };
        match new_item {
            Item::Value(value) => {
                let inside = carry_value(old_item, value);
                key.leaf_decor_mut().set_prefix(std::mem::take(&mut strays) + &above + &inside);
            }
            Item::Table(table) => match Entry::of(old_item) {
                Some(entry) => entry.carry_to(table, &above),
                None => strays += &(above + &comments_in(old_item)),
            },
            Item::ArrayOfTables(array) => strays += &carry_array(old_item, array, above),
            Item::None => {}
        }
    }
    let old_order: Vec<&str> = old.iter().map(|(name, _)| name).collect();
    new.sort_values_by(|a, _, b, _| rank(&old_order, a.get()).cmp(&rank(&old_order, b.get())));
    strays
}

/// A value that has not changed keeps its spelling. Gives the comments from inside one that has.
fn carry_value(old: &Item, new: &mut Value) -> String {
    let Some(old) = old.as_value() else { return comments_in(old) };
    if meaning(old) == meaning(new) {
        *new = old.clone();
        return String::new();
    }
    new.decor_mut().set_suffix(beside(old.decor()));
    comments_inside(old)
}

/// Gives the comments that found no place.
fn carry_array(old: &Item, new: &mut ArrayOfTables, mut above: String) -> String {
    let entries = Entry::all_of(old);
    let partners = pair_up(&entries, new);
    for (table, partner) in new.iter_mut().zip(&partners) {
        if let Some(index) = partner {
            entries[*index].carry_to(table, &std::mem::take(&mut above));
        }
    }
    let mut strays = above;
    for (index, entry) in entries.iter().enumerate() {
        // An entry takes its own comments with it, but not those that a blank line sets apart.
        if let Some(end) = entry.above.rfind("\n\n")
            && !partners.contains(&Some(index))
        {
            strays += &entry.above[..=end];
        }
    }
    if let Some(array) = old.as_array() {
        strays += &lines(Some(array.trailing()));
        strays += &lines(array.decor().suffix());
    }
    strays
}

/// For each new table, the index of the old entry that it stands for.
fn pair_up(old: &[Entry<'_>], new: &ArrayOfTables) -> Vec<Option<usize>> {
    let mut partners = vec![None; new.len()];
    let mut taken = vec![false; old.len()];
    for keys in LIKENESSES {
        let mut waiting: HashMap<_, VecDeque<usize>> = HashMap::new();
        for (index, entry) in old.iter().enumerate().filter(|(index, _)| !taken[*index]) {
            waiting.entry(signature(entry.table, keys)).or_default().push_back(index);
        }
        for (table, partner) in new.iter().zip(&mut partners) {
            if partner.is_none()
                && let Some(index) = waiting.get_mut(&signature(table, keys)).and_then(VecDeque::pop_front)
            {
                *partner = Some(index);
                taken[index] = true;
            }
        }
    }
    partners
}

fn signature(table: &dyn TableLike, keys: &[&str]) -> Vec<Option<String>> {
    let describe = |key: &&str| match *key {
        MODEL_FILE => table.get("model")?.as_str()?.rsplit(['/', '\\']).next().map(str::to_owned),
        key => table.get(key)?.as_value().map(meaning),
    };
    keys.iter().map(describe).collect()
}

/// The same for two spellings of one value, such as `1` and `1.0`.
fn meaning(value: &Value) -> String {
    match value {
        Value::String(text) => format!("{:?}", text.value()),
        Value::Integer(number) => number.value().to_string(),
        Value::Float(number) => number.value().to_string(),
        Value::Array(items) => format!("[{}]", items.iter().map(meaning).collect::<Vec<_>>().join(",")),
        other => other.clone().decorated("", "").to_string(),
    }
}

/// A table of the old file, whether it had a header, braces or dotted keys.
struct Entry<'a> {
    table: &'a dyn TableLike,
    above: String,
    beside: String,
}

impl<'a> Entry<'a> {
    fn new(table: &'a dyn TableLike, decor: &Decor) -> Self {
        Self { table, above: lines(decor.prefix()), beside: beside(decor) }
    }

    fn of(item: &'a Item) -> Option<Self> {
        match item {
            Item::Table(table) => Some(Self::new(table, table.decor())),
            _ => item.as_value().and_then(Self::inline),
        }
    }

    fn inline(value: &'a Value) -> Option<Self> {
        let table = value.as_inline_table()?;
        let mut entry = Self::new(table, table.decor());
        entry.above += &lines(Some(table.trailing()));
        Some(entry)
    }

    fn all_of(item: &'a Item) -> Vec<Self> {
        match item {
            Item::ArrayOfTables(array) => array.iter().map(|table| Self::new(table, table.decor())).collect(),
            _ => item.as_array().into_iter().flatten().filter_map(Self::inline).collect(),
        }
    }

    fn carry_to(&self, table: &mut Table, above_key: &str) {
        let strays = carry_table(self.table, table);
        let comments = format!("{above_key}{}{strays}", self.above);
        table.decor_mut().set_prefix(format!("\n{}", comments.trim_start_matches('\n')));
        table.decor_mut().set_suffix(self.beside.as_str());
    }
}

fn above_key(key: &Key) -> String {
    lines(key.leaf_decor().prefix())
}

/// The comment at the end of a line, with the space before it.
fn beside(decor: &Decor) -> String {
    let suffix = decor.suffix().and_then(RawString::as_str).unwrap_or_default();
    if suffix.contains('#') { suffix.trim_end().replace(['\r', '\n'], " ") } else { String::new() }
}

/// The comments and blank lines in the space between two tokens, as whole lines.
fn lines(space: Option<&RawString>) -> String {
    let mut text = String::new();
    for line in space.and_then(RawString::as_str).unwrap_or_default().split_inclusive('\n') {
        if line.contains('#') || line.ends_with('\n') {
            text += line.trim();
            text.push('\n');
        }
    }
    text
}

fn comments_around(decor: &Decor) -> String {
    lines(decor.prefix()) + &lines(decor.suffix())
}

fn comments_in(item: &Item) -> String {
    let of_table = |table: &Table| comments_around(table.decor()) + &comments_of_keys(table);
    let text = match item {
        Item::Value(value) => comments_around(value.decor()) + &comments_inside(value),
        Item::Table(table) => of_table(table),
        Item::ArrayOfTables(array) => array.iter().map(of_table).collect(),
        Item::None => String::new(),
    };
    without_blank_lines(&text)
}

fn comments_of_keys(table: &dyn TableLike) -> String {
    table.iter().map(|(name, item)| table.key(name).map(above_key).unwrap_or_default() + &comments_in(item)).collect()
}

fn comments_inside(value: &Value) -> String {
    let text = match value {
        Value::Array(array) => {
            let items: String =
                array.iter().map(|item| comments_around(item.decor()) + &comments_inside(item)).collect();
            items + &lines(Some(array.trailing()))
        }
        Value::InlineTable(table) => comments_of_keys(table) + &lines(Some(table.trailing())),
        _ => String::new(),
    };
    without_blank_lines(&text)
}

fn without_blank_lines(text: &str) -> String {
    text.split_inclusive('\n').filter(|line| *line != "\n").collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_says_the_same_is_unchanged() {
        let old = "# Top\n\nsize = [4,3]  # small\nversion = 1\n\n# Chair\n[[node]] # one\n# Path\nmodel = 'a#.obj'\n\
                   hide = [\n  \"x\", # ugly\n]\n\n[camera]\nfov = 40 # wide\n\n# End\n";
        let new = "version = 1\nsize = [4, 3]\n[camera]\nfov = 40.0\n[[node]]\nmodel = \"a#.obj\"\nhide = [\"x\"]\n";
        assert_eq!(carry_over(old, new).unwrap(), old);
    }

    #[test]
    fn comments_follow_nodes_that_are_added_removed_and_reordered() {
        let node = |model: &str, x: u8| format!("[[node]]\nmodel = \"{model}\"\ntranslate = [{x}, 0, 0]\n");
        let old = format!("# A\n{}# Apart\n\n# B\n{}# C\n{}", node("a", 1), node("a", 2), node("c", 3));
        let new = [node("new", 0), node("../c", 9), node("../a", 1)].concat();
        let expected = format!("{}\n# C\n{}\n# A\n{}# Apart\n", node("new", 0), node("../c", 9), node("../a", 1));
        assert_eq!(carry_over(&old, &new).unwrap(), expected);
    }

    #[test]
    fn no_comment_is_lost_with_a_key_or_a_spelling() {
        let old = "# c0\r\ncamera.view = 'top' # c1\r\n# c2\npicture = { grid = true } # c3\nsize = [1, # c4\n2] # c5\n\
                   node = [ # c6\n{ model = 'a' }, # c7\n] # c8\n[transform] # c9\n# ca\nscale = 2 # cb\n# cc";
        let new = "size = [3, 4]\n[camera]\nfov = 1\n[picture]\ngrid = false\n[[node]]\nmodel = 'a'\n";
        let text = carry_over(old, new).unwrap();
        assert_eq!(text.parse::<toml::Table>(), new.parse());
        for digit in 0..13 {
            assert_eq!(text.matches(&format!("# c{digit:x}")).count(), 1, "{digit:x} in {text}");
        }
    }
}
