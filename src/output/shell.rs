//! Quoting words for the platform's usual shell.

use toml::Value;

/// PowerShell takes typographic single quotes for plain ones.
const POWERSHELL_QUOTES: [char; 5] = ['\'', '‘', '’', '‚', '‛'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shell {
    Posix,
    PowerShell,
}

impl Shell {
    pub const NATIVE: Self = if cfg!(windows) { Self::PowerShell } else { Self::Posix };

    pub fn longest_line(self) -> usize {
        match self {
            // Linux passes no single argument, such as that of `sh -c`, longer than 128 KiB.
            Self::Posix => 120_000,
            // Windows passes no command line longer than 32,767 characters.
            Self::PowerShell => 32_000,
        }
    }

    pub fn quote(self, word: &str) -> String {
        if self.is_plain(word) {
            return word.to_owned();
        }
        let mut quoted = String::from("'");
        for character in word.chars() {
            match self {
                Self::Posix if character == '\'' => quoted.push_str(r"'\''"),
                Self::PowerShell if POWERSHELL_QUOTES.contains(&character) => quoted.extend([character; 2]),
                _ => quoted.push(character),
            }
        }
        quoted.push('\'');
        quoted
    }

    fn is_plain(self, word: &str) -> bool {
        let signs = match self {
            Self::Posix => "-_.,/:=+",
            // PowerShell splits what looks like a parameter at a dot or a colon, and makes an array at a comma.
            Self::PowerShell if word.starts_with('-') => "-",
            Self::PowerShell => r"-_./:\",
        };
        !word.is_empty() && word.chars().all(|character| character.is_ascii_alphanumeric() || signs.contains(character))
    }

    /// A value as TOML that reaches the program whole.
    ///
    /// PowerShell before 7.3 drops the double quotes inside an argument, so it gets literal strings where they serve.
    pub fn toml(self, value: &Value) -> String {
        match value {
            _ if self == Self::Posix => value.to_string(),
            Value::String(text) if text.contains(char::is_control) || text.contains("'''") => value.to_string(),
            Value::String(text) if text.contains('\'') => format!("'''{text}'''"),
            Value::String(text) => format!("'{text}'"),
            Value::Array(values) => {
                let values: Vec<String> = values.iter().map(|value| self.toml(value)).collect();
                format!("[{}]", values.join(", "))
            }
            Value::Table(table) => {
                let entries: Vec<String> =
                    table.iter().map(|(key, value)| format!("{key}={}", self.toml(value))).collect();
                format!("{{{}}}", entries.join(", "))
            }
            _ => value.to_string(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shell_gets_its_own_quoting() {
        for [word, posix, powershell] in [
            ["--size", "--size", "--size"],
            ["a-view.png", "a-view.png", "a-view.png"],
            ["", "''", "''"],
            ["1,2,3", "1,2,3", "'1,2,3'"],
            ["--azimuth=-1.5", "--azimuth=-1.5", "'--azimuth=-1.5'"],
            [r"C:\models\a.obj", r"'C:\models\a.obj'", r"C:\models\a.obj"],
            ["$a `b` @c; #d", "'$a `b` @c; #d'", "'$a `b` @c; #d'"],
            ["it's", r"'it'\''s'", "'it''s'"],
            ["it’s", "'it’s'", "'it’’s'"],
        ] {
            assert_eq!(Shell::Posix.quote(word), posix);
            assert_eq!(Shell::PowerShell.quote(word), powershell);
        }
    }

    #[test]
    fn toml_for_powershell_reads_back_and_has_no_double_quotes() {
        let text = r#"node = [{ model = 'C:\a b\c.obj', hide = ["it's", "'both'", ""], scale = [1.5, 2.0, 3.0] }]"#;
        let value = Value::Table(toml::from_str(text).unwrap());
        let spelled = Shell::PowerShell.toml(&value);
        assert!(!spelled.contains('"'), "{spelled}");
        assert_eq!(toml::from_str::<toml::Table>(&format!("a = {spelled}")).unwrap()["a"], value);
    }
}
