//! The shader preprocessor. Unlike override constants, it can also drop bindings and varyings.
//!
//! `//#if A || B`, `//#else` and `//#endif` keep lines by [`Features`]. `//#include NAME` puts in a file, once.

use std::collections::HashSet;

use super::Features;

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{file}:{line}: {problem}")]
pub struct PreprocessError {
    file: String,
    line: usize,
    problem: String,
}

/// An `if` whose `endif` has not come yet.
struct OpenBranch {
    is_taken: bool,
    is_past_else: bool,
}

struct Preprocessor<'a> {
    features: Features,
    read: &'a dyn Fn(&str) -> Option<&'a str>,
    included: HashSet<&'a str>,
    output: String,
}

/// The text of the file `name`, with its directives carried out. Mistakes are refused also in branches not taken.
pub fn preprocess<'a>(
    name: &'a str,
    features: Features,
    read: &'a dyn Fn(&str) -> Option<&'a str>,
) -> Result<String, PreprocessError> {
    let missing = || PreprocessError { file: name.to_owned(), line: 0, problem: "no such file".to_owned() };
    let text = read(name).ok_or_else(missing)?;
    let mut preprocessor = Preprocessor { features, read, included: HashSet::from([name]), output: String::new() };
    preprocessor.expand(name, text)?;
    Ok(preprocessor.output)
}

impl<'a> Preprocessor<'a> {
    fn expand(&mut self, file: &str, text: &'a str) -> Result<(), PreprocessError> {
        let error = |line: usize, problem: String| PreprocessError { file: file.to_owned(), line, problem };
        let mut branches: Vec<OpenBranch> = Vec::new();
        for (number, line) in (1..).zip(text.lines()) {
            let is_kept = branches.iter().all(|branch| branch.is_taken);
            let Some(directive) = line.trim().strip_prefix("//#") else {
                if is_kept {
                    self.output.push_str(line);
                    self.output.push('\n');
                }
                continue;
            };
            if let Some(name) = directive.strip_prefix("include ") {
                let included = (self.read)(name).ok_or_else(|| error(number, format!("no file is named {name}")))?;
                if is_kept && self.included.insert(name) {
                    self.expand(name, included)?;
                }
            } else {
                self.branch(directive, &mut branches).map_err(|problem| error(number, problem))?;
            }
        }
        if !branches.is_empty() {
            return Err(error(text.lines().count(), "an if has no endif".to_owned()));
        }
        Ok(())
    }

    fn branch(&self, directive: &str, branches: &mut Vec<OpenBranch>) -> Result<(), String> {
        if let Some(condition) = directive.strip_prefix("if ") {
            branches.push(OpenBranch { is_taken: self.holds(condition)?, is_past_else: false });
        } else if directive == "else" {
            let branch = branches.last_mut().filter(|branch| !branch.is_past_else).ok_or("an else has no if")?;
            branch.is_taken = !branch.is_taken;
            branch.is_past_else = true;
        } else if directive == "endif" {
            branches.pop().ok_or("an endif has no if")?;
        } else {
            return Err(format!("unknown directive {directive}"));
        }
        Ok(())
    }

    fn holds(&self, condition: &str) -> Result<bool, String> {
        let mut any_of = Features::empty();
        for name in condition.split("||").map(str::trim) {
            any_of |= Features::from_name(name).ok_or_else(|| format!("unknown feature {name}"))?;
        }
        Ok(self.features.intersects(any_of))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(text: &'static str, features: Features) -> Result<String, String> {
        let read = |name: &str| match name {
            "main" => Some(text),
            "shared" => Some("//#include main\nshared"),
            _ => None,
        };
        preprocess("main", features, &read).map_err(|error| error.to_string())
    }

    #[test]
    fn branches_nest_and_have_an_else() {
        let text = "//#if LIT || UVS\na\n  //#if UVS\nb\n//#else\nc\n//#endif\n//#else\nd\n//#endif";
        assert_eq!(run(text, Features::LIT).unwrap(), "a\nc\n");
        assert_eq!(run(text, Features::UVS).unwrap(), "a\nb\n");
        assert_eq!(run(text, Features::BLEND).unwrap(), "d\n");
    }

    #[test]
    fn a_file_is_included_once_and_only_where_its_branch_is_taken() {
        let text = "//#if LIT\n//#include shared\n//#endif\nown\n//#include shared";
        assert_eq!(run(text, Features::LIT).unwrap(), "shared\nown\n");
        assert_eq!(run(text, Features::empty()).unwrap(), "own\nshared\n");
    }

    #[test]
    fn mistakes_are_refused_with_their_line_even_in_a_branch_not_taken() {
        for (text, message) in [
            ("//#if LIT\n//#if SHINY\n//#endif\n//#endif", "main:2: unknown feature SHINY"),
            ("//#if LIT UVS\n//#endif", "main:1: unknown feature LIT UVS"),
            ("\n//#ifdef LIT", "main:2: unknown directive ifdef LIT"),
            ("//#if LIT\n//#include nothing\n//#endif", "main:2: no file is named nothing"),
            ("//#if LIT\n//#else\n//#else", "main:3: an else has no if"),
            ("//#endif", "main:1: an endif has no if"),
            ("//#if LIT\na", "main:2: an if has no endif"),
        ] {
            assert_eq!(run(text, Features::empty()).unwrap_err(), message);
        }
    }
}
